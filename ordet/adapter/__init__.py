"""Turn observations into each method's input, run the methods, rank the orbits and diagnose them."""

"""Elements, Kepler's problem and Lambert's problem. Arrays in, arrays out; km, s and rad."""

"""These modules assess, rank and diagnose the orbits that the methods find."""

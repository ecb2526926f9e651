"""The whole family of orbits that one pass allows, weighted by their fit and by the prior."""

"""Statistical ranging: all the orbits that one pass allows, weighted by their fit and the prior."""

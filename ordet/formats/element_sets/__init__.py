"""Mean elements for SGP4."""

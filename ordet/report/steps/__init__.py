"""A solution worked through with the user's own numbers, from the values that its method kept."""

"""A comparison as things in space, for any painter."""

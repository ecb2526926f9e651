"""The table of elements."""

"""Where to look: a table of predictions, and the search area on the sky."""

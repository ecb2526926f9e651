"""This package holds the Predict tab's table, and its search area on the sky."""

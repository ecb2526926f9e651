"""This package holds the geometry of the observer's sky. It does not import Qt."""

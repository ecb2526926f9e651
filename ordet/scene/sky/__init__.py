"""The sky as the observer saw it: the geometry, with nothing of Qt."""

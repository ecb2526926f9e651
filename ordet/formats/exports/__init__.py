"""An orbit, written for other programs."""

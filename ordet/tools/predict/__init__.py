"""These modules predict where an object will be seen, and when it passes over a site."""

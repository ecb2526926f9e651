"""The simulator and the studies."""

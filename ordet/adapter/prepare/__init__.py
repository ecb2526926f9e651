"""These modules turn observations and settings into a track."""

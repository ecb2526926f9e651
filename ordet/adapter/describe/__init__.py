"""These modules put a comparison into words: its verdict and its assumptions."""

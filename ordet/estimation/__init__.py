"""Statistical orbit determination. `pipeline.py` puts its steps in order."""

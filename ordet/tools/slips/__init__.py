"""Name the ordinary slip that keeps the rows from fitting. `search.py` has the steps."""

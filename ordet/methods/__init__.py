"""One file for each method of orbit determination. `table.py` lists them."""

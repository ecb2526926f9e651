"""The perturbing forces, one in each file. `table.py` lists those that act about each centre."""

"""One file a force. `table.py` lists those that act on a satellite of the Earth."""

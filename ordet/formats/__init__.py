"""One file for each format that is read or written. `readers.py` picks a reader by content."""

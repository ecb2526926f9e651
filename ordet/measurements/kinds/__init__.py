"""Each kind of measurement has one file here, and one line in `measurements/registry.py`."""

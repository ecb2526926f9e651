"""Tables of states that other programs write. Each is a small reader over one `Ephemeris`."""

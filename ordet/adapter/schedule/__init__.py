"""These modules give each method its input, and collect what it finds."""

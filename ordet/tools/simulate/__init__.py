"""These modules simulate observations of a known orbit."""

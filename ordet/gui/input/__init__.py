"""Where observations and settings are typed."""

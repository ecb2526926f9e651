"""The panels in which observations and settings are typed."""

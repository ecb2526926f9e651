"""The one source of the version number."""

__version__ = "0.2.0"

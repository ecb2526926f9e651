"""The machinery that several methods share, kept out of their own files."""

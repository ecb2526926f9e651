"""The `.ordet` document, and the sheets that the user edits in it."""

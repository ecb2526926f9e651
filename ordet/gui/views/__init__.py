"""The views of the result. A view only draws the session."""

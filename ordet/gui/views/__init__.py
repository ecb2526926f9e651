"""What shows the result. A view only draws the session."""

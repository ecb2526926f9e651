"""How each method does on the user's own rows, against a reference orbit."""

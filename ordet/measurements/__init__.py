"""What an instrument would read, with its corrections and partial derivatives."""

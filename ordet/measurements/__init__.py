"""What instruments measure, from where and how well, and what they would read of an orbit."""

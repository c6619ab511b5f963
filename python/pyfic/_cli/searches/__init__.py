"""Running the searches for a command, and showing their results."""

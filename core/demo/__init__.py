"""A generated survey on which to try the program."""

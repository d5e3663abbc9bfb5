"""The list of faults, and the commands that adopt and reject them."""

"""The commands and the tables of a grid of 2-D lines."""

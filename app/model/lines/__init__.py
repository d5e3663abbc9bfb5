"""A grid of 2-D lines: its dataset, its mis-ties, moving between its lines, and its pictures."""

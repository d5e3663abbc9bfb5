"""A grid of 2-D lines: their crossings, their mis-ties, and one RGT for them all."""

"""Sticks, seeds, ties and the brush, drawn over the views."""

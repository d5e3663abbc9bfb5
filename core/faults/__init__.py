"""Fault weights: what the interpreter draws, and what is detected."""

"""Unconformities, the packages between them, and clinoforms."""

"""Finishing a horizon by hand. Each edit returns a new horizon, and changes no array."""

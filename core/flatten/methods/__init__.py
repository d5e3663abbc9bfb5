"""The ways from slopes to horizons, one to a module."""

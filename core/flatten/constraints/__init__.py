"""The equations that horizons should obey, one kind to a module."""

"""The faults that are found in the solved horizons, and what becomes of them."""

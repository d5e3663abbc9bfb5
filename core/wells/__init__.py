"""Wells: their paths and times, ties to the seismic, painted logs, and depth conversion."""

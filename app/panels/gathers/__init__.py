"""The controls for prestack gathers."""

"""KeptHorizon and imported horizons: the list, and the work that makes, checks and writes them."""

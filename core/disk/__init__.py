"""Writing safely: checks before the work, and outputs that appear whole or not at all."""

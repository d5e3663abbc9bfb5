"""The window on a survey that is too large to work on live."""

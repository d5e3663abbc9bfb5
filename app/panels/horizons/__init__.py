"""The commands, dock and dialogs of stratal views and kept horizons."""

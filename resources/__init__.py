"""The icon, the style sheet and the colour maps."""

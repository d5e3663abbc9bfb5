"""The base map of a grid of 2-D lines, and its crossings on the section."""

"""Wells on the section, the map and the 3-D view, and the view of a tie."""

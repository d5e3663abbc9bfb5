"""Opening surveys and projects, and writing projects, results and pictures."""

"""The model as a project: its parts, opening, saving and autosaving."""

"""The 3-D view: its camera, mouse, axes and actors."""

"""The files of a grid of 2-D lines: its seismic, its navigation and its mis-ties."""

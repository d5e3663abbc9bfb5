"""The 3-D scene, the section and the map. They observe the model."""

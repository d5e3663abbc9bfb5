"""SEG-Y and SU: their layout, their geometry, their samples, and writing."""

"""Found faults, fault polygons and throws, over the views."""

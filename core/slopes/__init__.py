"""Local slopes of the reflectors, by plane-wave destruction."""

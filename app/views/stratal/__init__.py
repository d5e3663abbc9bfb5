"""Maps of one horizon, their controls, and their marks on the section."""

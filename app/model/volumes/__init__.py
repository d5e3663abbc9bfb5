"""Further volumes on the survey's ground."""

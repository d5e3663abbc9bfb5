"""Whole jobs, from a survey's file to a folder of results, for the commands and the window."""

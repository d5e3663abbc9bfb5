"""Surveys too large to work on live: browsing them from disk, regions, and the whole run."""

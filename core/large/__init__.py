"""Surveys larger than memory or than one machine: budgets, tiles, scratch and workers."""

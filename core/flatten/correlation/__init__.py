"""Matching packages of reflections between distant pilot traces."""

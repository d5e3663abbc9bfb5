"""Prestack gathers behind the open stack: their settings, their correction and its QC."""

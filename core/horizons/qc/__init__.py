"""Checking a picked horizon against the RGT and the waveform. `check` is the way in."""

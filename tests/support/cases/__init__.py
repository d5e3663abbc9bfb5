"""The surveys behind docs/figures.md, and their scorers. Tests and benchmarks both import them.

`cubes` and `basins` generate surveys of known age, and need nothing else. `field` and `f3` read the
public data that docs/data.md describes. A name, seed and shape must always give the same survey,
and a scorer the same score, or figures from different days cannot be compared.
"""

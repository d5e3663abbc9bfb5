"""The point types by which SeisWorks parts rows into fault sticks."""

import numpy as np

from ...survey import Doubles
from .table import Table

FIRST, MIDDLE, LAST = 1, 2, 3
_SAMPLE_ROWS = 300


def are_point_types(types: Doubles) -> bool:
    """Whether every stick starts with `FIRST`, and goes on with `MIDDLE` up to a `LAST`."""
    if not np.isin(types, (FIRST, MIDDLE, LAST)).all() or types[0] != FIRST:
        return False
    return bool((types == LAST).any() and (types[1:][types[:-1] == LAST] == FIRST).all())


def is_seisworks(table: Table) -> bool:
    """Whether the first rows hold X, Y, Z, a colour for each stick, and a point type."""
    if table.width < 5 or not all(map(table.is_numeric, range(5))):
        return False
    head = table.rows(slice(_SAMPLE_ROWS))
    types, colours = head.numbers(4), head.numbers(3)
    return are_point_types(types) and not np.diff(colours)[types[1:] != FIRST].any()

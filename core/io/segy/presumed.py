"""The grid of a large sorted cube from a few thousand of its headers, for a first look.

Nothing short of a full scan shows that no trace is out of place, so this is never used for results.
"""

from functools import partial
from itertools import product

import numpy as np

from ...survey import Indices, StratalError
from ..scan import Numbers, TraceGrid, TraceTable, number_type
from .headers import DELAY, Headers
from .numbering import number_lines
from .placement import Placement
from .plan import Plan


def presume_placement(plan: Plan, probed: Headers, numbers: Indices, count: int) -> Placement:
    """A full grid of `count` traces, in an order that puts every probed trace in its place.

    Its `used` and `sample` refer to the probed traces, whose positions in the file are `numbers`.
    """
    irregular = StratalError("The file is not a full, sorted cube; scan all of its headers.")
    is_cube = plan.kind == "3d" and not plan.may_be_grid and not np.ptp(probed.values(DELAY))
    if not (is_cube and plan.inline and plan.crossline):
        raise irregular
    rows, columns = (number_lines(probed.values(each)) for each in (plan.inline, plan.crossline))
    shape = rows.axis.count, columns.axis.count
    if shape[0] * shape[1] != count or not (rows.placed & columns.placed).all():
        raise irregular
    for steps in ((shape[1], 1), (1, shape[0])):
        for signs in product((1, -1), repeat=2):
            strides = steps[0] * signs[0], steps[1] * signs[1]
            if np.array_equal(_numbers(shape, strides, rows.index, columns.index), numbers):
                grid = TraceGrid(partial(_table, shape, strides), count)
                sample = TraceTable(
                    np.arange(len(numbers)), rows.index, columns.index, np.zeros(len(numbers))
                )
                return Placement(rows.axis, columns.axis, grid, rows.placed, sample, [])
    raise irregular


def _numbers(shape: tuple[int, int], strides: tuple[int, int], i: Numbers, x: Numbers) -> Numbers:
    first = sum(
        -stride * (count - 1) for count, stride in zip(shape, strides, strict=True) if stride < 0
    )
    return np.asarray(first + strides[0] * i + strides[1] * x)


def _table(shape: tuple[int, int], strides: tuple[int, int]) -> Numbers:
    i, x = np.indices(shape, number_type(shape[0] * shape[1]), sparse=True)
    return _numbers(shape, strides, i, x)

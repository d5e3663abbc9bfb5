"""ZGY cubes, written by the library that Petrel's maker publishes."""

import io
import warnings
from contextlib import redirect_stderr

import numpy as np

with warnings.catch_warnings(action="ignore"), redirect_stderr(io.StringIO()):
    from openzgy import api

ORIGIN, PER_ROW, PER_COLUMN = np.array([(605_000.0, 6_073_000.0), (-7.0, 24.0), (12.0, 3.5)])


def position(row, column):
    """The map (x, y) of a trace, by its indices in the file."""
    return ORIGIN + row * PER_ROW + column * PER_COLUMN


def write_zgy(path, samples, *, datatype="float", zunitdim="time", **header):
    """Inlines from 100 by 2, crosslines from 300 by 1, 4 ms from 200, unless `header` differs."""
    last_row, last_column = np.subtract(samples.shape[:2], 1)
    header = {
        "annotstart": (100, 300),
        "annotinc": (2, 1),
        "zstart": 200,
        "zinc": 4,
        "zunitname": "ms",
        "hunitname": "m",
        "corners": [position(i, x) for x in (0, last_column) for i in (0, last_row)],
        "datatype": api.SampleDataType[datatype],
        "zunitdim": api.UnitDimension[zunitdim],
    } | header
    with api.ZgyWriter(str(path), size=samples.shape, **header) as writer:
        writer.write((0, 0, 0), np.asarray(samples, np.float32))
    return path

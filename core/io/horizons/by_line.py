"""A horizon on a grid of 2-D lines, in the formats that can name each pick's line.

Times and depths are those of each line's own file, so that the picks lie on its reflections in
any program.
"""

from collections.abc import Iterator

import numpy as np

from ...horizons.horizon import Horizon
from ...survey import StratalError
from ...survey.geometry import LineSpan
from ..text.rows import NumberColumn, format_rows
from .formats import HorizonFormat
from .names import header_name, name_cell
from .points import Points, delimited_rows


def _lines(horizon: Horizon) -> Iterator[tuple[LineSpan, Points]]:
    for span in horizon.geometry.spans:
        z = horizon.z[:, span.traces] + np.float32(span.shift)
        if np.isfinite(z).any():
            yield span, Points.of(Horizon(horizon.name, z, span.geometry))


def _csv(horizon: Horizon) -> Iterator[bytes]:
    n = horizon.geometry.xy_decimals
    yield b"line,trace,x,y,z,balanced_z\n"
    for span, (_, trace, x, y, z) in _lines(horizon):
        place = NumberColumn(trace), NumberColumn(x, n), NumberColumn(y, n)
        depths = NumberColumn(z, 3), NumberColumn(z - span.shift, 3)
        yield from delimited_rows(",", name_cell(span.name), *place, *depths)


def _opendtect(horizon: Horizon) -> Iterator[bytes]:
    n = horizon.geometry.xy_decimals
    yield f'# "Line name"\t"X"\t"Y"\t"Trace"\t"Z"\n#{" -" * 10}\n'.encode()
    for span, (_, trace, x, y, z) in _lines(horizon):
        place = (NumberColumn(np.nan_to_num(values), n) for values in (x, y))
        name = name_cell(span.name)
        yield from delimited_rows("\t", name, *place, NumberColumn(trace), NumberColumn(z, 3))


def _iesx(horizon: Horizon) -> Iterator[bytes]:
    geometry, name = horizon.geometry, header_name(horizon.name, 16)
    units = f"{geometry.xy_unit or 'm'} {geometry.z.unit}"
    yield f"PROFILE {name:<17}{'TYPE 1  4':<55}{'2d_ci7m.ifdf':<17}{units}\n".encode()
    yield b"SNAPPING PARAMETERS 5     0 1\n"
    for span, (_, trace, x, y, z) in _lines(horizon):
        if ((trace > 99_999) | (trace < -9999)).any():
            raise StratalError("These trace numbers are too long for IESX; choose another format.")
        yield from format_rows(
            *(NumberColumn(np.nan_to_num(each), geometry.xy_decimals + 1, 16) for each in (x, y)),
            "  0 14",
            NumberColumn(z, 2, 9),
            *[NumberColumn(trace, 2, 10)] * 2,
            NumberColumn(trace, 0, 5),
            f" 3.4028235E+38 2 {header_name(span.name, 63)}\n",  # no amplitude
        )
    yield b"EOD\n"


BY_LINE = {HorizonFormat.CSV: _csv, HorizonFormat.OPENDTECT: _opendtect, HorizonFormat.IESX: _iesx}

"""From the coordinates in trace headers to places on the map, in metres, feet or degrees."""

from typing import NamedTuple

import numpy as np

from ...survey import Doubles
from ..scan import Numbers
from .coordinates import are_stations
from .headers import (
    ARC_SECONDS,
    COORDINATE_SCALAR,
    DEGREES,
    RECEIVER,
    SEXAGESIMAL,
    SOURCE,
    Field,
    Pair,
    commonest,
    is_scalar,
    scale_factors,
)
from .plan import Plan

Columns = dict[Field, Numbers]

FIRST_STEPS = 5000  # traces that show how far apart neighbours are
_WIDEST_BIN = 0.003  # degrees, or about 330 m; no bin is as narrow as this in metres or feet


class MapPoints(NamedTuple):
    """(trace, 2) coordinates, zero where they are not known, and the scalar of most traces."""

    points: Doubles
    scalar: float
    in_degrees: bool


def map_fields(plan: Plan, pairs: list[Pair]) -> list[Field]:
    """The fields that `map_points` needs for any of the pairs."""
    receivers = RECEIVER if plan.offset and SOURCE in pairs else ()
    return [COORDINATE_SCALAR, *(field for pair in pairs for field in pair), *receivers]


def with_midpoints(columns: Columns, plan: Plan, pairs: list[Pair]) -> Columns:
    """In gathers, the source's fields stand for the bin, which lies midway to the receiver."""
    if not (plan.offset and SOURCE in pairs):
        return columns
    if not are_stations(raw_points(columns, SOURCE), raw_points(columns, RECEIVER)):
        return columns
    stations = zip(SOURCE, RECEIVER, strict=True)
    return columns | {one: columns[one] / 2 + columns[other] / 2 for one, other in stations}


def raw_points(columns: Columns, pair: Pair) -> Doubles:
    """(trace, 2) coordinates as they are stored."""
    return np.asarray(np.column_stack([columns[field] for field in pair]), np.float64)


def map_points(
    pair: Pair, columns: Columns, given_scalar: float | None, unit_code: float, warnings: list[str]
) -> MapPoints:
    """Apply the scalar, and put angles in degrees. `unit_code` is the usual value of byte 89."""
    points, scalars = raw_points(columns, pair), columns[COORDINATE_SCALAR].astype(np.float64)
    usual = commonest(scalars)
    if given_scalar is not None:
        scalars = np.array([usual := given_scalar])
    elif not is_scalar(usual):
        is_junk = abs(usual) > 1000 or np.median(np.abs(points)) * usual > 2e7
        warnings.append(
            f"The coordinate scalar {usual:g} is not a power of ten, and is "
            f"{'ignored' if is_junk else 'applied'}; set it if that is wrong."
        )
        scalars = np.array([usual := 1.0 if is_junk else usual])
    elif not pair[0].form.startswith("int") and _needs_no_scalar(points, usual):
        scalars = np.array([usual := 1.0])
    elif np.ptp(scalars):
        scalars = np.where(is_scalar(scalars), scalars, usual)
    else:
        scalars = scalars[:1]
    times, over = scale_factors(scalars[:, None])
    points = points * times / over
    if code := angle_code(points, unit_code):
        return MapPoints(to_degrees(points, code), usual or 1, True)
    return MapPoints(points, usual or 1, False)


def angle_code(points: Doubles, stated: float) -> int:
    """The unit of longitudes and latitudes, as byte 89 numbers it; 0 if the points are lengths.

    That byte is often wrong, so the points must lie on the globe and a plausible bin apart.
    """
    some = points[:FIRST_STEPS]
    if not len(some := some[some.any(axis=1)]):
        return 0
    for code in dict.fromkeys((int(stated), DEGREES)):
        if code in (ARC_SECONDS, DEGREES, SEXAGESIMAL):
            degrees = to_degrees(some, code)
            step = _short_step(degrees, 50)
            is_on_globe = (np.median(np.abs(degrees), axis=0) <= (360, 90)).all()
            widest = 10 * _WIDEST_BIN if code == stated == DEGREES else _WIDEST_BIN
            if is_on_globe and (1e-6 < step < widest or (not step and code == stated)):
                return code
    return 0


def to_degrees(values: Doubles, code: int) -> Doubles:
    """Angles in the unit that a code of byte 89 names, as decimal degrees."""
    if code == SEXAGESIMAL:  # DDDMMSS.ss
        degrees, rest = np.divmod(np.abs(values), 10_000)
        minutes, seconds = np.divmod(rest, 100)
        return np.asarray(np.sign(values) * (degrees + minutes / 60 + seconds / 3600))
    return values / 3600 if code == ARC_SECONDS else values


def _needs_no_scalar(points: Doubles, scalar: float) -> bool:
    """Floats are often whole metres beside a leftover scalar, which would make the bins tiny."""
    return scalar < -1 and 0 < _short_step(points[:FIRST_STEPS], 2) / -scalar < 2


def _short_step(points: Doubles, percentile: float) -> float:
    """A percentile of the distances between successive points that differ; 0 if none do."""
    steps = np.hypot(*np.diff(points, axis=0).T)
    return float(np.percentile(steps[steps > 0], percentile)) if steps.any() else 0.0

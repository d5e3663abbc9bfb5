"""Contours of a map, in line numbers. Workers call these."""

import math
from collections.abc import Iterable
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ....core.framework.contours import trace_contours
from ....core.framework.cutoffs import FaultPolygon
from ....core.survey import Doubles, Floats, Geometry

GRID_SIDE = 200
MOST_LABELS = 7
LABEL_ROOM = 0.12  # of the map's side


class ContourDrawing(NamedTuple):
    """Lines parted by NaN, and labels as (text, crossline, inline)."""

    interval: float
    inline: Doubles
    crossline: Doubles
    labels: list[tuple[str, float, float]]


def contours(
    geometry: Geometry, values: Floats, interval: float = 0.0, polygons: Iterable[FaultPolygon] = ()
) -> ContourDrawing | None:
    """Those of `trace_contours`, on a grid that is coarse enough to follow the slider."""
    if (traced := trace_contours(geometry, values, interval, polygons, side=GRID_SIDE)) is None:
        return None
    by_level = [
        (n, [line.points for line in lines])
        for n, lines in groupby(traced.lines, attrgetter("level"))
    ]
    every = math.ceil(len(by_level) / MOST_LABELS)
    labels: list[tuple[str, float, float]] = []
    for level, lines in by_level:
        labelled = round(level / traced.interval) % every == 0
        if labelled and (place := _clear_place(geometry, max(lines, key=len)[:, ::-1], labels)):
            labels.append((f"{level:.6g}", *place))
    gap = np.full((1, 2), np.nan)
    inline, crossline = np.vstack(
        [gap, *(a for line in traced.lines for a in (line.points, gap))]
    ).T
    return ContourDrawing(traced.interval, inline, crossline, labels)


def _clear_place(
    geometry: Geometry, line: Doubles, labels: list[tuple[str, float, float]]
) -> tuple[float, float] | None:
    """The point of a line that is furthest from other labels and the map's edge, if far enough."""
    axes = geometry.crosslines, geometry.inlines
    corner, size = [a.first for a in axes], [a.last - a.first for a in axes]
    shares = (line - corner) / size
    room = 2 * np.minimum(shares, 1 - shares).min(axis=1)
    for _, *place in labels:
        room = np.minimum(room, np.hypot(*((line - place) / size).T))
    crossline, inline = line[room.argmax()].tolist()
    return (crossline, inline) if room.max() > LABEL_ROOM else None

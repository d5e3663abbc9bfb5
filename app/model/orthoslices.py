"""The three slices and the horizon surfaces, made ready for the 3-D scene by a worker."""

from typing import NamedTuple

import numpy as np

from ...core.survey import Doubles, Point
from .colours import Pixels
from .domain import Flattened
from .sections import Plane, SectionPath
from .sheets import Sheet, horizon_sheet, spread
from .snapshot import Snapshot

POINTS_PER_LINE = 160
BLANK = (30, 34, 41)  # clear pixels would need sorting by depth, which is slow and imperfect


class Orthoslice(NamedTuple):
    """A slice's line number or level, its opaque picture, and its horizons as coloured lines."""

    value: float
    pixels: Pixels
    lines: list[tuple[str, Doubles]]


class Orthoslices(NamedTuple):
    """All that the scene draws of one snapshot."""

    snapshot: Snapshot
    slices: dict[Plane, Orthoslice]
    sheets: list[Sheet]


def cut(
    snapshot: Snapshot, position: Point, planes: list[Plane], last: Orthoslices | None
) -> Orthoslices:
    """Slice at a position, keeping what has not changed since `last`."""
    last = last if last and last.snapshot is snapshot else None
    slices = {}
    for plane in planes:
        old = last.slices.get(plane) if last else None
        kept = old and old.value == position[plane]
        slices[plane] = old if old and kept else _slice(snapshot, plane, position)
    if last:
        return Orthoslices(snapshot, slices, last.sheets)
    return Orthoslices(snapshot, slices, _sheets(snapshot))


def _sheets(snapshot: Snapshot) -> list[Sheet]:
    if isinstance(snapshot.domain, Flattened) and snapshot.domain.datum is snapshot.strata:
        return []  # they would be blank planes that hide the stratal slice
    return [horizon_sheet(snapshot, horizon) for horizon in snapshot.horizons if horizon.surface]


def _slice(snapshot: Snapshot, plane: Plane, position: Point) -> Orthoslice:
    if plane is Plane.LEVEL:
        return Orthoslice(position.z, _opaque(snapshot.level_pixels(position.z)), [])
    geometry = snapshot.geometry
    path = SectionPath.through(geometry, plane, position)
    kept = spread(path.i.size, POINTS_PER_LINE)
    inline, crossline = geometry.inlines.value(path.i), geometry.crosslines.value(path.x)
    lines = [
        (colour, np.column_stack([inline, crossline, levels])[kept])
        for colour, levels in snapshot.horizon_lines(path)
    ]
    for _, points in lines:
        points[~snapshot.domain.axis.covers(points[:, 2])] = np.nan
    return Orthoslice(position[plane], _opaque(snapshot.section_pixels(path)), lines)


def _opaque(pixels: Pixels) -> Pixels:
    colours = np.ascontiguousarray(pixels[..., :3])
    colours[pixels[..., 3] == 0] = BLANK
    return colours

"""The three slices and the horizon surfaces, made ready for the 3-D scene by a worker."""

from typing import NamedTuple

import numpy as np

from ...core.survey import Doubles, Point
from .colours import Pixels
from .domain import Flattened
from .sections import Plane, SectionPath
from .sheets import (
    Drape,
    Sheet,
    draped_sheet,
    fence_sheet,
    horizon_sheet,
    opaque,
    picked_sheet,
    spread,
)
from .snapshot import Snapshot

POINTS_PER_LINE = 160


class Orthoslice(NamedTuple):
    """A slice's line number or level, its opaque picture, and its horizons as coloured lines."""

    value: float
    pixels: Pixels
    lines: list[tuple[str, Doubles]]


class Orthoslices(NamedTuple):
    """All that the scene draws of one snapshot. `extras` are a draped map and an arbitrary line."""

    snapshot: Snapshot
    slices: dict[Plane, Orthoslice]
    sheets: list[Sheet]
    extras: dict[Drape | SectionPath, Sheet]


def cut(
    snapshot: Snapshot,
    position: Point,
    planes: list[Plane],
    extras: list[Drape | SectionPath],
    last: Orthoslices | None,
) -> Orthoslices:
    """Slice at a position, keeping what has not changed since `last`."""
    last = last if last and last.snapshot is snapshot else None
    slices = {}
    for plane in planes:
        old = last.slices.get(plane) if last else None
        kept = old and old.value == position[plane]
        slices[plane] = old if old and kept else _slice(snapshot, plane, position)
    made = last.extras if last else {}
    others = {each: made.get(each) or _extra(snapshot, each) for each in extras}
    return Orthoslices(snapshot, slices, last.sheets if last else _sheets(snapshot), others)


def _extra(snapshot: Snapshot, what: Drape | SectionPath) -> Sheet:
    return draped_sheet(snapshot, what) if isinstance(what, Drape) else fence_sheet(snapshot, what)


def _sheets(snapshot: Snapshot) -> list[Sheet]:
    kept = [picked_sheet(snapshot, picks) for picks in snapshot.picks if picks.surface]
    if isinstance(snapshot.domain, Flattened) and snapshot.domain.datum is snapshot.strata:
        return kept  # the others would be blank planes that hide the stratal slice
    return kept + [horizon_sheet(snapshot, each) for each in snapshot.horizons if each.surface]


def _slice(snapshot: Snapshot, plane: Plane, position: Point) -> Orthoslice:
    if plane is Plane.LEVEL:
        return Orthoslice(position.z, opaque(snapshot.level_pixels(position.z)), [])
    geometry = snapshot.geometry
    path = SectionPath.through(geometry, plane, position)
    kept = spread(path.i.size, POINTS_PER_LINE)
    inline, crossline = geometry.inlines.value(path.i), geometry.crosslines.value(path.x)
    picked = [(picks.colour, levels) for picks, levels in snapshot.picked_lines(path)]
    lines = [
        (colour, np.column_stack([inline, crossline, levels])[kept])
        for colour, levels in snapshot.horizon_lines(path) + picked
    ]
    for _, points in lines:
        points[~snapshot.domain.axis.covers(points[:, 2])] = np.nan
    return Orthoslice(position[plane], opaque(snapshot.section_pixels(path)), lines)

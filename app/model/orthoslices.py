"""The three slices and the horizon surfaces, made ready for the 3-D scene by a worker."""

from typing import NamedTuple

import numpy as np

from ...core.horizons.thicken import is_sparse
from ...core.survey import Doubles, Floats, Point
from .colours import Pixels
from .domain import Flattened, every_trace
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
    """All that the scene draws of one snapshot.

    `extras` are a draped map and an arbitrary line. `lines` are horizons picked on a few lines.
    """

    snapshot: Snapshot
    slices: dict[Plane, Orthoslice]
    sheets: list[Sheet]
    extras: dict[Drape | SectionPath, Sheet]
    lines: list[tuple[str, Doubles]]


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
    if last:
        return last._replace(slices=slices, extras=others)
    sparse = [each for each in snapshot.picks if each.line and is_sparse(each.z)]
    lines = [(each.colour, _picked_lines(snapshot, each.z)) for each in sparse]
    return Orthoslices(snapshot, slices, _sheets(snapshot), others, lines)


def _picked_lines(snapshot: Snapshot, z: Floats) -> Doubles:
    """Points along the inlines and crosslines that have neighbouring picks, parted by NaN."""
    geometry, picked, parts = snapshot.geometry, np.isfinite(z), [np.empty((0, 3))]
    traces = every_trace(snapshot.volume)
    for along, i, x in ((picked, *traces), (picked.T, traces[0].T, traces[1].T)):
        rows = np.flatnonzero((along[:, 1:] & along[:, :-1]).any(axis=1))
        kept = np.ix_(rows, spread(along.shape[1], POINTS_PER_LINE))
        lines = geometry.inlines.value(i[kept]), geometry.crosslines.value(x[kept])
        points = np.stack([*lines, snapshot.levels_of(z, i[kept], x[kept])], -1)
        parts.append(np.pad(points, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan))
    return np.concatenate([part.reshape(-1, 3) for part in parts])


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

"""The three slices and the horizon surfaces, made ready for the 3-D scene by a worker."""

import math
from typing import NamedTuple

import numpy as np

from ....core.horizons.thicken import is_sparse
from ....core.survey import Doubles, Floats, Point
from ....core.survey.lazy import is_lazy
from ..domain import Flattened, every_trace
from ..sections import Plane, SectionPath
from .colours import Pixels
from .sheets import (
    Drape,
    Sheet,
    draped_sheet,
    fence_sheet,
    footprint,
    horizon_sheet,
    opaque,
    picked_sheet,
    spaced_indices,
)
from .snapshot import Snapshot

POINTS_PER_LINE = 160
BROWSED_SIDE = 1500
LIFT = 0.002  # of the survey's side: how far lines stand off a section, so that it cannot hide them
Line = tuple[str, Doubles]  # a colour, and (inline, crossline, level) points


class Orthoslice(NamedTuple):
    """A slice's line number or level, its opaque picture, and its horizons as coloured lines."""

    value: float
    pixels: Pixels
    lines: list[Line]


class Orthoslices(NamedTuple):
    """All that the scene draws of one snapshot.

    `extras` are a draped map and an arbitrary line, which has `fence_lines` for its horizons.
    `picked_lines` are horizons that are picked on only a few lines.
    """

    snapshot: Snapshot
    slices: dict[Plane, Orthoslice]
    sheets: list[Sheet]
    extras: dict[Drape | SectionPath, Sheet]
    fence_lines: list[Line]
    picked_lines: list[Line]

    @property
    def lines(self) -> list[Line]:
        on_slices = (line for piece in self.slices.values() for line in piece.lines)
        return [*on_slices, *self.fence_lines, *self.picked_lines]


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
    paths = (each for each in extras if isinstance(each, SectionPath))
    fence_lines = [line for path in paths for line in _section_lines(snapshot, path)]
    if last:
        return last._replace(slices=slices, extras=others, fence_lines=fence_lines)
    lines = [
        (each.colour, _picked_lines(snapshot, each.z))
        for each in snapshot.picks
        if each.line and isinstance(each.z, np.ndarray) and is_sparse(each.z)
    ]
    return Orthoslices(snapshot, slices, _sheets(snapshot), others, fence_lines, lines)


def _picked_lines(snapshot: Snapshot, z: Floats) -> Doubles:
    """Points along the inlines and crosslines that have neighbouring picks, parted by NaN."""
    geometry, picked, parts = snapshot.geometry, np.isfinite(z), [np.empty((0, 3))]
    traces = every_trace(snapshot.samples)
    for along, i, x in ((picked, *traces), (picked.T, traces[0].T, traces[1].T)):
        rows = np.flatnonzero((along[:, 1:] & along[:, :-1]).any(axis=1))
        kept = np.ix_(rows, spaced_indices(along.shape[1], POINTS_PER_LINE))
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
        return Orthoslice(position.z, _texture(snapshot, snapshot.level_pixels(position.z)), [])
    path = SectionPath.through(snapshot.geometry, plane, position)
    pixels = _texture(snapshot, snapshot.section_pixels(path))
    return Orthoslice(position[plane], pixels, _section_lines(snapshot, path))


def _texture(snapshot: Snapshot, pixels: Pixels) -> Pixels:
    """An opaque picture; of a browsed survey, no larger than a screen could show."""
    if is_lazy(snapshot.volume.data):
        down, across = (math.ceil(side / BROWSED_SIDE) for side in pixels.shape[:2])
        pixels = pixels[down // 2 :: down, across // 2 :: across]
    return opaque(pixels)


def _section_lines(snapshot: Snapshot, path: SectionPath) -> list[Line]:
    """The horizons on a section, once on each of its faces."""
    if path.i.size < 2:
        return []
    geometry, kept = snapshot.geometry, spaced_indices(path.i.size, POINTS_PER_LINE)
    sides = np.array([axis.step * axis.count for axis in (geometry.inlines, geometry.crosslines)])
    foot = footprint(geometry, path)[kept]
    normal = (np.gradient(foot, axis=0) / sides)[:, ::-1] * (1, -1)
    lift = LIFT * sides * normal / np.linalg.norm(normal, axis=1, keepdims=True).clip(1e-12)
    picked = [(picks.colour, levels) for picks, levels in snapshot.picked_lines(path)]
    lines = []
    for colour, levels in snapshot.horizon_lines(path) + picked:
        for face in (foot + lift, foot - lift):
            points = np.column_stack([face, levels[kept]])
            points[~snapshot.domain.axis.covers(levels[kept])] = np.nan
            lines.append((colour, points))
    return lines

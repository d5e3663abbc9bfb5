"""Ties placed on the grid, and checked against each other."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import spatial

from ..large.tiles import Tile
from ..survey import AnyVolume, Doubles, Indices, StratalError
from ..survey.lazy import MaybeLazy
from .settings import Tie
from .surfaces import SPACING, at_levels

TOLERANCE = 0.5  # samples
_CLICKED = 50  # points; ties with more are imported horizons, which may touch at a pinch-out
_POINTS = 5000  # taken at a time
_CORNERS = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])[..., None]


@dataclass(frozen=True, eq=False)
class ControlPoints:
    """A tie's points: the array indices of their traces, and their positions in coarse samples."""

    name: str
    i: Indices
    x: Indices
    position: Doubles

    def levels(self, horizons: MaybeLazy, stride: int) -> Doubles:
        """The level of the horizon through each point, for horizons on cells of `stride` traces."""
        parts = [slice(start, start + _POINTS) for start in range(0, self.position.size, _POINTS)]
        levels = [
            _levels(self.columns(horizons, stride, part), self.position[part]) for part in parts
        ]
        return np.concatenate(levels)

    def misfit(self, horizons: MaybeLazy, stride: int) -> tuple[float, Doubles]:
        """The level of the best horizon, and how far below it each point is."""
        level = float(np.median(self.levels(horizons, stride)))
        upper = min(max(int(level), 0), len(horizons) - 2)
        pair = self.columns(horizons[upper : upper + 2], stride).astype(np.float32)
        return level, self.position - at_levels(pair, np.array([level - upper]))[0]

    def within(self, top: float, bottom: float) -> "ControlPoints":
        """The points between two coarse samples."""
        kept = (top <= self.position) & (self.position <= bottom)
        return ControlPoints(self.name, self.i[kept], self.x[kept], self.position[kept])

    def on_tile(self, tile: Tile) -> "ControlPoints":
        rows, columns = tile
        met = (rows.start <= self.i) & (self.i < rows.stop)
        met &= (columns.start <= self.x) & (self.x < columns.stop)
        places = self.i[met] - rows.start, self.x[met] - columns.start
        return ControlPoints(self.name, *places, self.position[met])

    def columns(self, horizons: MaybeLazy, stride: int, points: slice = slice(None)) -> Doubles:
        """The horizons (horizon, point), linear between the centres of the cells."""
        last = np.array(horizons.shape[1:])[:, None] - 1
        place = ((np.array([self.i[points], self.x[points]]) + 0.5) / stride - 0.5).clip(0, last)
        corners = np.minimum(place.astype(np.intp) + _CORNERS, last)
        shares = np.abs(1 - _CORNERS - place % 1).prod(axis=1)
        return np.asarray((shares * horizons[:, corners[:, 0], corners[:, 1]]).sum(axis=1))


def _levels(columns: Doubles, position: Doubles) -> Doubles:
    """The fractional index of the horizon through each point."""
    below = (columns < position).sum(axis=0).clip(1, len(columns) - 1)
    upper, lower = (columns[k, np.arange(below.size)] for k in (below - 1, below))
    inside = position.clip(upper, lower)
    levels = below - (lower - inside) / np.maximum(lower - upper, 1e-6)
    return np.asarray(levels + (position - inside) / SPACING)


def place_ties(
    volume: AnyVolume, ties: Sequence[Tie], decimation: int
) -> tuple[list[ControlPoints], list[str]]:
    """The ties that can be used, and a sentence for each that cannot."""
    geometry = volume.geometry
    placed: list[ControlPoints] = []
    warnings = []
    for name, points in ties:
        if len(points) < 2:
            continue
        i, x = np.transpose([geometry.trace_at(*p[:2], f'A point of tie "{name}"') for p in points])
        z = np.array([point[2] for point in points])
        if not geometry.z.covers(z).all():
            raise StratalError(
                f'Tie "{name}" has a point at {z[~geometry.z.covers(z)][0]:g}, outside the record; '
                f"keep it within {geometry.z}."
            )
        added = ControlPoints(name, i, x, geometry.z.index(z) / decimation)
        tolerance = TOLERANCE / decimation
        same = [other for other in placed if _share_a_point(added, other, tolerance)]
        others = [other for other in placed if other not in same]
        joined = _join([*same, added])
        if conflict := _conflict(added, joined, others, tolerance):
            warnings.append(f'{conflict}, so "{name}" is left out; move or remove a point.')
        else:
            placed = [*others, joined]
    return placed, warnings


def _share_a_point(first: ControlPoints, second: ControlPoints, tolerance: float) -> bool:
    clicked = max(first.position.size, second.position.size) <= _CLICKED
    return clicked and bool((np.abs(_differences(first, second, 0)) < tolerance / 2).any())


def _join(ties: list[ControlPoints]) -> ControlPoints:
    """Ties with a point in common are one horizon."""
    columns = (
        np.concatenate([getattr(tie, name) for tie in ties]) for name in ("i", "x", "position")
    )
    return ControlPoints(" + ".join(tie.name for tie in ties), *columns)


def _conflict(
    added: ControlPoints, joined: ControlPoints, others: list[ControlPoints], tolerance: float
) -> str:
    """Why a tie cannot hold together with earlier ones, judged where their points meet."""
    for tie in (added, joined):
        if np.abs(_differences(tie, tie, 0)).max() > 2 * tolerance:
            return f'Tie "{tie.name}" has two depths on one trace'
    for other in others:
        apart = _differences(joined, other, 2)
        # Among many picks, a few neighbours lie on opposite sides of a fault.
        if min(np.sum(apart < -2 * tolerance), np.sum(apart > 2 * tolerance)) > apart.size // 20:
            return f'Ties "{other.name}" and "{added.name}" cross each other'
    return ""


def _differences(first: ControlPoints, second: ControlPoints, radius: float) -> Doubles:
    """One tie's positions less those of the other's nearest points within `radius` traces."""
    tree = spatial.KDTree(np.column_stack([second.i, second.x]))
    found = tree.query(np.column_stack([first.i, first.x]), distance_upper_bound=radius + 0.01)
    nearest = np.asarray(found[1])
    met = nearest < second.position.size
    return np.asarray(first.position[met] - second.position[nearest[met]])

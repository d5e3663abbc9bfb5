"""Carry horizons across faults: measured throws take the place of the slopes in a fault zone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..faults.throws import STRIKE_REACH, Complex, Throws, measure_throws, update_throws
from ..large.streaming import layered, tiled
from ..large.tiles import Tile
from ..slopes.destruction import CELL
from ..survey import Floats, Indices, Mask, Progress, map_blocks
from ..survey.kernels import kernel
from ..survey.lazy import is_lazy
from .dips import FLOOR
from .links import Links

_STRENGTH = 0.5  # of a sure throw, against the cleanest slope
_ORDERS = (1, 0, 2), (0, 1, 2)  # that make each axis the second


@dataclass(frozen=True, eq=False)
class Crossings:
    """The throws that are met going along one axis of the map, on cells of `stride` traces."""

    throws: Throws
    axis: int
    stride: int

    def cut(self, intact: Floats, weight: Floats) -> None:
        """Lower the cells' fault weights, and the weights of this axis's slopes, in place."""
        own, order = self.throws, _ORDERS[self.axis]
        _cut(own.cells, own.depths, own.weight, intact.transpose(order), weight.transpose(order))

    def within(self, cells: Floats) -> "Crossings":
        """With their weights times those of the (inline cell, crossline cell, slope cell)."""
        return tiled(whole=self.axis)(_within)(self, cells)

    def on_tile(self, tile: Tile) -> "Crossings":
        lines, along = (tile[axis].read(self.stride) for axis in (1 - self.axis, self.axis))
        line, near, far = self.throws.cells.T
        met = (
            (lines.start <= line) & (line < lines.stop) & (far >= along.start) & (near < along.stop)
        )
        return replace(self, throws=_moved(self.throws, met, -lines.start, -along.start))

    def from_tiles(self, parts: Sequence[tuple[Tile, "Crossings"]]) -> "Crossings":
        """From strips of whole lines, so that the throws of each line keep their order."""
        kept = []
        for tile, part in parts:
            span, line = tile[1 - self.axis], part.throws.cells[:, 0]
            own = span.kept(self.stride)
            is_own = (own.start <= line) & (line < own.stop)
            kept.append(_moved(part.throws, is_own, span.read(self.stride).start, 0))
        return replace(self, throws=Throws(*map(np.concatenate, zip(*kept, strict=True))))


def measure_crossings(
    shift: Floats,
    stride: int,
    zones: Floats,
    bands: list[Complex],
    known: tuple[Floats, tuple[Crossings, ...]] | None,
    progress: Progress,
) -> tuple[Crossings, ...]:
    """Along both axes. `shift` and `bands` are on the cells, and `zones` on the bins.

    `known` is other zones with their crossings, and only saves time.
    """

    def measure(axis: int, _: int) -> Crossings:
        strips = tiled(copies=8, halo=STRIKE_REACH, whole=axis)(_measure)
        before = known and (known[0], known[1][axis].throws)
        return strips(shift, stride, zones, bands, before, axis, progress.muted)

    if is_lazy(zones):
        return measure(0, 1), measure(1, 2)
    return tuple(map_blocks(measure, 2, 1, progress))


@layered(copies=0)
def add_throws(depths: Floats, links: Links, throws: Sequence[Crossings], doubt: float) -> Links:
    """Change the shortest links in place. With `doubt`, throws that are not made count less."""
    for each in throws:
        own, axis = each.throws, each.axis
        arrays = depths, links.weight[:, 0, axis], links.gap[:, 0, axis]
        lines = [a if axis else a.transpose(0, 2, 1) for a in arrays]
        _cross(own.cells, own.depths, own.reach, own.weight, doubt, *lines)
    return links


def _measure(
    shift: Floats,
    stride: int,
    zones: Floats,
    bands: list[Complex],
    before: tuple[Floats, Throws] | None,
    axis: int,
    progress: Progress,
) -> Crossings:
    order = _ORDERS[axis]
    turned = [band.transpose(order) for band in bands]
    inputs = zones.transpose(order), turned, shift[axis].transpose(order), stride // 2, progress
    if before is None:
        return Crossings(measure_throws(*inputs), axis, stride)
    changed = (zones != before[0]).transpose(order).any(axis=(1, 2))
    return Crossings(update_throws(before[1], changed, *inputs), axis, stride)


def _within(crossings: Crossings, cells: Floats) -> Crossings:
    own, axis = crossings.throws, crossings.axis
    cell = (own.depths[:, 0] // CELL).astype(int).clip(0, cells.shape[2] - 1)
    weight = own.weight * cells[own.cells[:, 1 - axis], own.cells[:, axis], cell]
    return replace(crossings, throws=own._replace(weight=weight))


def _moved(throws: Throws, chosen: Mask, lines: int, cells: int) -> Throws:
    """Some of the throws, with so much added to their line and to their cells."""
    places = throws.cells[chosen] + np.array([lines, cells, cells])
    return Throws(places, throws.depths[chosen], throws.reach[chosen], throws.weight[chosen])


@kernel
def _cut(cells: Indices, ends: Floats, sureness: Floats, intact: Floats, weight: Floats) -> None:
    """The way from one side of a throw to the other is fault zone, however thinly it was marked."""
    for n in range(len(cells)):
        line, near, far = cells[n, 0], cells[n, 1], cells[n, 2]
        kept = max(1 - 10 * sureness[n], 0)
        for x in range(near + 1, far):
            depth = ends[n, 0] + (ends[n, 1] - ends[n, 0]) * (x - near) / (far - near)
            c = int(np.floor(depth / CELL))
            if 0 <= c < intact.shape[2] and 0 <= x < intact.shape[1]:
                intact[line, x, c] = min(intact[line, x, c], kept)
                for link in (max(x - 1, 0), x):
                    weight[line, link, c] = min(weight[line, link, c], kept + 30 * FLOOR)


@kernel
def _cross(
    cells: Indices,
    ends: Floats,
    reach: Floats,
    sureness: Floats,
    doubt: float,
    depths: Floats,
    weight: Floats,
    gap: Floats,
) -> None:
    """The links between the two cells share what is missing, in proportion to their weakness."""
    for n in range(len(cells)):
        line, near, far = cells[n, 0], cells[n, 1], cells[n, 2]
        for k in range(len(depths)):
            if depths[k, line, near] < reach[n, 0]:
                continue
            if depths[k, line, near] >= reach[n, 1]:
                break
            missing = ends[n, 1] - ends[n, 0] - (depths[k, line, far] - depths[k, line, near])
            strength = _STRENGTH * sureness[n] / (1 + (doubt * missing) ** 2) ** 2
            resistance = 0.0
            for x in range(near, far):
                missing -= gap[k, line, x]
                resistance += 1 / weight[k, line, x]
            missing *= strength / (strength + 1 / resistance)
            for x in range(near, far):
                gap[k, line, x] += missing / (weight[k, line, x] * resistance)
                weight[k, line, x] += strength

"""Rectangles of the map, with the margins that keep their results free of seams."""

import math
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from ..survey.boxes import Box
from ..survey.lazy import LazyArray

GRAIN = 4  # traces: the solver's cells, and all finer ones, start on a multiple of this
_NARROWEST = 16  # traces
_FIXED_COST = 0.02  # breaks ties in favour of few tiles


class Span(NamedTuple):
    """Traces on one axis: from `start` to `stop` are read, and from `first` to `last` are kept."""

    start: int
    first: int
    last: int
    stop: int

    def read(self, stride: int) -> slice:
        """The cells of `stride` traces that are read."""
        return slice(self.start // stride, -(-self.stop // stride), 1)

    def kept(self, stride: int) -> slice:
        """The cells that are kept, among those that were read."""
        return slice((self.first - self.start) // stride, -(-(self.last - self.start) // stride), 1)


class Tile(NamedTuple):
    """A span of inlines and one of crosslines."""

    inlines: Span
    crosslines: Span

    def box(self, array: LazyArray) -> Box:
        """What is read of an array."""
        box = [slice(0, count, 1) for count in array.shape]
        for axis, span in enumerate(self, array.axis):
            box[axis] = slice(*span.read(array.stride).indices(array.shape[axis]))
        return tuple(box)


class MapShape(NamedTuple):
    """How many inlines and crosslines a survey has, or a tile of it."""

    inlines: int
    crosslines: int

    def cells(self, stride: int) -> tuple[int, int]:
        return -(-self.inlines // stride), -(-self.crosslines // stride)

    def on_tile(self, tile: Tile) -> "MapShape":
        return MapShape(
            *(min(span.stop, n) - span.start for span, n in zip(tile, self, strict=True))
        )


def plan_tiles(
    grid: MapShape, margins: tuple[int, int], traces: float, at_once: int = 1, grain: int = GRAIN
) -> list[Tile]:
    """The quickest tiling with at most `traces` in a tile if any tiling has so few.

    `margins` are the traces needed before and after those kept. Workers take `at_once` tiles at a
    time. Tiles start on multiples of `grain` traces, and are in C order.
    """
    before, after = (_rounded(margin, grain) for margin in margins)
    rows, columns = (np.arange(1, max(count // max(_NARROWEST, grain), 1) + 1) for count in grid)
    parts = rows[:, None], columns[None]
    halo, largest, read = before + after, np.ones((1, 1)), np.ones((1, 1))
    for count, n in zip(grid, parts, strict=True):
        largest = largest * np.minimum(
            count / n + grain + np.where(n > 2, halo, max(before, after)), count
        )
        read = read * (count + (n - 1) * halo)
    tiles = parts[0] * parts[1]
    duration = read * np.ceil(tiles / at_once) / tiles * (1 + _FIXED_COST * np.log(tiles))
    best = np.lexsort([key.ravel() for key in (duration, (largest - traces).clip(0))])[0]
    spans = (
        [
            Span(max(first - before, 0), first, last, min(last + after, count))
            for first, last in pairwise(
                [*(_rounded(k * count // n, grain) for k in range(n)), count]
            )
        ]
        for count, n in zip(grid, (int(k) + 1 for k in divmod(best, columns.size)), strict=True)
    )
    return [Tile(*pair) for pair in product(*spans)]


def _rounded(traces: int, grain: int) -> int:
    return grain * math.ceil(traces / grain)

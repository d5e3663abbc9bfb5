"""Rectangles of the map, with the margins that keep their results free of seams."""

import math
from itertools import pairwise, product
from typing import NamedTuple

from ..survey.lazy import Box, LazyArray

_GRAIN = 4  # traces: every grid's cells start on a multiple of this
_NARROWEST = 16  # traces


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
        box[array.axis : array.axis + 2] = (span.read(array.stride) for span in self)
        return tuple(box)


class Grid(NamedTuple):
    """How many inlines and crosslines a survey has, or a tile of it."""

    inlines: int
    crosslines: int

    def cells(self, stride: int) -> tuple[int, int]:
        return -(-self.inlines // stride), -(-self.crosslines // stride)

    def on_tile(self, tile: Tile) -> "Grid":
        return Grid(*(min(span.stop, n) - span.start for span, n in zip(tile, self, strict=True)))


def plan_tiles(
    grid: Grid, margins: tuple[int, int], traces: float, fewest: int = 1, whole: int | None = None
) -> list[Tile]:
    """The tiling that reads least, with at most `traces` in a tile if any tiling has so few.

    `margins` are the traces needed before and after those kept. There are at least `fewest` tiles
    unless they would be mostly margin. The axis `whole` is not cut. Tiles are in C order.
    """
    before, after = (_rounded(margin) for margin in margins)
    halo = before + after
    rows, columns = (
        [count] if axis == whole else _widths(count) for axis, count in enumerate(grid)
    )

    def cost(widths: tuple[int, int]) -> tuple[float, ...]:
        counts = [math.ceil(count / width) for count, width in zip(grid, widths, strict=True)]
        largest = math.prod(min(w + halo, n) for w, n in zip(widths, grid, strict=True))
        read = math.prod(n + (k - 1) * halo for n, k in zip(grid, counts, strict=True))
        waves = math.ceil(math.prod(counts) / fewest)
        seconds = read * waves / math.prod(counts)
        return max(largest - traces, 0), round(math.log(seconds), 1), math.prod(counts), counts[1]

    spans = (
        [
            Span(max(first - before, 0), first, last, min(last + after, count))
            for first, last in pairwise([*range(0, count, width), count])
        ]
        for count, width in zip(grid, min(product(rows, columns), key=cost), strict=True)
    )
    return [Tile(*pair) for pair in product(*spans)]


def _widths(count: int) -> list[int]:
    """The widths of equal parts, for every sensible number of them."""
    parts = range(1, max(count // _NARROWEST, 1) + 1)
    return sorted({_rounded(math.ceil(count / n)) for n in parts})


def _rounded(traces: int) -> int:
    return _GRAIN * math.ceil(traces / _GRAIN)

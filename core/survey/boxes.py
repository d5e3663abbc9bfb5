"""Boxes of a grid, and the parts into which they are cut for reading and writing."""

from collections.abc import Iterator
from itertools import product

from .geometry import Geometry

Box = tuple[slice, ...]  # one for each axis

WHOLE = slice(None)
_BLOCK_SAMPLES = 750_000


def extent(box: Box) -> tuple[int, ...]:
    """The shape of what a box holds. Each slice needs its start, stop and step."""
    return tuple(len(range(part.start, part.stop, part.step)) for part in box)


def cut_box(wanted: tuple[range, ...], sizes: tuple[int, ...]) -> Iterator[tuple[Box, Box]]:
    """Split rising indices at multiples of `sizes`: where each part goes, and where it is from."""
    for parts in product(*map(_pieces, wanted, sizes)):
        yield tuple(part[0] for part in parts), tuple(part[1] for part in parts)


def line_blocks(geometry: Geometry) -> list[Box]:
    """The map in blocks of a few MB: whole inlines, or parts of a long one."""
    ni, nx, nz = geometry.shape
    traces = max(1, _BLOCK_SAMPLES // nz)
    return [at for at, _ in cut_box((range(ni), range(nx)), (max(1, traces // nx), traces))]


def _pieces(wanted: range, size: int) -> Iterator[tuple[slice, slice]]:
    done = 0
    while done < len(wanted):
        first = wanted[done]
        part = range(first, min(first - first % size + size, wanted[-1] + 1), wanted.step)
        yield slice(done, done + len(part)), slice(part.start, part.stop, part.step)
        done += len(part)

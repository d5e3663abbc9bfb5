"""Arrays in scratch, as one plain file for each block.

A block is written once, by one task, and renamed into place. So a task can be repeated or killed,
and no two machines ever write to one file. Unlike a Zarr chunk, a block can be read in part, so
a tile with its margin is read 6 times as fast as from Zarr, and in a sixth of the memory
(benchmarks/libraries.py).
"""

import itertools
import math
import uuid
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import DTypeLike

from ..survey import StratalError
from ..survey.boxes import Box, extent
from ..survey.lazy import SLAB_BYTES, Array, LazyArray

Edges = tuple[tuple[int, ...], ...]  # for each axis, where each block starts and the last ends


class Stored(LazyArray):
    """The files in `folder` are named by the block's number, counted in C order."""

    def __init__(
        self, folder: Path, edges: Edges, dtype: DTypeLike, axis: int, stride: int
    ) -> None:
        super().__init__(tuple(bounds[-1] for bounds in edges), dtype, axis, stride)
        self.folder, self.edges = folder, edges

    def read(self, box: Box) -> Array:
        out = np.empty(extent(box), self.dtype)
        counts = [len(bounds) - 1 for bounds in self.edges]
        for parts in itertools.product(*map(_overlaps, box, self.edges)):
            numbers, shape, source, target = zip(*parts, strict=True)
            path = self.folder / str(np.ravel_multi_index(numbers, counts))
            try:
                _copy(path, 0, shape, source, out[target])
            except (FileNotFoundError, ValueError) as error:
                raise StratalError(
                    f"The scratch file {path} is missing or cut short; run this again."
                ) from error
        return out

    def is_whole(self) -> bool:
        """Whether every block's file is there, at its full size."""
        shapes = itertools.product(*(np.diff(bounds).tolist() for bounds in self.edges))
        files = ((self.folder / str(number), shape) for number, shape in enumerate(shapes))
        return all(
            path.is_file() and path.stat().st_size == math.prod(shape) * self.dtype.itemsize
            for path, shape in files
        )


def write_block(folder: Path, number: int, block: Array) -> None:
    """Store one block of the array in `folder`."""
    folder.mkdir(exist_ok=True)
    partial = folder / f".{uuid.uuid4().hex}"
    with partial.open("wb") as file:
        for run in _runs(block):
            file.write(run.data)
    partial.replace(folder / str(number))


def _runs(block: Array) -> Iterator[Array]:
    """Contiguous pieces in C order, without copying much at once."""
    rows = SLAB_BYTES // 8 * len(block) // max(block.nbytes, 1)
    if block.flags.c_contiguous or block.ndim == 1:
        yield np.ascontiguousarray(block)
    elif rows:
        yield from (np.ascontiguousarray(block[n : n + rows]) for n in range(0, len(block), rows))
    else:
        yield from itertools.chain.from_iterable(map(_runs, block))


def _overlaps(wanted: slice, edges: tuple[int, ...]) -> list[tuple[int, int, slice, slice]]:
    """For each block that is met: its number, its length, and slices of it and of the result."""
    found = []
    for number, (low, high) in enumerate(itertools.pairwise(edges)):
        first, last = (
            len(range(wanted.start, min(n, wanted.stop), wanted.step)) for n in (low, high)
        )
        if first < last:
            start = wanted.start + first * wanted.step - low
            source = slice(start, start + (last - first - 1) * wanted.step + 1, wanted.step)
            found.append((number, high - low, source, slice(first, last)))
    return found


def _copy(path: Path, offset: int, shape: tuple[int, ...], source: Box, target: Array) -> None:
    """Mapped pages count as resident memory, so only a slab of the file is mapped at a time."""
    row_bytes, (rows, *rest) = math.prod(shape[1:]) * target.itemsize, source
    size = SLAB_BYTES // (row_bytes * rows.step)
    for n in range(0, len(target), max(size, 1)):
        start = offset + (rows.start + n * rows.step) * row_bytes
        if size or not rest:
            part = target[n : n + max(size, 1)]
            span = (len(part) - 1) * rows.step + 1, *shape[1:]
            part[...] = np.memmap(path, target.dtype, "r", start, span)[:: rows.step, *rest]
        else:
            _copy(path, start, shape[1:], tuple(rest), target[n])

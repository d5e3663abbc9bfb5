"""What a reader learns from a file's headers, in a form that does not depend on the format."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from ..survey import Axis, Doubles, Geometry, Indices, Mask, StratalError
from ..survey.boxes import WHOLE, Box
from ..survey.wording import counted
from .import_settings import ImportSettings

Numbers = NDArray[Any]
_BLOCK_TRACES = 1 << 18


class TraceSource(Protocol):
    """Traces by their position in a file, counted from 0. Any thread may read."""

    @property
    def count(self) -> int: ...

    def samples(self, numbers: Indices, window: slice = WHOLE) -> Numbers:
        """(trace, sample) values of any type and byte order, with any NaN that the file holds.

        `window` is the samples that are wanted, with a step of 1.
        """


@runtime_checkable
class ChunkedCube(Protocol):
    """A source that is quicker to read by boxes of its grid than by traces."""

    @property
    def chunks(self) -> tuple[int, ...]: ...

    def box(self, box: Box) -> Numbers:
        """(inline, crossline, sample) values for rising slices; zero where there is no trace."""

    def live(self) -> Mask | None:
        """Which traces are not all zero, if that is known without reading them."""


@dataclass(frozen=True, eq=False)
class TraceTable:
    """The traces that are used, in file order, and where each lies on the grid.

    `numbers` are positions in the file, from 0. Offsets are signed, in the file's unit of
    length, and zero unless the file holds gathers.
    """

    numbers: Indices
    inline_index: Indices
    crossline_index: Indices
    offset: Doubles

    def __len__(self) -> int:
        return len(self.numbers)

    def part(self, rows: Indices) -> "TraceTable":
        """Some rows of the table."""
        indices = self.inline_index[rows], self.crossline_index[rows]
        return TraceTable(self.numbers[rows], *indices, self.offset[rows])

    def by_bin(self) -> "TraceTable":
        """The table in order of inline and crossline, and in file order within a bin."""
        return self.part(np.lexsort((self.crossline_index, self.inline_index)))

    def cropped(self, inlines: slice, crosslines: slice) -> "TraceTable":
        """The table for `grid[inlines, crosslines]`; the slices have start, stop and step."""
        kept, indices = np.ones(len(self), bool), []
        for index, part in ((self.inline_index, inlines), (self.crossline_index, crosslines)):
            new, remainder = np.divmod(index - part.start, part.step)
            kept &= (remainder == 0) & (index >= part.start) & (index < part.stop)
            indices.append(new)
        return TraceTable(self.numbers[kept], indices[0][kept], indices[1][kept], self.offset[kept])


@dataclass(frozen=True, eq=False)
class TraceGrid:
    """The `count` traces of a stack, in an eighth of the memory of a `TraceTable`, or in none.

    `load` gives the (inline, crossline) table of positions in the file: -1 where there is no trace.
    """

    load: Callable[[], Numbers]
    count: int

    @classmethod
    def of(cls, table: Numbers) -> "TraceGrid":
        return cls(partial(np.asarray, table), int(np.count_nonzero(table >= 0)))

    @classmethod
    def full(cls, inlines: int, crosslines: int) -> "TraceGrid":
        """A trace at every place, inline by inline."""
        return cls(partial(_counting, (inlines, crosslines)), inlines * crosslines)

    def __len__(self) -> int:
        return self.count

    def cropped(self, inlines: slice, crosslines: slice) -> "TraceGrid":
        return TraceGrid.of(self.load()[inlines, crosslines])

    def listed(self) -> TraceTable:
        table = self.load()
        rows, columns = np.nonzero(table >= 0)
        numbers = table[rows, columns].astype(np.intp)
        order = np.argsort(numbers, kind="stable")
        return TraceTable(numbers[order], rows[order], columns[order], np.zeros(len(order)))


def _counting(shape: tuple[int, int]) -> Numbers:
    count = math.prod(shape)
    return np.arange(count, dtype=number_type(count)).reshape(shape)


def number_type(count: int) -> type[np.signedinteger[Any]]:
    """The smaller type that can number so many traces."""
    return np.int32 if count < 2**31 else np.int64


def trace_blocks(count: int) -> list[slice]:
    """Parts of a column with a value for each trace, so that working on it takes little memory."""
    return [slice(at, min(at + _BLOCK_TRACES, count)) for at in range(0, count, _BLOCK_TRACES)]


@dataclass(frozen=True, eq=False)
class Scan:
    """A whole file, before any crop. `guessed` is every setting as it was used."""

    source: TraceSource
    kind: str
    geometry: Geometry
    traces: TraceTable | TraceGrid
    guessed: ImportSettings
    warnings: list[str]
    text: str = ""


def with_overrides(path: Path, scan: Scan, settings: ImportSettings) -> Scan:
    """The scan of a format that fixes where its traces lie, on the user's vertical axis."""
    if settings.kind == "gathers" and scan.kind != "gathers":
        raise StratalError(f"{path.name} has no offsets; give gathers as SEG-Y or SU.")
    old = scan.geometry.z
    z = Axis(
        old.first if settings.first_sample is None else settings.first_sample,
        settings.sample_interval or old.step,
        old.count,
        settings.z_unit or old.unit,
    )
    guessed = replace(
        scan.guessed, kind=scan.kind, z_unit=z.unit, first_sample=z.first, sample_interval=z.step
    )
    guessed = replace(
        guessed, inlines=settings.inlines, crosslines=settings.crosslines, z=settings.z
    )
    return replace(scan, geometry=replace(scan.geometry, z=z), guessed=guessed)


def named_traces(numbers: Indices) -> str:
    """Traces for a message, counted from 1 in the file: "5 traces (numbers 3, 7-10)"."""
    marked = np.zeros(numbers.max(initial=0) + 1, bool)
    marked[numbers] = True
    return marked_traces(marked)


def marked_traces(marked: Mask) -> str:
    """As `named_traces`, from a mark for each trace of the file."""
    count, names, stop = int(np.count_nonzero(marked)), list[str](), 0
    left = count
    while left and len(names) < 5:
        start = stop + int(marked[stop:].argmax())
        stop = start + (int(marked[start:].argmin()) or len(marked) - start)
        names.append(f"{start + 1}-{stop}" if stop - start > 1 else str(stop))
        left -= stop - start
    more = f" and {left:,} more" if left else ""
    label = "number" if count == 1 else "numbers"
    return f"{counted(count, 'trace')} ({label} {', '.join(names)}{more} in the file)"

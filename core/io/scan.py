"""What a reader learns from a file's headers, in a form that does not depend on the format."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ..survey import Doubles, Geometry, Indices
from .import_settings import ImportSettings

Numbers = NDArray[Any]
WHOLE = slice(None)


class TraceSource(Protocol):
    """Traces by their position in a file, counted from 0. Any thread may read."""

    @property
    def count(self) -> int: ...

    def samples(self, numbers: Indices, window: slice = WHOLE) -> Numbers:
        """(trace, sample) values of any type and byte order, with any NaN that the file holds.

        `window` is the samples that are wanted, with a step of 1.
        """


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

    def cropped(self, inlines: slice, crosslines: slice) -> "TraceTable":
        """The table for `grid[inlines, crosslines]`; the slices have start, stop and step."""
        kept, indices = np.ones(len(self), bool), []
        for index, part in ((self.inline_index, inlines), (self.crossline_index, crosslines)):
            new, remainder = np.divmod(index - part.start, part.step)
            kept &= (remainder == 0) & (index >= part.start) & (index < part.stop)
            indices.append(new)
        return TraceTable(self.numbers[kept], indices[0][kept], indices[1][kept], self.offset[kept])


@dataclass(frozen=True, eq=False)
class Scan:
    """A whole file, before any crop. `guessed` is every setting as it was used."""

    source: TraceSource
    kind: str
    geometry: Geometry
    traces: TraceTable
    guessed: ImportSettings
    warnings: list[str]
    text: str = ""


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1 trace" or "1,200 traces"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def named_traces(numbers: Indices) -> str:
    """Traces for a message, counted from 1 in the file: "5 traces (numbers 3, 7-10)"."""
    runs = np.split(numbers + 1, np.flatnonzero(np.diff(numbers) != 1)[:5] + 1)
    names = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:5]]
    more = f" and {len(runs[5]):,} more" if len(runs) > 5 else ""
    label = "number" if len(numbers) == 1 else "numbers"
    return f"{counted(len(numbers), 'trace')} ({label} {', '.join(names)}{more} in the file)"

"""Reading the traces of a stack on to its grid, in the order that suits their source."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..survey import Floats, Geometry, Indices, Mask, Progress, map_blocks
from ..survey.boxes import WHOLE, Box, cut_box, line_blocks
from .reading import SampleReader
from .scan import Numbers


@dataclass(frozen=True, eq=False)
class Stack(ABC):
    """`numbers` gives the (inline, crossline) positions in the file: -1 where there is no trace."""

    reader: SampleReader
    geometry: Geometry
    numbers: Callable[[], Indices]

    @abstractmethod
    def blocks(self) -> list[Box]:
        """Rectangles of the map, a few MB each, that are quick to read one at a time."""

    @abstractmethod
    def fill(self, data: Floats, live: Mask, progress: Progress) -> None:
        """Read everything, on all cores, into arrays of zeros."""

    def read_box(self, box: Box, progress: Progress) -> Floats:
        """Any three slices, in the calling thread."""
        wanted = [range(count)[part] for count, part in zip(self.geometry.shape, box, strict=True)]
        result = np.zeros([len(each) for each in wanted], np.float32)
        if result.size:
            z = wanted[2]
            window = slice(min(z[0], z[-1]), max(z[0], z[-1]) + 1)
            self._fill_box(result, box[:2], window, z.step, progress)
        return result

    @abstractmethod
    def _fill_box(
        self, result: Floats, lines: Box, window: slice, step: int, progress: Progress
    ) -> None:
        """Read the `window` of each trace on the `lines`, and keep its samples by `step`."""


@dataclass(frozen=True, eq=False)
class TraceStack(Stack):
    """A file of traces, which are read in its order and `size` at a time."""

    size: int

    def blocks(self) -> list[Box]:
        return line_blocks(self.geometry)

    def fill(self, data: Floats, live: Mask, progress: Progress) -> None:
        rows, numbers = data.reshape(-1, data.shape[2]), self.numbers().ravel()
        cells = in_file_order(numbers)

        def place(start: int, stop: int) -> None:
            at = cells[start:stop]
            is_run = (np.diff(at) == 1).all()  # as in most files, which then need no copy
            samples = rows[at[0] : at[-1] + 1] if is_run else rows[at]
            live.flat[at] = self.reader.traces(samples, numbers[at])
            if not is_run:
                rows[at] = samples

        map_blocks(place, len(cells), self.size, progress)

    def _fill_box(
        self, result: Floats, lines: Box, window: slice, step: int, progress: Progress
    ) -> None:
        rows, numbers = result.reshape(-1, result.shape[2]), self.numbers()[lines].ravel()
        cells = in_file_order(numbers)
        for start in range(0, len(cells), self.size):
            some = cells[start : start + self.size]
            block = np.empty((len(some), window.stop - window.start), np.float32)
            self.reader.traces(block, numbers[some], window)
            rows[some] = block[:, ::step]
            progress.update((start + len(some)) / len(cells))


@dataclass(frozen=True, eq=False)
class ChunkedStack(Stack):
    """Read by columns of `chunks`. `kept` are the indices of the lines in the source's grid."""

    kept: tuple[range, range]
    chunks: tuple[int, ...]

    def blocks(self) -> list[Box]:
        return [at for at, _ in cut_box(self.kept, self.chunks)]

    def fill(self, data: Floats, live: Mask, progress: Progress) -> None:
        columns = list(cut_box(self.kept, self.chunks))

        def place(number: int, _: int) -> None:
            at, column = columns[number]
            live[at] = self._read(data[at], column, WHOLE)

        map_blocks(place, len(columns), 1, progress)

    def _fill_box(
        self, result: Floats, lines: Box, window: slice, step: int, progress: Progress
    ) -> None:
        wanted = [kept[part] for kept, part in zip(self.kept, lines, strict=True)]
        signs = [slice(None, None, 1 if each.step > 0 else -1) for each in wanted]
        rising = result[*signs]
        columns = list(cut_box((wanted[0][signs[0]], wanted[1][signs[1]]), self.chunks))
        for done, (at, column) in enumerate(columns, 1):
            block = np.empty((*rising[at].shape[:2], window.stop - window.start), np.float32)
            self._read(block, column, window)
            rising[at] = block[..., ::step]
            progress.update(done / len(columns))

    def _read(self, samples: Floats, column: Box, window: slice) -> Mask:
        def numbers() -> Indices:
            rows, columns = (
                (np.r_[part] - kept.start) // kept.step
                for part, kept in zip(column, self.kept, strict=True)
            )
            return np.asarray(self.numbers()[np.ix_(rows, columns)])

        return self.reader.tile(samples, column, numbers, window)


def in_file_order(numbers: Indices) -> Indices:
    """The places that have a trace, so ordered that neighbours in the file share one read."""
    cells = np.flatnonzero(numbers >= 0)
    return cells[np.argsort(numbers[cells], kind="stable")]


def take_traces(
    read: Callable[[Box], Numbers],
    places: tuple[Indices, ...],
    chunks: tuple[int, ...],
    window: slice,
) -> Numbers:
    """`array[*places, window]` for an array that `read` gives boxes of; no chunk is read twice."""
    if not len(places[0]):
        return read((*(slice(0, 1) for _ in places), window)).reshape(1, -1)[:0]
    keys = [index // size for index, size in zip(places, chunks, strict=False)]
    columns = np.ravel_multi_index(keys, [key.max() + 1 for key in keys])
    order, traces = np.argsort(columns, kind="stable"), None
    for rows in np.split(order, np.flatnonzero(np.diff(columns[order])) + 1):
        near = [index[rows] for index in places]
        box = read((*(slice(int(each.min()), int(each.max()) + 1) for each in near), window))
        traces = np.empty((len(order), box.shape[-1]), box.dtype) if traces is None else traces
        traces[rows] = box[*(each - each.min() for each in near)]
    assert traces is not None
    return traces

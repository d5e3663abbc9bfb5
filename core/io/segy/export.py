"""Writing a converted survey as SEG-Y, with every trace where it was in the original."""

from pathlib import Path

import numpy as np

from ...survey import Doubles, Indices, Progress, map_blocks
from ...survey.boxes import Box
from ..selection import Selection
from ..stacks import in_file_order
from .restore import NewHeaders, OldHeaders


class SegyExport:
    """Reads tiles in the source's own order, and writes each run of traces to its place."""

    def __init__(self, selection: Selection) -> None:
        self._selection, original = selection, selection.original
        self._headers = OldHeaders(selection, original) if original else NewHeaders(selection)
        self._stride = self._headers.header_bytes + 4 * self._headers.sample_count

    @property
    def warnings(self) -> list[str]:
        return self._headers.warnings

    @property
    def size(self) -> int:
        """The bytes in the file."""
        ends = len(self._headers.lead) + len(self._headers.trailer)
        return ends + self._selection.count * self._stride

    def write(self, path: Path, progress: Progress) -> None:
        selection, headers = self._selection, self._headers
        with path.open("wb") as file:
            file.write(headers.lead)
            file.seek(self.size - len(headers.trailer))
            file.write(headers.trailer)

        def copy_tile(part: Box) -> None:
            numbers = selection.table[part].ravel()
            cells = in_file_order(numbers)
            self._copy(path, numbers[cells].astype(np.intp), self._lines(part)[:, cells])

        def copy_spare(start: int, stop: int) -> None:
            self._copy(path, selection.spare[start:stop], np.full((2, stop - start), np.nan))

        selection.each_tile(self._tile(), copy_tile, progress.part(0, 0.99))
        map_blocks(copy_spare, len(selection.spare), selection.block_traces, progress.part(0.99, 1))

    def _tile(self) -> tuple[int, ...]:
        selection = self._selection
        if selection.bins is not None:
            return (selection.block_traces,)
        file = selection.file
        rows, columns = (
            file.chunk_shape[:2] if file.is_chunked else (min(32, file.geometry.shape[0]), 1)
        )
        return rows, columns * max(1, selection.block_traces // (rows * columns))

    def _lines(self, part: Box) -> Doubles:
        geometry, bins = self._selection.file.geometry, self._selection.bins
        if bins is None:
            rows, columns = np.mgrid[part].reshape(2, -1)
        else:
            rows, columns = bins.inline_index[part], bins.crossline_index[part]
        return np.array([geometry.inlines.value(rows), geometry.crosslines.value(columns)])

    def _copy(self, path: Path, numbers: Indices, lines: Doubles) -> None:
        if not len(numbers):
            return
        headers, samples = self._headers.restore(self._selection.read(numbers), numbers, lines)
        records = np.empty((len(numbers), self._stride), np.uint8)
        records[:, : headers.shape[1]] = headers
        records[:, headers.shape[1] :].view(">f4")[:] = samples
        positions = self._selection.positions(numbers)
        starts = np.flatnonzero(np.diff(positions, prepend=-2) != 1).tolist()
        with path.open("r+b") as file:
            for start, stop in zip(starts, [*starts[1:], None], strict=True):
                file.seek(len(self._headers.lead) + int(positions[start]) * self._stride)
                file.write(records[start:stop].data)

"""Writing SEG-Y: big-endian IEEE floats, lines at bytes 189 and 193, coordinates at 181 and 185."""

import os
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import ArrayLike

from ...disk.atomic import atomic_path
from ...survey import (
    SILENT,
    AnyVolume,
    Floats,
    Geometry,
    Indices,
    Mask,
    Progress,
    StratalError,
    map_blocks,
)
from ...survey.boxes import line_blocks
from ..survey_file import SurveyFile
from . import headers as field
from .file_header import file_header
from .headers import HEADER_BYTES, Headers
from .layout import FILE_HEADER_BYTES
from .original import HeaderSource
from .outgoing import HeaderMaker
from .trace_codes import AUXILIARY, is_dead

_BLOCK_BYTES = 2_000_000


class SegyWriter:
    """Adds traces to a file. Make one with `segy_writer`."""

    def __init__(self, file: BinaryIO, geometry: Geometry, like: SurveyFile | None) -> None:
        self._file, self._geometry, self._like = file, geometry, like
        self._maker = HeaderMaker(geometry, like)
        self._written, self._lock = 0, threading.Lock()
        self.holds_gathers = False

    def write(
        self,
        samples: Floats,
        inline_index: ArrayLike,
        crossline_index: ArrayLike,
        *,
        offsets: ArrayLike = 0,
        places: Indices | None = None,
    ) -> None:
        """Add (trace, sample) values at places on the geometry's grid.

        Each takes the header of the trace that `like` has there, if it has one. With `places`,
        their positions in the file from 0, any thread may write, in any order.
        """
        rows, columns = (
            np.broadcast_to(each, len(samples)) for each in (inline_index, crossline_index)
        )
        lines = self._geometry.inlines.value(rows), self._geometry.crosslines.value(columns)
        numbers = self._maker.source_traces(*lines)
        headers = self._maker.make(*lines, numbers)
        if np.any(offsets) or (self._like and self._like.kind == "gathers"):
            headers.put(field.OFFSET, np.rint(offsets))
        self._put_kinds(headers, np.asarray(samples.any(axis=1)), numbers)
        self._append(headers, samples, numbers, places)

    def write_like(self, samples: Floats, trace_numbers: ArrayLike) -> None:
        """Add (trace, sample) values with the headers, bins and offsets of traces of `like`."""
        if (like := self._like) is None:
            raise ValueError("write_like needs a writer that was made with `like`")
        numbers, traces = np.asarray(trace_numbers, np.intp).ravel(), like.traces
        rows = np.searchsorted(traces.numbers, numbers).clip(max=len(traces) - 1)
        if not np.array_equal(traces.numbers[rows], numbers):
            raise ValueError("trace_numbers must be among like.traces.numbers")
        inlines = like.geometry.inlines.value(traces.inline_index[rows])
        crosslines = like.geometry.crosslines.value(traces.crossline_index[rows])
        headers = self._maker.make(inlines, crosslines, numbers)
        if like.kind == "gathers":
            headers.put(field.OFFSET, np.rint(traces.offset[rows]))
            self.holds_gathers = True
        # A trace that was dead stays so, and a shift of zero does not make a trace dead.
        is_live = np.asarray(samples.any(axis=1))
        if isinstance(like.source, HeaderSource):
            has_gains = like.source.has_gains
            is_live = like.source.trace_gains(numbers) > 0 if has_gains else np.ones_like(is_live)
        self._put_kinds(headers, is_live, numbers)
        self._append(headers, np.where(is_live[:, None], samples, 0), numbers)

    def _put_kinds(self, headers: Headers, is_live: Mask, sources: Indices) -> None:
        """Live traces keep their code, unless it contradicts the file."""
        kinds = headers.values(field.TRACE_KIND)
        is_in_time = (kinds == field.IN_DEPTH) & (not self._geometry.is_depth)
        kinds[(kinds == 0) | is_dead(kinds) | np.isin(kinds, AUXILIARY) | is_in_time] = (
            field.SEISMIC
        )
        is_filler = (sources < 0) & (self._like is not None)
        headers.put(
            field.TRACE_KIND, np.select([is_live, is_filler], [kinds, field.DUMMY], field.DEAD)
        )

    def _append(
        self, headers: Headers, samples: Floats, sources: Indices, places: Indices | None = None
    ) -> None:
        count = self._geometry.z.count
        if samples.shape != (len(headers), count):
            raise ValueError(f"expected {len(headers)} traces of {count} samples: {samples.shape}")
        records = np.empty((len(headers), HEADER_BYTES + 4 * count), np.uint8)
        records[:, :HEADER_BYTES] = headers.raw
        records[:, HEADER_BYTES:].view(">f4")[:] = samples
        headers = Headers(records)
        new = (sources < 0) | (not self._maker.has_headers)
        if places is None:
            places = self._written + np.arange(len(records))
            self._written += len(records)
        for counter in (field.SEQUENCE_IN_LINE, field.SEQUENCE_IN_FILE):
            headers.put(counter, np.where(new, places + 1, headers.values(counter)))
        starts = np.flatnonzero(np.diff(places, prepend=-2) != 1).tolist()
        with self._lock:
            for start, stop in pairwise([*starts, len(places)]):
                self._file.seek(FILE_HEADER_BYTES + int(places[start]) * records.shape[1])
                self._file.write(records[start:stop].data)


@contextmanager
def segy_writer(
    path: str | os.PathLike[str],
    geometry: Geometry,
    *,
    like: SurveyFile | None = None,
    history: Sequence[str] = (),
) -> Iterator[SegyWriter]:
    """Write a file a chunk of traces at a time. It appears only if the block ends without error."""
    path = Path(path)
    if like and path.exists() and like.path.exists() and path.samefile(like.path):
        raise StratalError(f"{path} is the input, and would be lost; choose another name.")
    with atomic_path(path) as partial, partial.open("wb") as file:
        yield (writer := SegyWriter(file, geometry, like))
        file.seek(0)
        file.write(file_header(geometry, like, history, gathers=writer.holds_gathers))


def write_segy(
    path: str | os.PathLike[str],
    volume: AnyVolume,
    *,
    like: SurveyFile | None = None,
    history: Sequence[str] = (),
    progress: Progress = SILENT,
) -> None:
    """Write a cube or line as big-endian IEEE SEG-Y.

    path: the file to write. It appears whole or not at all.
    volume: written inline by inline with no gaps, as most programs require. Traces that are not
        live are written as zeros.
    like: the opened file that the volume came from. Its trace headers are carried over, and a 2-D
        line keeps its trace order.
    history: lines for the text header, to say how the volume was made.
    progress: receives the fraction that is written, and can cancel.
    """
    geometry, progress = volume.geometry, progress.part(0, 1, progress.stage or "Writing")
    lines = geometry.inlines, geometry.crosslines
    if like and lines != (like.geometry.inlines, like.geometry.crosslines):
        blocks, in_file_order = line_blocks(geometry), None
    else:
        blocks = like.blocks() if like else line_blocks(geometry)
        in_file_order = like.traces if like and like.kind == "2d" else None
    with segy_writer(path, geometry, like=like, history=history) as writer:

        def write(i: Indices, x: Indices, places: Indices) -> None:
            samples = volume.data[i, x]
            samples[~volume.live[i, x]] = 0
            writer.write(samples, i, x, places=places)

        def write_block(number: int, _: int) -> None:
            i, x = (k.ravel() for k in np.mgrid[blocks[number]])
            write(i, x, i * geometry.crosslines.count + x)

        if in_file_order is None:
            map_blocks(write_block, len(blocks), 1, progress)
        else:
            rows, columns = in_file_order.inline_index, in_file_order.crossline_index
            map_blocks(
                lambda a, b: write(rows[a:b], columns[a:b], np.arange(a, b)),
                len(rows),
                max(1, _BLOCK_BYTES // (4 * geometry.z.count)),
                progress,
            )

"""A seismic file of any format, opened by its headers and read when asked."""

import copy
import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..large.budget import machine_bytes
from ..survey import (
    SILENT,
    Floats,
    Indices,
    Mask,
    Progress,
    StratalError,
    Volume,
    map_blocks,
)
from ..survey.boxes import WHOLE, Box
from ..survey.wording import spell_bytes
from .formats import SeismicFormat
from .import_settings import Crop, ImportSettings
from .reading import SampleReader, reading
from .scan import ChunkedCube, Numbers, Scan, TraceGrid, TraceTable
from .segy.text import stated_line_names
from .stacks import ChunkedStack, Stack, TraceStack

_BLOCK_SAMPLES = 400_000  # stays in cache while it is converted and checked


class Amplitudes(NamedTuple):
    """Traces that are not all zero, and the RMS and largest magnitude over those present."""

    live_traces: int
    rms: float
    peak: float


class SurveyFile:
    """A seismic file whose headers have been read. Make one with `open_survey`.

    `geometry`, `traces` and `present` describe what the crop keeps; `full_geometry` is the whole
    file, and `lines` the inline and crossline indices in it that are kept. `guessed` is `settings`
    with every gap filled in. It needs no closing, any thread may read, and it can be pickled.
    """

    def __init__(
        self, path: Path, format: SeismicFormat, settings: ImportSettings, scan: Scan
    ) -> None:
        self.path, self.format = path, format
        self.settings, self.guessed = settings, scan.guessed
        self.kind, self.text_header = scan.kind, scan.text
        self.source = scan.source
        self.full_geometry = replace(
            scan.geometry, line_names=(path.stem, *stated_line_names(scan.text))
        )
        self._scan = scan
        self._silent = False

        whole = self.full_geometry
        inlines = (settings.inlines or Crop()).indices(whole.inlines, "inlines")
        crosslines = (settings.crosslines or Crop()).indices(whole.crosslines, "crosslines")
        z = (settings.z or Crop()).indices(whole.z, "samples")
        self.reader = SampleReader(path, scan.source, z)
        self.lines = range(whole.shape[0])[inlines], range(whole.shape[1])[crosslines]
        self._reads_chunks = self.is_chunked and self.kind != "gathers"
        is_cropped = settings.inlines or settings.crosslines
        self._kept = scan.traces.cropped(inlines, crosslines) if is_cropped else scan.traces
        if not self.kept_count:
            raise StratalError(f"{path.name} has no traces within the crop; choose other lines.")
        self.geometry = whole.part(inlines, crosslines, z)

    def __getstate__(self) -> dict[str, object]:
        """Tables that can be made again do not travel to other processes."""
        made = "traces", "trace_numbers"
        return {name: value for name, value in vars(self).items() if name not in made}

    @property
    def warnings(self) -> list[str]:
        """Sentences on what is damaged or in doubt. Reading samples can add to them."""
        found = self._scan.warnings + self.reader.warnings
        if self._silent:
            found.append("Every sample is zero; check the crop, or export the file again.")
        return found

    @cached_property
    def traces(self) -> TraceTable:
        """A row for each trace that is kept. For a stack, `trace_numbers` is far smaller."""
        return self._kept.listed() if isinstance(self._kept, TraceGrid) else self._kept

    @cached_property
    def trace_numbers(self) -> Indices:
        """The (inline, crossline) table of positions in the file: -1 where there is no trace.

        For gathers it names the first trace of each.
        """
        if isinstance(self._kept, TraceGrid):
            return self._kept.load()
        table, traces = np.full(self.geometry.shape[:2], -1, np.intp), self.traces
        table[traces.inline_index[::-1], traces.crossline_index[::-1]] = traces.numbers[::-1]
        return table

    @property
    def present(self) -> Mask:
        """The (inline, crossline) places at which the file has a trace."""
        return self.trace_numbers >= 0

    @property
    def trace_count(self) -> int:
        """Whole traces in the file, with those that are left out or cropped away."""
        return self.source.count

    @property
    def kept_count(self) -> int:
        """The traces that are on the grid and within the crop."""
        return len(self._kept)

    @property
    def is_chunked(self) -> bool:
        """Whether samples are stored in blocks, so that a time slice is quick to read."""
        return isinstance(self.source, ChunkedCube)

    @property
    def chunk_shape(self) -> tuple[int, ...]:
        """The inlines, crosslines and samples of the uncropped stack that are read as one."""
        if isinstance(self.source, ChunkedCube) and self._reads_chunks:
            return self.source.chunks
        return 1, 1, self.full_geometry.z.count

    @property
    def stamp(self) -> tuple[int, int]:
        """A size and a time, which change when the file is written or the store is replaced."""
        with reading(self.path):
            found = next(self.path.glob("zarr.json"), self.path).stat()
        return found.st_size, found.st_mtime_ns

    @property
    def identity(self) -> tuple[object, ...]:
        """All that the samples depend on, by which an interrupted run knows its input."""
        return str(self.path.resolve()), self.stamp, self.settings

    @property
    def memory_bytes(self) -> int:
        """The size of the cropped samples in memory."""
        traces = self.kept_count if self.kind == "gathers" else math.prod(self.geometry.shape[:2])
        return 4 * traces * self.geometry.z.count

    def read_traces(self, trace_numbers: ArrayLike) -> Floats:
        """Finite (trace, sample) values on `geometry.z`, by position in the file from 0."""
        numbers = self._checked(trace_numbers)
        samples = np.empty((len(numbers), self.geometry.z.count), np.float32)
        self.reader.traces(samples, numbers)
        return samples

    def read_inline(self, index: int) -> Floats:
        """One (crossline, sample) section, zero where there is no trace."""
        index = range(self.geometry.inlines.count)[index]
        return self._stack.read_box((slice(index, index + 1), WHOLE, WHOLE), SILENT).squeeze(0)

    def read_box(
        self,
        inlines: slice = WHOLE,
        crosslines: slice = WHOLE,
        samples: slice = WHOLE,
        *,
        progress: Progress = SILENT,
    ) -> Floats:
        """`read().data[inlines, crosslines, samples]`, with no more read than that needs.

        It works in the calling thread, with a few MB beside the result.
        """
        self.require_stack()
        return self._stack.read_box((inlines, crosslines, samples), progress)

    def piece(self, inlines: slice, crosslines: slice) -> "SurveyFile":
        """Part of a stack, by array indices. It pickles in proportion to that part."""
        piece, whole = copy.copy(self), self.geometry
        piece.lines = self.lines[0][inlines], self.lines[1][crosslines]
        piece.geometry = whole.part(inlines, crosslines)
        piece.reader = SampleReader(self.path, self.source, self.reader.z)
        piece._kept = TraceGrid.of(self.trace_numbers[inlines, crosslines])
        piece._scan = replace(self._scan, traces=piece._kept)
        return piece

    def blocks(self) -> list[Box]:
        """Rectangles of the map, a few MB each, that are quick to read one at a time."""
        return self._stack.blocks()

    def read(self, *, progress: Progress = SILENT) -> Volume:
        """The cube or line, with `progress` told how much is read. See `warnings` afterwards."""
        self.require_stack()
        data = self._allocate()
        live = np.zeros(data.shape[:2], bool)
        self._stack.fill(data, live, progress.part(0, 1, "Reading"))
        self._silent = not live.any()
        return Volume(data, self.geometry, live)

    def amplitudes(self, *, progress: Progress = SILENT) -> Amplitudes:
        """Measure every trace without keeping any. Look at `warnings` afterwards."""

        def measure(samples: Floats) -> tuple[int, float, float]:
            energy = np.einsum("...j,...j->...", samples, samples, dtype=np.float64)
            return int(np.count_nonzero(energy)), energy.sum(), np.abs(samples).max()

        progress = progress.part(0, 1, "Reading")
        if self._reads_chunks:
            parts = self.blocks()
            found = map_blocks(
                lambda n, _: measure(self.read_box(*parts[n])), len(parts), 1, progress
            )
        else:
            numbers = self._in_stored_order()
            found = map_blocks(
                lambda start, stop: measure(self.read_traces(numbers[start:stop])),
                len(numbers),
                self._block_traces,
                progress,
            )
        live, energy, peak = np.transpose(found)
        self._silent = not live.any()
        rms = math.sqrt(energy.sum() / (self.kept_count * self.geometry.z.count))
        return Amplitudes(int(live.sum()), rms, float(peak.max()))

    @property
    def _stack(self) -> Stack:
        common = self.reader, self.geometry, lambda: self.trace_numbers
        if self._reads_chunks:
            return ChunkedStack(*common, self.lines, self.chunk_shape[:2])
        return TraceStack(*common, self._block_traces)

    @property
    def _block_traces(self) -> int:
        return max(1, _BLOCK_SAMPLES // self.full_geometry.z.count)

    def _in_stored_order(self) -> Numbers:
        if isinstance(self._kept, TraceGrid):
            numbers = self.trace_numbers[self.present]
            numbers.sort()
            return numbers
        return self._kept.by_bin().numbers if self.is_chunked else self._kept.numbers

    def require_stack(self) -> None:
        """Refuse gathers."""
        if self.kind == "gathers":
            raise StratalError(
                f"{self.path.name} holds gathers, with several traces at each place; stack them "
                f"first, or use `stratal rmo` or `stratal flatten-gathers`."
            )

    def _checked(self, trace_numbers: ArrayLike) -> Indices:
        numbers = np.asarray(trace_numbers, np.intp).ravel()
        if numbers.size and not 0 <= numbers.min() <= numbers.max() < self.trace_count:
            raise StratalError(f"{self.path.name} has only traces 0 to {self.trace_count - 1}.")
        return numbers

    def _allocate(self) -> Floats:
        with suppress(MemoryError):
            if fits_memory(self):
                return np.zeros(self.geometry.shape, np.float32)
        raise too_large(self)


def volume_bytes(file: SurveyFile) -> int:
    """The size of the cropped cube or line; for gathers, that of their stack."""
    return 4 * math.prod(file.geometry.shape)


def fits_memory(file: SurveyFile) -> bool:
    """Whether the machine has room for `volume_bytes`."""
    return volume_bytes(file) <= machine_bytes()


def too_large(file: SurveyFile) -> StratalError:
    """The error for a file that does not fit."""
    return StratalError(
        f"{file.path.name} needs {spell_bytes(volume_bytes(file))}, more memory than there "
        f"is; crop or decimate its inlines, crosslines or samples."
    )


def recropped(file: SurveyFile, settings: ImportSettings) -> SurveyFile:
    """The file under settings that differ only in their crop. Nothing is scanned again."""
    return SurveyFile(file.path, file.format, settings, file._scan)

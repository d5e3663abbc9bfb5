"""A seismic file (SEG-Y, SU or .npy), opened by its headers and read when asked."""

import math
import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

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
from . import npy
from .decimation import decimate
from .import_settings import AUTOMATIC, Crop, ImportSettings
from .scan import WHOLE, Scan, counted, named_traces
from .segy.scan import scan_segy

Result = TypeVar("Result")

_BLOCK_SAMPLES = 400_000  # stays in cache while it is converted and checked
_UNDEFINED = 0.99e30  # interpretation packages write 1e30 or the largest float for "no value"


class Amplitudes(NamedTuple):
    """Traces that are not all zero, and the RMS and largest magnitude over those present."""

    live_traces: int
    rms: float
    peak: float


class SurveyFile:
    """A seismic file whose headers have been read. Make one with `open_survey`.

    `geometry`, `traces` and `present` describe what the crop keeps; `full_geometry` is the whole
    file. `guessed` is `settings` with every gap filled in. No file is held open, and any thread
    may read.
    """

    def __init__(self, path: Path, settings: ImportSettings, scan: Scan) -> None:
        self.path, self.settings, self.guessed = path, settings, scan.guessed
        self.kind, self.text_header = scan.kind, scan.text
        self.source, self.full_geometry = scan.source, scan.geometry
        self._scan = scan
        self._undefined: dict[int, int] = {}  # trace number: samples that were set to zero
        self._silent = False

        whole = scan.geometry
        inlines = (settings.inlines or Crop()).indices(whole.inlines, "inlines")
        crosslines = (settings.crosslines or Crop()).indices(whole.crosslines, "crosslines")
        self._z = (settings.z or Crop()).indices(whole.z, "samples")
        is_cropped = settings.inlines or settings.crosslines
        self.traces = scan.traces.cropped(inlines, crosslines) if is_cropped else scan.traces
        if not len(self.traces):
            raise StratalError(f"{path.name} has no traces within the crop; choose other lines.")
        self.geometry = replace(
            whole,
            inlines=whole.inlines.part(inlines),
            crosslines=whole.crosslines.part(crosslines),
            z=whole.z.part(self._z),
            track=None if whole.track is None else whole.track[crosslines],
        )

    @property
    def warnings(self) -> list[str]:
        """Sentences on what is damaged or in doubt. Reading samples can add to them."""
        found = list(self._scan.warnings)
        if undefined := self._undefined.copy():
            found.append(
                f"Set to zero: {counted(sum(undefined.values()), 'sample')} with no value (NaN, "
                f"infinite or 1e30) in {named_traces(np.array(sorted(undefined)))}."
            )
        if self._silent:
            found.append("Every sample is zero; check the crop, or export the file again.")
        return found

    @cached_property
    def trace_numbers(self) -> Indices:
        """The (inline, crossline) table of positions in the file: -1 where there is no trace.

        For gathers it names the first trace of each.
        """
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
    def memory_bytes(self) -> int:
        """The size of the cropped samples in memory."""
        traces = len(self.traces) if self.kind == "gathers" else math.prod(self.geometry.shape[:2])
        return 4 * traces * self.geometry.z.count

    def read_traces(self, trace_numbers: ArrayLike) -> Floats:
        """Finite (trace, sample) values on `geometry.z`, by position in the file from 0."""
        numbers = self._checked(trace_numbers)
        samples = np.empty((len(numbers), self.geometry.z.count), np.float32)
        self._read_into(samples, numbers)
        return samples

    def read_inline(self, index: int) -> Floats:
        """One (crossline, sample) section, zero where there is no trace."""
        numbers = self.trace_numbers[index]
        section = np.zeros(self.geometry.shape[1:], np.float32)
        section[numbers >= 0] = self.read_traces(numbers[numbers >= 0])
        return section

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
        self._require_stack()
        numbers = self.trace_numbers[inlines, crosslines]
        wanted = range(self.geometry.z.count)[samples]
        box = np.zeros((*numbers.shape, len(wanted)), np.float32)
        if not box.size:
            return box
        window = slice(min(wanted[0], wanted[-1]), max(wanted[0], wanted[-1]) + 1)
        rows, numbers = box.reshape(-1, len(wanted)), numbers.ravel()
        cells = np.flatnonzero(numbers >= 0)
        cells = cells[np.argsort(numbers[cells], kind="stable")]  # neighbours share one read
        size = max(1, _BLOCK_SAMPLES // self.full_geometry.z.count)
        for start in range(0, len(cells), size):
            at = cells[start : start + size]
            block = np.empty((len(at), window.stop - window.start), np.float32)
            self._read_into(block, numbers[at], window)
            rows[at] = block[:, :: wanted.step]
            progress.update((start + len(at)) / len(cells))
        return box

    def read(self, *, progress: Progress = SILENT) -> Volume:
        """The cube or line. Look at `warnings` afterwards."""
        self._require_stack()
        data, traces = self._allocate(), self.traces
        rows, live = data.reshape(-1, data.shape[2]), np.zeros(data.shape[:2], bool)
        cells = traces.inline_index * data.shape[1] + traces.crossline_index

        def place(start: int, stop: int) -> None:
            at = cells[start:stop]
            is_run = (np.diff(at) == 1).all()  # as in most files, which then need no copy
            samples = rows[at[0] : at[-1] + 1] if is_run else rows[at]
            live.flat[at] = self._read_into(samples, traces.numbers[start:stop])
            if not is_run:
                rows[at] = samples

        self._in_blocks(place, progress)
        self._silent = not live.any()
        return Volume(data, self.geometry, live)

    def amplitudes(self, *, progress: Progress = SILENT) -> Amplitudes:
        """Measure every trace without keeping any. Look at `warnings` afterwards."""

        def measure(start: int, stop: int) -> tuple[int, float, float]:
            samples = self.read_traces(self.traces.numbers[start:stop])
            energy = np.einsum("ij,ij->i", samples, samples, dtype=np.float64)
            return int(np.count_nonzero(energy)), energy.sum(), np.abs(samples).max()

        live, energy, peak = np.transpose(self._in_blocks(measure, progress))
        self._silent = not live.any()
        rms = math.sqrt(energy.sum() / (len(self.traces) * self.geometry.z.count))
        return Amplitudes(int(live.sum()), rms, float(peak.max()))

    def _in_blocks(self, work: Callable[[int, int], Result], progress: Progress) -> list[Result]:
        size = max(1, _BLOCK_SAMPLES // self.full_geometry.z.count)
        return map_blocks(work, len(self.traces), size, progress.part(0, 1, "Reading"))

    def _require_stack(self) -> None:
        if self.kind == "gathers":
            raise StratalError(
                f"{self.path.name} holds gathers, with several traces at each place; stack them "
                f"first, or use `stratal rmo` or `stratal flatten-gathers`."
            )

    def _read_into(self, samples: Floats, numbers: Indices, window: slice = WHOLE) -> Mask:
        """Fill `samples` with finite values, and return which traces are not all zero."""
        with _reading(self.path), np.errstate(all="ignore"):
            if self._z.step == 1:
                kept = range(self._z.start, self._z.stop)[window]
                samples[:] = self.source.samples(numbers, slice(kept.start, kept.stop))
                return self._zero_undefined(samples, numbers)
            whole = self.source.samples(numbers).astype(np.float32)
            self._zero_undefined(whole, numbers)
            samples[:] = decimate(whole, self._z)[:, window]
            return np.asarray(samples.any(axis=1))

    def _zero_undefined(self, samples: Floats, numbers: Indices) -> Mask:
        """Set samples with no value to zero, and return which traces are not all zero."""
        # One quick pass finds the few traces that may be silent or hold undefined values.
        energy = np.einsum("ij,ij->i", samples, samples)
        live = np.asarray((energy > 0) & (energy < np.inf))
        if len(rows := np.flatnonzero(~live)):
            undefined = ~(np.abs(samples[rows]) < _UNDEFINED)
            samples[rows] = np.where(undefined, 0, samples[rows])
            live[rows] = samples[rows].any(axis=1)
            counts = zip(numbers[rows].tolist(), undefined.sum(axis=1).tolist(), strict=True)
            for number, count in counts:
                if count > self._undefined.get(number, 0):  # a window may show only some of them
                    self._undefined[number] = count
        return live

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
    return volume_bytes(file) <= _installed_memory()


def too_large(file: SurveyFile) -> StratalError:
    """The error for a file that does not fit."""
    return StratalError(
        f"{file.path.name} needs {volume_bytes(file) / 1e9:.1f} GB, more memory than there "
        f"is; crop or decimate its inlines, crosslines or samples."
    )


def recropped(file: SurveyFile, settings: ImportSettings) -> SurveyFile:
    """The file under settings that differ only in their crop. Nothing is scanned again."""
    return SurveyFile(file.path, settings, file._scan)


def open_start(path: Path, settings: ImportSettings, size: int) -> SurveyFile:
    """The survey that the first `size` bytes of a SEG-Y or SU file make, with no crop."""
    with _reading(path):
        whole = settings.uncropped()
        return SurveyFile(path, whole, scan_segy(path, whole, SILENT, first_bytes=size))


def open_survey(
    path: str | os.PathLike[str],
    settings: ImportSettings = AUTOMATIC,
    *,
    progress: Progress = SILENT,
) -> SurveyFile:
    """Work out a file's layout and geometry from its headers. Its content decides the format."""
    path = Path(path)
    with _reading(path):
        if path.exists() and not path.is_file():
            raise StratalError(f"{path} is not a file; choose a SEG-Y, SU or .npy file.")
        with path.open("rb") as file:
            is_array = file.read(len(npy.MAGIC)) == npy.MAGIC
        scanning = progress.part(0, 1, "Scanning headers")
        scan = npy.scan_npy(path, settings) if is_array else scan_segy(path, settings, scanning)
    return SurveyFile(path, settings, scan)


def read_volume(
    path: str | os.PathLike[str],
    settings: ImportSettings = AUTOMATIC,
    *,
    progress: Progress = SILENT,
) -> Volume:
    """Read a cube or line. Anything damaged or in doubt is reported as a `UserWarning`."""
    survey = open_survey(path, settings, progress=progress.part(0, 0.2))
    volume = survey.read(progress=progress.part(0.2, 1))
    for sentence in survey.warnings:
        warnings.warn(sentence, stacklevel=2)
    return volume


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = error.strerror or str(error)
        raise StratalError(f"Cannot read {path}: {cause}; check the name and access.") from error


def _installed_memory() -> float:
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError):  # Windows, which refuses the allocation instead
        return math.inf

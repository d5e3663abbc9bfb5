"""Seismic saved as a NumPy array: (inline, crossline, sample), or (trace, sample) for a line."""

import math
from dataclasses import dataclass
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np

from ..survey import Axis, Geometry, Indices, Progress, StratalError
from ..survey.boxes import WHOLE
from ..survey.lazy import SLAB_BYTES
from .import_settings import ImportSettings
from .records import read_records, shortened
from .scan import Numbers, Scan, TraceGrid, with_overrides
from .signatures import begins_with


@dataclass(frozen=True)
class ArrayFile:
    """The traces of a .npy file, whose values begin at byte `start`."""

    path: Path
    start: int
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    is_fortran: bool

    @property
    def count(self) -> int:
        return math.prod(self.shape[:-1])

    def samples(self, numbers: Indices, window: slice = WHOLE) -> Numbers:
        if self.is_fortran:
            return self._from_slices(numbers, range(self.shape[-1])[window])
        size = self.shape[-1] * self.dtype.itemsize
        return read_records(self.path, self.start, size, numbers, size).view(self.dtype)[:, window]

    def _from_slices(self, numbers: Indices, samples: range) -> Numbers:
        """A transposed array is saved by time slices. A few are mapped at once, to save memory."""
        grid, slice_bytes = self.shape[:-1], self.count * self.dtype.itemsize
        places = np.ravel_multi_index(np.unravel_index(numbers, grid), grid, order="F")
        values = np.empty((len(samples), len(numbers)), self.dtype)
        size = max(1, SLAB_BYTES // slice_bytes)
        for n in range(0, len(samples), size):
            part, start = values[n : n + size], self.start + samples[n] * slice_bytes
            try:
                slices = np.memmap(self.path, self.dtype, "r", start, (len(part), self.count))
            except ValueError as error:
                raise shortened(self.path) from error
            part[:] = slices[:, places]
        return values.T


def locate(path: Path, settings: ImportSettings) -> Path | None:
    """The file, if NumPy saved it."""
    return path if begins_with(path, b"\x93NUMPY") else None


def scan(path: Path, settings: ImportSettings, progress: Progress) -> Scan:
    """Number the lines from 1. The vertical axis is the user's, or else 4 ms from 0."""
    source = _described(path)
    inlines, crosslines, samples = [1, *source.shape][-3:]
    warnings = []
    if settings.sample_interval is None:
        warnings.append(
            f"An array has no sample interval, so 4 {settings.z_unit or 'ms'} is assumed; set it "
            f"if that is wrong."
        )
    kind, traces = "2d" if inlines == 1 else "3d", TraceGrid.full(inlines, crosslines)
    geometry = Geometry(Axis(1, 1, inlines), Axis(1, 1, crosslines), Axis(0, 4, samples, "ms"))
    return with_overrides(path, Scan(source, kind, geometry, traces, settings, warnings), settings)


def _described(path: Path) -> ArrayFile:
    try:
        array = np.load(path, mmap_mode="r", allow_pickle=False)
    except (ValueError, EOFError, OverflowError, SyntaxError, TokenError) as error:
        raise StratalError(
            f"{path.name} is cut short or is not an array of numbers; save it again."
        ) from error
    if array.ndim not in (2, 3) or array.dtype.kind not in "fiub" or not array.size:
        raise StratalError(
            f"{path.name} holds {array.dtype.name} values of shape {array.shape}; save real "
            f"numbers as (inline, crossline, sample) or (trace, sample)."
        )
    return ArrayFile(path, array.offset, array.shape, array.dtype, not array.flags.c_contiguous)

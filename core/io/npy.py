"""Seismic saved as a NumPy array: (inline, crossline, sample), or (trace, sample) for a line."""

from dataclasses import dataclass, replace
from pathlib import Path
from tokenize import TokenError

import numpy as np

from ..survey import Axis, Geometry, Indices, StratalError
from .import_settings import ImportSettings
from .scan import WHOLE, Numbers, Scan, TraceGrid

MAGIC = b"\x93NUMPY"


@dataclass(frozen=True)
class ArrayFile:
    """The traces of a .npy file, which is mapped only while it is being read."""

    path: Path
    count: int

    def samples(self, numbers: Indices, window: slice = WHOLE) -> Numbers:
        array = _mapped(self.path)[..., window]
        return np.asarray(array[np.unravel_index(numbers, array.shape[:-1])])


def scan_npy(path: Path, settings: ImportSettings) -> Scan:
    """Number the lines from 1. The vertical axis is the user's, or else 4 ms from 0."""
    *grid, samples = _mapped(path).shape
    if settings.kind == "gathers":
        raise StratalError(f"{path.name} is an array with no offsets; give gathers as SEG-Y or SU.")
    inlines, crosslines = [1, *grid][-2:]
    kind = "2d" if inlines == 1 else "3d"
    z = Axis(
        settings.first_sample or 0, settings.sample_interval or 4, samples, settings.z_unit or "ms"
    )
    warnings = []
    if settings.sample_interval is None:
        warnings.append(
            f"An array has no sample interval, so 4 {z.unit} is assumed; set it if that is wrong."
        )
    traces = TraceGrid.full(inlines, crosslines)
    geometry = Geometry(Axis(1, 1, inlines), Axis(1, 1, crosslines), z)
    guessed = replace(
        settings, kind=kind, z_unit=z.unit, first_sample=z.first, sample_interval=z.step
    )
    return Scan(ArrayFile(path, len(traces)), kind, geometry, traces, guessed, warnings)


def _mapped(path: Path) -> Numbers:
    try:
        array: Numbers = np.load(path, mmap_mode="r", allow_pickle=False)
    except (ValueError, EOFError, OverflowError, SyntaxError, TokenError) as error:
        raise StratalError(
            f"{path.name} is cut short or is not an array of numbers; save it again."
        ) from error
    if array.ndim not in (2, 3) or array.dtype.kind not in "fiub" or not array.size:
        raise StratalError(
            f"{path.name} holds {array.dtype.name} values of shape {array.shape}; save real "
            f"numbers as (inline, crossline, sample) or (trace, sample)."
        )
    return array

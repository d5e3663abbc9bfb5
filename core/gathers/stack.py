"""Shifting the traces of gathers, and stacking them."""

import numpy as np
from scipy import sparse

from ..survey import SILENT, Floats, Geometry, Indices, Progress, Volume
from ..survey.sinc import resample
from .gather import Gathers, unmuted


def shift_traces(traces: Floats, positions: Floats) -> Floats:
    """Traces (trace, sample) at fractional sample positions. Mutes move with them and stay zero."""
    nearest = np.clip(np.rint(positions), 0, traces.shape[1] - 1).astype(np.intp)
    shifted = resample(traces, positions) * np.take_along_axis(unmuted(traces), nearest, axis=1)
    still = positions == np.arange(traces.shape[1], dtype=np.float32)
    return np.where(still, traces, shifted)


def stack_traces(traces: Floats) -> Floats:
    """The mean of one gather's live traces."""
    return np.asarray(traces.sum(axis=0) / np.maximum(unmuted(traces).sum(axis=0), 1), np.float32)


class Stacker:
    """Builds the mean of each bin's live traces, from traces that come in any order."""

    def __init__(self, geometry: Geometry) -> None:
        ni, nx, nz = geometry.shape
        self._geometry = geometry
        self._sum, self._fold = np.zeros((2, ni * nx, nz), np.float32)

    def add(self, bins: Indices, traces: Floats) -> None:
        present, rows = np.unique(bins, return_inverse=True)
        adder = sparse.csr_array((np.ones(bins.size, np.float32), (rows, np.arange(bins.size))))
        self._sum[present] += adder @ traces
        self._fold[present] += adder @ unmuted(traces).astype(np.float32)

    def stack(self) -> Volume:
        mean = self._sum / np.maximum(self._fold, 1)
        return Volume.from_array(mean.reshape(self._geometry.shape), self._geometry)


def stack_gathers(gathers: Gathers, *, progress: Progress = SILENT) -> Volume:
    """The mean of each gather's live traces."""
    stacker = Stacker(gathers.geometry)
    for numbers, traces in gathers.stream(progress):
        stacker.add(gathers.bins[numbers], traces)
    return stacker.stack()


def semblance(traces: Floats) -> float:
    """How flat a gather is: the share, from 0 to 1, of its energy that stacks."""
    values = traces.astype(np.float64)
    fold = np.maximum(unmuted(traces).sum(axis=0), 1)
    return float((values.sum(axis=0) ** 2 / fold).sum() / max((values**2).sum(), 1e-300))

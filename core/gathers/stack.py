"""Shifting the traces of gathers, and stacking them."""

import numpy as np
from scipy import sparse

from ..survey import SILENT, Floats, Indices, Progress, Volume, map_blocks
from ..survey.boxes import Box, extent
from ..survey.lazy import LazyArray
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

    def __init__(self, gathers: Gathers) -> None:
        self._geometry = gathers.geometry
        shape = gathers.fold.size, gathers.geometry.z.count
        self._sum = np.zeros(shape, np.float32)
        self._fold = np.zeros(shape, np.min_scalar_type(gathers.fold.max()))

    def add(self, bins: Indices, traces: Floats) -> None:
        present, rows = np.unique(bins, return_inverse=True)
        adder = sparse.csr_array((np.ones(bins.size, np.float32), (rows, np.arange(bins.size))))
        self._sum[present] += adder @ traces
        self._fold[present] += (adder @ unmuted(traces).astype(np.float32)).astype(self._fold.dtype)

    def stack(self) -> Volume:
        """The mean, which takes the place of the sums: nothing can be added afterwards."""
        mean, folds = (a.reshape(self._geometry.shape) for a in (self._sum, self._fold))
        for section, fold in zip(mean, folds, strict=True):
            section /= np.maximum(fold, 1)
            np.nan_to_num(section, copy=False, posinf=0, neginf=0)
        return Volume(mean, self._geometry, np.asarray(mean.any(axis=2)))


class LazyStack(LazyArray):
    """Stacks the gathers that are asked for."""

    def __init__(self, gathers: Gathers) -> None:
        super().__init__(gathers.geometry.shape)
        self._gathers = gathers

    def read(self, box: Box) -> Floats:
        gathers = self._gathers
        bins = np.arange(gathers.fold.size).reshape(gathers.fold.shape)[box[:2]].ravel()

        def stack(start: int, stop: int) -> list[Floats]:
            return [stack_traces(each.traces)[box[2]] for each in gathers.read(bins[start:stop])]

        blocks = map_blocks(stack, bins.size, gathers.bins_per_block)
        return np.concatenate(blocks).reshape(extent(box))


def stack_gathers(gathers: Gathers, *, progress: Progress = SILENT) -> Volume:
    """The mean of each gather's live traces, leaving out muted samples.

    gathers: flat ones, whose geometry the stack gets.
    progress: receives the fraction that is done, and can cancel.
    """
    stacker = Stacker(gathers)
    for numbers, traces in gathers.stream(progress):
        stacker.add(gathers.bins[numbers], traces)
    return stacker.stack()


def semblance(traces: Floats) -> float:
    """How flat a gather is: the share, from 0 to 1, of its energy that stacks."""
    values = traces.astype(np.float64)
    fold = np.maximum(unmuted(traces).sum(axis=0), 1)
    return float((values.sum(axis=0) ** 2 / fold).sum() / max((values**2).sum(), 1e-300))

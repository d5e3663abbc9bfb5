"""Volumes whose traces are computed as they are asked for."""

import time
from collections.abc import Callable

import numpy as np

from .arrays import Floats, Indices, Mask
from .blocks import map_blocks
from .boxes import Box, extent
from .geometry import Geometry
from .lazy import LazyArray
from .progress import SILENT, Progress
from .volume import Volume

# The values (trace, sample) for the array indices of some traces (i, x), and of rising samples.
Traces = Callable[[Indices, Indices, Indices], Floats]

_SAMPLES_PER_BLOCK = 750_000


class Computed(LazyArray):
    """A cube that a function fills, block by block and on all cores. `seconds` sums their time."""

    def __init__(self, traces: Traces, shape: tuple[int, int, int]) -> None:
        super().__init__(shape)
        self._traces = traces
        self.seconds = 0.0

    def read(self, box: Box, progress: Progress = SILENT) -> Floats:
        (rows, columns, _), shape = box, extent(box)

        def places(start: int, stop: int) -> tuple[Indices, Indices]:
            i, x = np.divmod(np.arange(start, stop), shape[1])
            return rows.start + rows.step * i, columns.start + columns.step * x

        return self._fill(places, shape[0] * shape[1], box[2], progress).reshape(shape)

    def gather(self, i: Indices, x: Indices, box: Box) -> Floats:
        return self._fill(lambda a, b: (i[a:b], x[a:b]), i.size, box[2], SILENT)

    def _fill(
        self,
        places: Callable[[int, int], tuple[Indices, Indices]],
        count: int,
        down: slice,
        progress: Progress,
    ) -> Floats:
        samples = np.arange(down.start, down.stop, down.step)
        out = np.empty((count, samples.size), np.float32)

        def fill(start: int, stop: int) -> None:
            began = time.perf_counter()
            out[start:stop] = self._traces(*places(start, stop), samples)
            self.seconds += time.perf_counter() - began

        map_blocks(fill, count, max(1, _SAMPLES_PER_BLOCK // self.shape[2]), progress)
        return out


def by_trace(traces: Traces, geometry: Geometry, live: Mask) -> Volume[Computed]:
    """A volume that takes no memory until it is indexed."""
    return Volume(Computed(traces, geometry.shape), geometry, live)


def computed(volume: Volume[Computed], progress: Progress = SILENT) -> Volume:
    """A volume from `by_trace`, in memory."""
    data = volume.data
    return volume.with_data(data.read(tuple(slice(0, n, 1) for n in data.shape), progress))

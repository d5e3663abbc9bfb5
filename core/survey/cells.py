"""Smooth attributes kept on cells of several traces and samples."""

from dataclasses import dataclass, field
from typing import Generic

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arrays import Floats, Mask
from .computed import Computed, by_trace, computed
from .geometry import Geometry
from .kernels import kernel
from .lazy import Array, FloatsT, LazyArray, MaybeLazy
from .progress import SILENT, Progress
from .volume import Volume


@dataclass(frozen=True, eq=False)
class CellField(Generic[FloatsT]):
    """Values (inline, crossline, vertical) at the centres of cells, and linear between them.

    A cell is `stride` by `stride` traces, and `height` samples tall.
    """

    values: FloatsT = field(repr=False)
    stride: int
    height: int
    geometry: Geometry
    live: Mask = field(repr=False)

    def traces(self, i: ArrayLike, x: ArrayLike, samples: ArrayLike | None = None) -> Floats:
        """Values (..., sample) on the traces with array indices (i, x), at `samples` or all."""
        wanted = np.arange(self.geometry.z.count) if samples is None else np.atleast_1d(samples)
        return read_cells(self.values, self.stride, i, x, (wanted + 0.5) / self.height - 0.5)

    def volume(self, progress: Progress = SILENT) -> Volume:
        """At every sample of the survey."""
        return computed(self.lazy_volume(), progress)

    def lazy_volume(self) -> Volume[Computed]:
        """The same, computed as it is indexed."""
        return by_trace(self.traces, self.geometry, self.live)


def read_cells(
    values: MaybeLazy, stride: int, i: ArrayLike, x: ArrayLike, places: ArrayLike
) -> Floats:
    """Values (..., place) on the traces (i, x), at fractional indices of the last axis."""
    i, x = np.broadcast_arrays(i, x)
    last = values.shape[2] - 1
    inside = np.clip(np.asarray(places, np.float64), 0, last)
    upper = np.nan_to_num(inside).astype(np.uint32)
    lower, share = np.minimum(upper + 1, last), (inside - upper).astype(np.float32)
    out = np.zeros((i.size, upper.size), np.float32)
    rows, columns = i.ravel(), x.ravel()
    if out.size:
        if isinstance(values, LazyArray):
            down = slice(int(upper.min()), lower.max() + 1)
            values, rows, columns = _part(values, stride, rows, columns, down)
            upper, lower = upper - down.start, lower - down.start
        rows, columns = rows.astype(np.float32), columns.astype(np.float32)
        _interpolate(values, stride, rows, columns, upper, lower, share, out)
    return out.reshape(*i.shape, upper.size)


def _part(
    values: LazyArray, stride: int, i: Array, x: Array, down: slice
) -> tuple[Floats, Array, Array]:
    """What some traces need of a lazy array, and their places in that."""
    if stride == 1 and i.dtype.kind == x.dtype.kind == "i":
        return values[i, x, down][None], np.zeros_like(i), np.arange(x.size)
    rows, columns = (
        slice(max(int(k.min()) // stride - 1, 0), int(k.max()) // stride + 2) for k in (i, x)
    )
    return values[rows, columns, down], i - stride * rows.start, x - stride * columns.start


@kernel
def _interpolate(
    values: Floats,
    stride: int,
    i: Floats,
    x: Floats,
    upper: NDArray[np.uint32],
    lower: NDArray[np.uint32],
    share: Floats,
    out: Floats,
) -> None:
    ni, nx, _ = values.shape
    for n in range(i.size):
        u = min(max((i[n] + 0.5) / stride - 0.5, 0.0), ni - 1.0)
        v = min(max((x[n] + 0.5) / stride - 0.5, 0.0), nx - 1.0)
        row, column = int(u), int(v)
        for corner in range(4):
            a, b = corner // 2, corner % 2
            weight = np.float32(abs(1 - a - (u - row)) * abs(1 - b - (v - column)))
            if weight > 0:
                trace = values[row + a, column + b]
                for k in range(upper.size):
                    top = trace[upper[k]]
                    out[n, k] += weight * (top + share[k] * (trace[lower[k]] - top))

"""Every horizon of a survey at once: the result of all the methods."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..survey import (
    SILENT,
    Axis,
    Doubles,
    Floats,
    Geometry,
    Mask,
    Point,
    Progress,
    Volume,
    map_blocks,
)
from ..survey.kernels import kernel

TRACES_PER_BLOCK = 4096


@dataclass(frozen=True, eq=False)
class Strata:
    """A stack of horizons that never cross, from which RGT and any other horizon follow.

    `depths[i, x, k]` is the fractional sample at which stored horizon k meets a trace. It rises
    strictly with k, and may lie outside the record. Horizons between the stored ones are linear
    in age, and those beyond are parallel to the outermost. RGT has the unit of the vertical axis.

    `ages` spans the RGT of the stored horizons. They are evenly spaced on it unless `uneven` gives
    the RGT of each: beds that are thin at the reference trace still need their share of horizons.
    A preview stores one trace for each cell of `stride` by `stride` traces.
    """

    depths: Floats = field(repr=False)
    ages: Axis
    geometry: Geometry
    live: Mask = field(repr=False)
    stride: int = 1
    uneven: Doubles | None = field(default=None, repr=False)

    @property
    def levels(self) -> Doubles:
        """The RGT of each stored horizon."""
        return self.ages.values if self.uneven is None else self.uneven

    def samples(self, i: ArrayLike, x: ArrayLike, ages: ArrayLike) -> Floats:
        """Fractional samples (..., age) of horizons on the traces with array indices (i, x).

        This is the quick way to a section's horizons. Nothing is masked.
        """
        i, x = np.broadcast_arrays(i, x)
        levels, ages = self.levels, np.atleast_1d(ages)
        stored = np.interp(ages, levels, np.arange(levels.size))
        upper = np.nan_to_num(stored).clip(max=levels.size - 2).astype(np.uint32)
        share = (stored - upper).astype(np.float32)
        beyond = (ages - ages.clip(levels[0], levels[-1])) / self.geometry.z.step
        out = np.empty((i.size, ages.size), np.float32)
        out[:] = beyond
        rows, columns = (k.astype(np.float32).ravel() for k in (i, x))
        _read_stack(self.depths, self.stride, rows, columns, upper, share, out)
        return out.reshape(*i.shape, ages.size)

    def horizon(self, age: float) -> Floats:
        """Time or depth (inline, crossline) at one RGT; NaN on dead traces and off the record."""
        z = self.geometry.z
        i, x = np.indices(self.live.shape)
        samples = self.samples(i, x, age)[..., 0]
        inside = self.live & (samples >= 0) & (samples <= z.count - 1)
        return np.where(inside, z.value(samples), np.nan).astype(np.float32)

    def age_at(self, point: Point) -> float:
        """The RGT of the horizon through a point."""
        i, x = self.geometry.trace_at(point.inline, point.crossline, "The point")
        return float(self.trace_ages(i, x, self.geometry.z.index(point.z))[0])

    def trace_ages(self, i: ArrayLike, x: ArrayLike, samples: ArrayLike | None = None) -> Floats:
        """RGT (..., sample) on the traces with array indices (i, x), at rising `samples` or all."""
        stack = self.samples(i, x, self.levels)
        wanted = np.arange(self.geometry.z.count) if samples is None else np.atleast_1d(samples)
        out = np.empty((*stack.shape[:-1], wanted.size), np.float32)
        _invert_stack(
            stack.reshape(-1, stack.shape[-1]),
            wanted.astype(np.float32),
            self.levels,
            float(self.geometry.z.step),
            out.reshape(-1, wanted.size),
        )
        return out

    def rgt(self, progress: Progress = SILENT) -> Volume:
        """The relative-geologic-time volume: finite, and strictly increasing down every trace."""
        ni, nx, nz = self.geometry.shape
        rgt = np.empty((ni * nx, nz), np.float32)

        def fill(start: int, stop: int) -> None:
            rgt[start:stop] = self.trace_ages(*np.divmod(np.arange(start, stop), nx))

        map_blocks(fill, ni * nx, TRACES_PER_BLOCK, progress)
        return Volume(rgt.reshape(ni, nx, nz), self.geometry, self.live)


@kernel
def _read_stack(
    depths: Floats,
    stride: int,
    i: Floats,
    x: Floats,
    upper: NDArray[np.uint32],
    share: Floats,
    out: Floats,
) -> None:
    """Add depths, bilinear between cell centres and linear between stored horizons."""
    ni, nx, _ = depths.shape
    for n in range(i.size):
        u = min(max((i[n] + 0.5) / stride - 0.5, 0.0), ni - 1.0)
        v = min(max((x[n] + 0.5) / stride - 0.5, 0.0), nx - 1.0)
        row, column = int(u), int(v)
        for corner in range(4):
            a, b = corner // 2, corner % 2
            weight = np.float32(abs(1 - a - (u - row)) * abs(1 - b - (v - column)))
            if weight > 0:
                trace = depths[row + a, column + b]
                for k in range(upper.size):
                    top = trace[upper[k]]
                    out[n, k] += weight * (top + share[k] * (trace[upper[k] + np.uint32(1)] - top))


@kernel
def _invert_stack(
    stack: Floats, samples: Floats, levels: Doubles, interval: float, out: Floats
) -> None:
    """Age at rising samples, for traces (trace, stored horizon)."""
    last = stack.shape[1] - 1
    for n in range(stack.shape[0]):
        depth = stack[n]
        k = 0
        for j in range(samples.size):
            t = samples[j]
            while k < last - 1 and depth[k + 1] < t:
                k += 1
            inside = min(max(t, depth[k]), depth[k + 1])
            share = (inside - depth[k]) / max(depth[k + 1] - depth[k], np.float32(1e-6))
            beyond = (t - inside) * interval
            age = np.float32(levels[k] + share * (levels[k + 1] - levels[k]) + beyond)
            # Rounding must not make two samples the same age.
            if j and age <= out[n, j - 1]:
                age = np.nextafter(out[n, j - 1], np.float32(np.inf))
            out[n, j] = age

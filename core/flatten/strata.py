"""Every horizon of a survey at once: the result of all the methods."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..survey import SILENT, Axis, Floats, Geometry, Mask, Point, Progress, Volume, map_blocks
from ..survey.kernels import kernel

TRACES_PER_BLOCK = 4096


@dataclass(frozen=True, eq=False)
class Strata:
    """A stack of horizons that never cross, from which RGT and any other horizon follow.

    `depths[i, x, k]` is the fractional sample at which the horizon of RGT `ages.value(k)` meets
    a trace. It rises strictly with k, and may lie outside the record. Horizons between the stored
    ones are linear in age, and those beyond are parallel to the outermost. RGT has the unit of the
    vertical axis. A preview stores one trace for each cell of `stride` by `stride` traces.
    """

    depths: Floats = field(repr=False)
    ages: Axis
    geometry: Geometry
    live: Mask = field(repr=False)
    stride: int = 1

    def samples(self, i: ArrayLike, x: ArrayLike, ages: ArrayLike) -> Floats:
        """Fractional samples (..., age) of horizons on the traces with array indices (i, x).

        This is the quick way to a section's horizons. Nothing is masked.
        """
        i, x = np.broadcast_arrays(i, x)
        levels = np.atleast_1d(self.ages.index(ages)).astype(np.float32)
        out = np.empty((i.size, levels.size), np.float32)
        rows, columns = (k.astype(np.float32).ravel() for k in (i, x))
        _read_stack(self.depths, self.stride, self._spacing, rows, columns, levels, out)
        return out.reshape(*i.shape, levels.size)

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
        stack = self.samples(i, x, self.ages.values)
        wanted = np.arange(self.geometry.z.count) if samples is None else np.atleast_1d(samples)
        out = np.empty((*stack.shape[:-1], wanted.size), np.float32)
        _invert_stack(
            stack.reshape(-1, self.ages.count),
            wanted.astype(np.float32),
            (float(self.ages.first), float(self.ages.step), float(self.geometry.z.step)),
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

    @property
    def _spacing(self) -> float:
        """Samples between stored horizons on the reference trace."""
        return self.ages.step / self.geometry.z.step


@kernel
def _read_stack(
    depths: Floats, stride: int, spacing: float, i: Floats, x: Floats, levels: Floats, out: Floats
) -> None:
    """Interpolate bilinearly between cell centres, and linearly between stored horizons."""
    ni, nx, count = depths.shape
    upper = np.minimum(np.maximum(levels, np.float32(0)), np.float32(count - 2)).astype(np.uint32)
    share = np.minimum(np.maximum(levels - upper.astype(np.float32), np.float32(0)), np.float32(1))
    beyond = (levels - upper.astype(np.float32) - share) * np.float32(spacing)
    for n in range(i.size):
        u = min(max((i[n] + 0.5) / stride - 0.5, 0.0), ni - 1.0)
        v = min(max((x[n] + 0.5) / stride - 0.5, 0.0), nx - 1.0)
        row, column = int(u), int(v)
        for k in range(levels.size):
            out[n, k] = beyond[k]
        for corner in range(4):
            a, b = corner // 2, corner % 2
            weight = np.float32(abs(1 - a - (u - row)) * abs(1 - b - (v - column)))
            if weight > 0:
                trace = depths[row + a, column + b]
                for k in range(levels.size):
                    top = trace[upper[k]]
                    out[n, k] += weight * (top + share[k] * (trace[upper[k] + np.uint32(1)] - top))


@kernel
def _invert_stack(
    stack: Floats, samples: Floats, scale: tuple[float, float, float], out: Floats
) -> None:
    """Age at rising samples. `scale` is the first age, the age step and the sample interval."""
    first, step, interval = scale
    last = stack.shape[1] - 1
    for n in range(stack.shape[0]):
        depth = stack[n]
        k = 0
        for j in range(samples.size):
            t = samples[j]
            while k < last - 1 and depth[k + 1] < t:
                k += 1
            inside = min(max(t, depth[k]), depth[k + 1])
            level = k + (inside - depth[k]) / max(depth[k + 1] - depth[k], np.float32(1e-6))
            age = np.float32(first + step * level + (t - inside) * interval)
            # Rounding must not make two samples the same age.
            if j and age <= out[n, j - 1]:
                age = np.nextafter(out[n, j - 1], np.float32(np.inf))
            out[n, j] = age

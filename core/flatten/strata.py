"""Every horizon of a survey at once: the result of all the methods."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Generic

import numpy as np
from numpy.typing import ArrayLike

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
from ..survey.cells import read_cells
from ..survey.computed import Computed, by_trace, computed
from ..survey.kernels import kernel
from ..survey.lazy import FloatsT, MaybeLazy
from .surfaces import sampled_cells

ABSENT = 0.005  # samples between stored horizons that have ended against an unconformity
_ROOM = 0.6  # of its full thickness, that a bed has at least in `Strata.with_room`
_TRACES_PER_BLOCK = 150_000


@dataclass(frozen=True, eq=False)
class Strata(Generic[FloatsT]):
    """Horizons that never cross, from which RGT and any other horizon follow.

    `positions[i, x, k]` is the fractional sample at which stored horizon k meets a trace. It rises
    strictly with k, and may lie outside the record. Horizons between the stored ones are linear
    in age, and those beyond are parallel to the outermost. RGT has the unit of the vertical axis.

    `ages` spans the RGT of the stored horizons. They are evenly spaced on it unless `uneven` gives
    the RGT of each: beds that are thin at the reference trace still need their share of horizons.
    A preview stores one trace for each cell of `stride` by `stride` traces.

    `unconformities` are the indices of the stored horizons that were declared to be such. Where
    another has ended against one, it lies along it, so that RGT jumps there by the hiatus.
    """

    positions: FloatsT = field(repr=False)
    ages: Axis
    geometry: Geometry
    live: Mask = field(repr=False)
    stride: int = 1
    uneven: Doubles | None = field(default=None, repr=False)
    unconformities: tuple[int, ...] = ()

    @property
    def levels(self) -> Doubles:
        """The RGT of each stored horizon."""
        return self.ages.values if self.uneven is None else self.uneven

    def samples(self, i: ArrayLike, x: ArrayLike, ages: ArrayLike) -> Floats:
        """Fractional samples (..., age) of horizons on the traces with array indices (i, x).

        This is the quick way to a section's horizons. Nothing is masked.
        """
        levels, ages = self.levels, np.atleast_1d(ages)
        stored = np.interp(ages, levels, np.arange(levels.size))
        samples = read_cells(self.positions, self.stride, i, x, stored)
        beyond = (ages - ages.clip(levels[0], levels[-1])) / self.geometry.z.step
        samples += beyond.astype(np.float32)
        return samples

    def ended(self, i: ArrayLike, x: ArrayLike, ages: ArrayLike) -> Mask:
        """Where (..., age) horizons have ended against an unconformity, on the traces (i, x)."""
        stored = np.interp(np.atleast_1d(ages), self.levels, np.arange(self.levels.size))
        if not self.unconformities:
            return np.zeros((*np.broadcast(i, x).shape, stored.size), bool)
        top, base = (read_cells(self.positions, self.stride, i, x, stored + k) for k in (-0.5, 0.5))
        is_surface = np.abs(stored[:, None] - self.unconformities).min(axis=1) <= 0.5
        return np.asarray((base - top < 2 * ABSENT) & ~is_surface)

    @cached_property
    def with_room(self) -> "Strata[FloatsT]":
        """The same horizons, with RGT stretched where the beds are thin or missing at the seed.

        Each bed spans at least 0.6 of the thickness that it has where it is thick, so every package
        has room in a flattened view. Above the first bed that needs it, RGT is unchanged.
        """
        z, levels = self.geometry.z, self.levels
        some = self.samples(*sampled_cells(self.live), levels).clip(0, z.count - 1)
        least = _ROOM * z.step * np.quantile(np.diff(some), 0.9, axis=0)
        added = np.r_[0, np.cumsum((least - np.diff(levels)).clip(0))]
        if added[-1] < z.step:
            return self
        levels = levels + added
        ages = replace(self.ages, step=float(np.ptp(levels)) / (levels.size - 1))
        return replace(self, ages=ages, uneven=levels)

    def horizon(self, age: float) -> Floats:
        """The horizon whose RGT is `age`, which is in the unit of the vertical axis.

        Gives its time or depth (inline, crossline), with NaN on dead traces, off the record, and
        where it has ended against an unconformity.
        """
        z, (ni, nx) = self.geometry.z, self.live.shape
        horizon = np.empty((ni, nx), np.float32)

        def fill(start: int, stop: int) -> None:
            traces = np.arange(start, stop)[:, None], np.arange(nx)
            samples = self.samples(*traces, age)[..., 0]
            inside = self.live[start:stop] & (samples >= 0) & (samples <= z.count - 1)
            inside &= ~self.ended(*traces, age)[..., 0]
            horizon[start:stop] = np.where(inside, z.value(samples), np.nan)

        map_blocks(fill, ni, max(1, _TRACES_PER_BLOCK // nx))
        return horizon

    def age_at(self, point: Point) -> float:
        """The RGT of the horizon through `point`, in the unit of the vertical axis.

        The point is given in line numbers and time or depth, and the nearest trace is taken.
        """
        i, x = self.geometry.trace_at(point.inline, point.crossline, "The point")
        return float(self.trace_ages(i, x, self.geometry.z.index(point.z))[0])

    def trace_ages(self, i: ArrayLike, x: ArrayLike, samples: ArrayLike | None = None) -> Floats:
        """RGT (..., sample) on the traces with array indices (i, x), at rising `samples` or all."""
        horizons = self.samples(i, x, self.levels)
        wanted = np.arange(self.geometry.z.count) if samples is None else np.atleast_1d(samples)
        out = np.empty((*horizons.shape[:-1], wanted.size), np.float32)
        _invert(
            horizons.reshape(-1, horizons.shape[-1]),
            wanted.astype(np.float32),
            self.levels,
            float(self.geometry.z.step),
            out.reshape(-1, wanted.size),
        )
        return out

    def rgt(self, progress: Progress = SILENT) -> Volume:
        """The relative-geologic-time volume, on the survey's axes and in their vertical unit.

        It is finite, and strictly increasing down every trace. `progress` follows the work.
        """
        return computed(self.lazy_rgt(), progress)

    def lazy_rgt(self) -> Volume[Computed]:
        """The same, computed as it is indexed."""
        return by_trace(self.trace_ages, self.geometry, self.live)


AnyStrata = Strata[MaybeLazy]


@kernel
def _invert(
    horizons: Floats, samples: Floats, levels: Doubles, interval: float, out: Floats
) -> None:
    """Age at rising samples, for traces (trace, stored horizon)."""
    last = horizons.shape[1] - 1
    for n in range(horizons.shape[0]):
        position = horizons[n]
        k = 0
        for j in range(samples.size):
            t = samples[j]
            while k < last - 1 and position[k + 1] < t:
                k += 1
            inside = min(max(t, position[k]), position[k + 1])
            share = (inside - position[k]) / max(position[k + 1] - position[k], np.float32(1e-6))
            beyond = (t - inside) * interval
            age = np.float32(levels[k] + share * (levels[k + 1] - levels[k]) + beyond)
            # Rounding must not make two samples the same age.
            if j and age <= out[n, j - 1]:
                age = np.nextafter(out[n, j - 1], np.float32(np.inf))
            out[n, j] = age

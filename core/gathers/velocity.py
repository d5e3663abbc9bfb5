"""The RMS velocity with which gathers were migrated, and the two-way times that it implies."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..survey import Axis, Floats, Geometry, Indices, StratalError
from ..survey.kernels import kernel

SLOWEST, FASTEST = 100.0, 30_000.0  # wide enough for m/s and ft/s


@dataclass(frozen=True, eq=False)
class ModelVelocity:
    """RMS velocity (inline, crossline, sample), in the offsets' unit per second.

    An axis along which it does not change may be a broadcast one, and takes no memory.
    """

    rms: Floats = field(repr=False)
    geometry: Geometry

    @classmethod
    def from_array(
        cls, values: ArrayLike, geometry: Geometry, *, interval: bool = False
    ) -> "ModelVelocity":
        """From a number, one value per sample, or a cube, of RMS or of `interval` velocity."""
        given = np.atleast_1d(np.asarray(values, np.float32))
        sizes = zip(given.shape[::-1], geometry.shape[::-1], strict=False)
        if given.ndim > 3 or any(size not in (1, wanted) for size, wanted in sizes):
            raise StratalError(
                f"A velocity of shape {given.shape} is not on the gathers' grid of shape "
                f"{geometry.shape}; resample it to that grid."
            )
        if not SLOWEST <= given.min() <= given.max() <= FASTEST:
            odd = given[~((given >= SLOWEST) & (given <= FASTEST))][0]
            raise StratalError(
                f"The model velocity has the value {odd:g}; give velocities from {SLOWEST:g} to "
                f"{FASTEST:g} in m/s or ft/s."
            )
        given = np.broadcast_to(given, (*given.shape[:-1], geometry.z.count))
        rms = np.empty(given.shape, np.float32) if interval else given
        if interval:
            for line in np.ndindex(given.shape[:-2]):
                rms[line] = _interval_to_rms(given[line], geometry.z)
        return cls(np.broadcast_to(rms, geometry.shape), geometry)

    def at(self, bins: Indices) -> Floats:
        """RMS velocity (bin, sample)."""
        return self.rms[np.divmod(bins, self.geometry.crosslines.count)]

    def piece(self, bins: Indices, line: Geometry) -> "ModelVelocity":
        """The model of a `line` made of some bins."""
        return ModelVelocity(self.at(bins)[None], line)

    def __reduce__(self) -> tuple[Callable[..., "ModelVelocity"], tuple[Floats, Geometry]]:
        """One function of depth travels once, and not once for each bin."""
        is_uniform = (self.rms == self.rms[0, 0]).all()
        return _spread_out, (self.rms[0, 0] if is_uniform else self.rms, self.geometry)


def _spread_out(rms: Floats, geometry: Geometry) -> ModelVelocity:
    return ModelVelocity(np.broadcast_to(rms, geometry.shape), geometry)


def two_way_times(rms: Floats, z: Axis) -> Floats:
    """Seconds (trace, sample) down traces of RMS velocity that are in time or in depth."""
    if z.unit == "ms":
        return np.tile((z.values / 1000).astype(np.float32), (len(rms), 1))
    times = np.empty(rms.shape, np.float32)
    _integrate_times(np.ascontiguousarray(rms), float(z.first), float(z.step), times)
    return times


@kernel
def _integrate_times(rms: Floats, first: float, step: float, times: Floats) -> None:
    """Solve Dix's equation d(V^2 t) = v^2 dt, with dt = 2 dz / v, for each interval's v."""
    for n in range(rms.shape[0]):
        time = 2 * first / rms[n, 0]
        times[n, 0] = time
        for j in range(1, rms.shape[1]):
            above, here = float(rms[n, j - 1]), float(rms[n, j])
            half = max(time, 0.0) * (here * here - above * above) / (4 * step)
            interval = half + np.sqrt(half * half + here * here)
            time += 2 * step / max(interval, here / 2)
            times[n, j] = time


def _interval_to_rms(interval: Floats, z: Axis) -> Floats:
    """The first sample's velocity holds from the datum down to it."""
    steps = np.diff(np.maximum(z.values, 0), prepend=0).astype(np.float32)
    seconds = np.maximum(steps if z.unit == "ms" else steps / interval, np.float32(1e-12))
    rms: Floats = np.sqrt(np.cumsum(interval**2 * seconds, axis=-1) / np.cumsum(seconds, axis=-1))
    return rms

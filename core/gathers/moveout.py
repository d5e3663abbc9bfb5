"""The shape of residual move-out, in time or in depth, with or without a model velocity.

A gather made with the RMS velocity V shows an event whose own is v along

    z(h)^2 = z^2 + u a h^2 / (1 - b h^2),    u = (V / v)^2 - 1,

where h is the full offset and u is called the residual. It is positive for a slow event, which
curves down. In time a = 1 / V^2, and b = V' / (V^3 t) allows for the model's change along the
event. A depth gather is the same stretched by the interval velocity, which for a constant V gives
a = 1/4 and b = 0.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from ..survey import Axis, Floats, Geometry, Indices
from .velocity import ModelVelocity, two_way_times

PERCENT = 0.02  # the residual of a one-percent error in velocity
PERIODS_PER_PERCENT = 0.25  # the scale of a residual when there is no model


def residual_of(percent: ArrayLike) -> Floats:
    """The residual of a velocity that is `percent` above the model's."""
    return np.asarray((1 + np.asarray(percent) / 100) ** -2.0 - 1, np.float32)


def percent_of(residual: Floats) -> Floats:
    """By how many percent the velocity is above the model's."""
    return np.asarray(100 / np.sqrt(1 + residual) - 100, np.float32)


def corrected(model: Floats, residual: Floats) -> Floats:
    """The RMS velocity that a residual stands for."""
    return np.asarray(model / np.sqrt(1 + residual), np.float32)


@dataclass(frozen=True, eq=False)
class Moveout:
    """The move-out curves of one survey.

    `period` is the dominant period in samples, and `far_offsets` the farthest live offset of a
    typical gather at each sample.
    """

    geometry: Geometry
    velocity: ModelVelocity | None
    period: float
    far_offsets: Floats = field(repr=False)

    def coefficients(self, bins: Indices) -> Floats:
        """The pair a, b as (bin, 2, sample), with z counted in samples from the datum."""
        z = self.geometry.z
        out = np.zeros((bins.size, 2, z.count), np.float32)
        depth = self.from_datum
        if self.velocity is None:
            out[:, 0] = 2 * depth * self._shift_per_residual / self.far_offsets**2
        else:
            rms = self.velocity.at(bins)
            times = two_way_times(rms, z)
            seconds_per_sample = self._slope(times)
            times = np.maximum(times, seconds_per_sample)
            out[:, 0] = depth / (times * seconds_per_sample * rms**2)
            out[:, 1] = self._slope(rms) / (seconds_per_sample * rms**3 * times)
        out[:, 0, depth <= 0] = 0
        return out

    @property
    def from_datum(self) -> Floats:
        """Each sample's distance below the datum, in samples."""
        z = self.geometry.z
        return (z.values / z.step).astype(np.float32)

    def far_shifts(self, bins: Indices) -> Floats:
        """Samples of move-out per unit of residual at `far_offsets`, typical of these bins."""
        a = np.median(self.coefficients(bins)[:, 0], axis=0)
        return np.asarray(a * self.far_offsets**2 / (2 * np.maximum(self.from_datum, 1)))

    def shown(self, residual: Floats) -> Floats:
        """Residuals as users see them, in `unit`."""
        if self.velocity is not None:
            return percent_of(residual)
        return residual * np.float32(self._shift_per_residual * self.geometry.z.step)

    @property
    def unit(self) -> str:
        """Percent of the model velocity; without one, move-out at the farthest live offset."""
        return self.geometry.z.unit if self.velocity is None else "%"

    def as_velocity(self, residuals: Floats, at: tuple[int | Indices, ...]) -> Floats:
        """RMS velocity; without a model, move-out in ms or m at the farthest live offset.

        `at` is the index of the residuals in the survey's (inline, crossline, sample) grid.
        """
        if self.velocity is None:
            return self.shown(residuals)
        return corrected(self.velocity.rms[at], residuals)

    @property
    def _shift_per_residual(self) -> float:
        return PERIODS_PER_PERCENT * self.period / PERCENT

    def _slope(self, values: Floats) -> Floats:
        """Change per sample over a few periods, so that a blocky model leaves no spikes."""
        slope = np.gradient(values, axis=-1)
        smooth: Floats = ndimage.uniform_filter1d(slope, odd(4 * self.period), axis=-1)
        return smooth


def odd(length: float) -> int:
    """The nearest odd number, as the length of a centred window."""
    return 2 * int(length / 2) + 1


def curvatures(coefficients: Floats, offsets: Floats) -> Floats:
    """The factor of u (trace, sample), from one bin's coefficients or each trace's own."""
    squared = (offsets * offsets)[:, None]
    # Far beyond any usual mute the model's own curves cross, and the expansion fails.
    stretch = np.clip(1 - coefficients[..., 1, :] * squared, 0.4, 2.5)
    return np.asarray(coefficients[..., 0, :] * squared / stretch, np.float32)


def positions(z: Axis, curvature: Floats, residual: Floats) -> Floats:
    """The fractional sample (trace, sample) at which each zero-offset sample is found."""
    depth = np.abs(z.values / z.step).astype(np.float32)
    shift = np.sqrt(np.maximum(depth * depth + residual * curvature, 0)) - depth
    # No event may be drawn twice.
    return np.maximum.accumulate(np.arange(z.count, dtype=np.float32) + shift, axis=-1)

"""What the vertical axis of the views means: time or depth, or relative geologic time.

A *level* is a value on that axis. Traces are given by array indices (i, x) of any one shape, and
results add an axis to that shape.
"""

import numpy as np
from numpy.typing import ArrayLike

from ...core.flatten.strata import Strata
from ...core.survey import Axis, Floats, Indices, Mask, Volume
from ...core.survey.sinc import resample


def every_trace(volume: Volume) -> tuple[Indices, Indices]:
    """Array indices (i, x), each ordered (inline, crossline), of the whole grid."""
    i, x = np.indices(volume.live.shape)
    return np.asarray(i), np.asarray(x)


class Domain:
    """The structural domain, in which a level is a time or a depth. Subclasses warp it."""

    def __init__(self, z: Axis) -> None:
        self.z = z
        self.axis = z
        self.name = "Time" if z.unit == "ms" else "Depth"
        self.slice_name = f"{self.name} slice"

    @property
    def label(self) -> str:
        return f"{self.name} ({self.axis.unit})"

    def samples(self, i: Indices, x: Indices, levels: ArrayLike) -> Floats:
        """Fractional samples (..., level) of the volume. NaN leaves a place blank."""
        samples = np.atleast_1d(self.z.index(levels)).astype(np.float32)
        return np.broadcast_to(samples, (*np.shape(i), samples.size))

    def levels(self, i: Indices, x: Indices, z: Floats) -> Floats:
        """The levels of times or depths (..., n) that differ from trace to trace."""
        return z

    def horizons(self, strata: Strata, i: Indices, x: Indices, ages: ArrayLike) -> Floats:
        """Levels (..., age) of horizons; NaN on dead traces and outside the record."""
        return self.levels(i, x, self.z.value(self._recorded(strata, i, x, ages)).astype("f4"))

    def section(self, volume: Volume, i: Indices, x: Indices) -> Floats:
        """Amplitudes (trace, level) at every level of `axis`."""
        return volume.data[i, x]

    def level(self, volume: Volume, level: float) -> Floats:
        """Amplitudes (inline, crossline) at one level."""
        return np.array(volume.data[:, :, self.z.nearest(level)])

    def _recorded(self, strata: Strata, i: Indices, x: Indices, ages: ArrayLike) -> Floats:
        samples = strata.samples(i, x, ages)
        samples[~(self._inside(samples) & strata.live[i, x][..., None])] = np.nan
        return samples

    def _inside(self, samples: Floats) -> Mask:
        return (samples >= -0.5) & (samples <= self.z.count - 0.5)


class Flattened(Domain):
    """The domain in which the horizons of `datum` are level.

    Slices are warped as they are needed, so they follow the solver and cost no second volume.
    """

    def __init__(self, datum: Strata) -> None:
        super().__init__(datum.geometry.z)
        self.datum = datum
        self.name = "Relative geologic time"
        self.slice_name = "Stratal slice"

    @property
    def label(self) -> str:
        return f"RGT ({self.axis.unit})"

    def samples(self, i: Indices, x: Indices, levels: ArrayLike) -> Floats:
        return self.datum.samples(i, x, levels)

    def levels(self, i: Indices, x: Indices, z: Floats) -> Floats:
        rgt = self.datum.trace_ages(i, x)
        samples = self.z.index(z)
        last = self.z.count - 1
        upper = np.clip(np.nan_to_num(samples), 0, max(last - 1, 0)).astype(np.intp)
        top, base = (np.take_along_axis(rgt, k, -1) for k in (upper, np.minimum(upper + 1, last)))
        return np.asarray(top + (samples - upper) * (base - top), np.float32)

    def horizons(self, strata: Strata, i: Indices, x: Indices, ages: ArrayLike) -> Floats:
        if strata is not self.datum:
            return super().horizons(strata, i, x, ages)
        return np.where(np.isnan(self._recorded(strata, i, x, ages)), np.nan, ages).astype("f4")

    def section(self, volume: Volume, i: Indices, x: Indices) -> Floats:
        return self._read(volume.data[i, x], self.samples(i, x, self.axis.values))

    def level(self, volume: Volume, level: float) -> Floats:
        i, x = every_trace(volume)
        return self._read(volume.data, self.samples(i, x, level))[..., 0]

    def _read(self, traces: Floats, samples: Floats) -> Floats:
        amplitudes = resample(traces, samples)
        amplitudes[~self._inside(samples)] = np.nan
        return amplitudes

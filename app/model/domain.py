"""What the vertical axis of the views means: time or depth, or relative geologic time.

A *level* is a value on that axis. Traces are given by array indices (i, x) of any one shape, and
results add an axis to that shape.
"""

import math
from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from ...core.flatten.strata import Strata
from ...core.horizons.attributes import amplitude, hiatus
from ...core.horizons.levels import age_range
from ...core.horizons.probe import ages_at
from ...core.horizons.slider import Slider
from ...core.survey import Axis, Floats, Indices, Mask, Volume
from ...core.survey.sinc import resample

_STRIDES = 32  # to a record
_LONGEST = 3  # records that the axis may gain at either end
_AGE_AXES: WeakKeyDictionary[Strata, Axis] = WeakKeyDictionary()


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
    """The Wheeler domain, in which the horizons of `datum` are level and hiatuses are blank.

    Slices are warped as they are needed, so they follow the solver and cost no second volume.
    """

    def __init__(self, datum: Strata) -> None:
        super().__init__(datum.geometry.z)
        self.datum = datum
        self._slider = Slider(datum)
        self.axis = age_axis(datum)
        self.name = "Relative geologic time"
        self.slice_name = "Stratal slice"

    @property
    def label(self) -> str:
        return f"RGT ({self.axis.unit})"

    def samples(self, i: Indices, x: Indices, levels: ArrayLike) -> Floats:
        return self.datum.samples(i, x, levels)

    def levels(self, i: Indices, x: Indices, z: Floats) -> Floats:
        return ages_at(self.datum, i, x, self.z.index(z))

    def horizons(self, strata: Strata, i: Indices, x: Indices, ages: ArrayLike) -> Floats:
        if strata is not self.datum:
            return super().horizons(strata, i, x, ages)
        absent = np.isnan(self._recorded(strata, i, x, ages)) | self._missing(i, x, ages)
        return np.where(absent, np.nan, ages).astype("f4")

    def section(self, volume: Volume, i: Indices, x: Indices) -> Floats:
        samples = self.samples(i, x, self.axis.values)
        amplitudes = resample(volume.data[i, x], samples)
        amplitudes[~self._inside(samples) | self._missing(i, x, self.axis.values)] = np.nan
        return amplitudes

    def level(self, volume: Volume, level: float) -> Floats:
        return amplitude(volume, self._slider.surface(level))

    def _missing(self, i: Indices, x: Indices, levels: ArrayLike) -> Mask | bool:
        return hiatus(self.datum, i, x, levels)


class FlattenedOnHorizon(Flattened):
    """The domain in which one or two chosen horizons are level. `names` are theirs."""

    def __init__(self, datum: Strata, names: Sequence[str]) -> None:
        super().__init__(datum)
        self.name = f"Flattened on {' and '.join(names)}"
        self.slice_name = "Horizon slice" if len(names) == 1 else "Proportional slice"

    @property
    def label(self) -> str:
        return f"Flattened {Domain(self.z).label.lower()}"

    def level(self, volume: Volume, level: float) -> Floats:
        return amplitude(volume, self._slider.surface(level, hiatuses=False))

    def _missing(self, i: Indices, x: Indices, levels: ArrayLike) -> Mask | bool:
        return False


def age_axis(strata: Strata) -> Axis:
    """The record's own axis, extended to the RGT of beds that the first seed's trace lacks.

    It grows in long strides, so that it holds still while the solver iterates.
    """
    if strata not in _AGE_AXES:
        z = strata.geometry.z
        ends = z.index(age_range(strata))
        stride = math.ceil(z.count / _STRIDES)
        beyond = np.clip([-ends[0] - 0.5, ends[1] - z.count + 0.5], 0, _LONGEST * z.count)
        above, below = (stride * math.ceil(samples / stride) for samples in beyond)
        _AGE_AXES[strata] = Axis(float(z.value(-above)), z.step, above + z.count + below, z.unit)
    return _AGE_AXES[strata]

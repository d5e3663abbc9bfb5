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
from ...core.survey import Axis, Doubles, Floats, Indices, Mask, Volume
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

    def unstretched(self, level: float) -> float:
        """A level without any room that was made for thin beds, so that domains can be compared."""
        return level

    def stretched(self, level: float) -> float:
        """The inverse of `unstretched`."""
        return level

    def horizons(self, strata: Strata, i: Indices, x: Indices, ages: ArrayLike) -> Floats:
        """Levels (..., age) of horizons; NaN on dead traces, off the record and once ended."""
        return self.levels(i, x, self.z.value(self._recorded(strata, i, x, ages)).astype("f4"))

    def section(self, volume: Volume, i: Indices, x: Indices) -> Floats:
        """Amplitudes (trace, level) at every level of `axis`."""
        return volume.data[i, x]

    def level(self, volume: Volume, level: float) -> Floats:
        """Amplitudes (inline, crossline) at one level."""
        return np.array(volume.data[:, :, self.z.nearest(level)])

    def _recorded(self, strata: Strata, i: Indices, x: Indices, ages: ArrayLike) -> Floats:
        samples = strata.samples(i, x, ages)
        present = self._inside(samples) & strata.live[i, x][..., None]
        samples[~present | strata.ended(i, x, ages)] = np.nan
        return samples

    def _inside(self, samples: Floats) -> Mask:
        return (samples >= -0.5) & (samples <= self.z.count - 0.5)


class Flattened(Domain):
    """The Wheeler domain, in which the horizons of `datum` are level and hiatuses are blank.

    A level is an RGT of `datum.with_room`, so that beds which are thin at the seed are seen too.
    Slices are warped as they are needed, so they follow the solver and cost no second volume.
    """

    def __init__(self, datum: Strata) -> None:
        super().__init__(datum.geometry.z)
        self.datum = datum
        self._shown = self._spaced(datum)
        self._slider = Slider(self._shown)
        self.axis = age_axis(self._shown)
        self.name = "Relative geologic time"
        self.slice_name = "Stratal slice"

    @property
    def label(self) -> str:
        return f"{level_name(self.datum)} ({self.axis.unit})"

    def samples(self, i: Indices, x: Indices, levels: ArrayLike) -> Floats:
        return self._shown.samples(i, x, levels)

    def levels(self, i: Indices, x: Indices, z: Floats) -> Floats:
        return ages_at(self._shown, i, x, self.z.index(z))

    def unstretched(self, level: float) -> float:
        return float(same_horizons(level, self._shown, self.datum))

    def stretched(self, level: float) -> float:
        return float(same_horizons(level, self.datum, self._shown))

    def horizons(self, strata: Strata, i: Indices, x: Indices, ages: ArrayLike) -> Floats:
        if strata is not self.datum:
            return super().horizons(strata, i, x, ages)
        levels = same_horizons(ages, strata, self._shown)
        absent = np.isnan(self._recorded(strata, i, x, ages)) | self._missing(i, x, levels)
        return np.where(absent, np.nan, levels).astype("f4")

    def section(self, volume: Volume, i: Indices, x: Indices) -> Floats:
        samples = self.samples(i, x, self.axis.values)
        amplitudes = resample(volume.data[i, x], samples)
        amplitudes[~self._inside(samples) | self._missing(i, x, self.axis.values)] = np.nan
        return amplitudes

    def level(self, volume: Volume, level: float) -> Floats:
        return amplitude(volume, self._slider.surface(level))

    def _missing(self, i: Indices, x: Indices, levels: ArrayLike) -> Mask | bool:
        return hiatus(self._shown, i, x, levels)

    def _spaced(self, datum: Strata) -> Strata:
        return datum.with_room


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

    def _spaced(self, datum: Strata) -> Strata:
        return datum


def level_name(strata: Strata) -> str:
    """What to call the values of `strata.with_room`."""
    return "RGT" if strata.with_room is strata else "Stretched RGT"


def same_horizons(ages: ArrayLike, source: Strata, target: Strata) -> Doubles:
    """The RGT in `target` of some `ages` in `source`, which has the same stored horizons."""
    ages = np.asarray(ages, np.float64)
    return np.asarray(ages + np.interp(ages, source.levels, target.levels - source.levels))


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

"""Between the structural domain (time or depth) and the flattened one (RGT)."""

from dataclasses import replace

import numpy as np

from ..survey import SILENT, AnyVolume, Axis, Floats, Indices, Progress, StratalError, Volume
from ..survey.computed import Computed, Traces, by_trace, computed
from ..survey.sinc import resample
from .strata import AnyStrata


def flatten_volume(
    volume: AnyVolume, strata: AnyStrata, ages: Axis | None = None, *, progress: Progress = SILENT
) -> Volume:
    """The volume with RGT as its vertical axis; zero where a horizon is outside the record.

    volume: the seismic, or any other samples (inline, crossline, sample) on the same axes.
    strata: the horizons to flatten on.
    ages: the RGT of the result's samples, in the unit of the vertical axis. The default is the
        volume's vertical axis, which leaves the first seed's trace as it is.
    progress: follows the work, and can cancel it.
    """
    return computed(lazily_flattened(volume, strata, ages), progress)


def lazily_flattened(
    volume: AnyVolume, strata: AnyStrata, ages: Axis | None = None
) -> Volume[Computed]:
    """What `flatten_volume` gives, computed as it is indexed."""
    if volume.geometry.shape != strata.geometry.shape:
        raise StratalError("The volume and the horizons are on different grids.")
    ages = ages or volume.geometry.z
    values = ages.values
    return _warp(volume, ages, lambda i, x, samples: strata.samples(i, x, values[samples]))


def unflatten_volume(flat: Volume, strata: AnyStrata, *, progress: Progress = SILENT) -> Volume:
    """A flattened volume, back in time or depth; zero where its axis does not cover the RGT.

    flat: samples (inline, crossline, RGT), such as `flatten_volume` gives.
    strata: the horizons that it was flattened on. The result has their axes.
    progress: follows the work, and can cancel it.
    """
    if flat.live.shape != strata.live.shape:
        raise StratalError("The flattened volume and the horizons are on different grids.")
    ages = flat.geometry.z

    def positions(i: Indices, x: Indices, samples: Indices) -> Floats:
        return ages.index(strata.trace_ages(i, x, samples)).astype(np.float32)

    return computed(_warp(flat, strata.geometry.z, positions), progress)


def _warp(volume: AnyVolume, z: Axis, positions: Traces) -> Volume[Computed]:
    def traces(i: Indices, x: Indices, samples: Indices) -> Floats:
        return resample(volume.data[i, x], positions(i, x, samples))

    return by_trace(traces, replace(volume.geometry, z=z), volume.live)

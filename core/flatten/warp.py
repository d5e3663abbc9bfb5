"""Between the structural domain (time or depth) and the flattened one (RGT)."""

from dataclasses import replace

import numpy as np

from ..survey import SILENT, Axis, Floats, Indices, Progress, StratalError, Volume
from ..survey.computed import Traces, by_trace, computed
from ..survey.sinc import resample
from .strata import Strata


def flatten_volume(
    volume: Volume, strata: Strata, ages: Axis | None = None, *, progress: Progress = SILENT
) -> Volume:
    """The volume with RGT as its vertical axis; zero where a horizon is outside the record.

    `ages` defaults to the volume's own vertical axis, which leaves the first seed's trace as it is.
    """
    return computed(lazily_flattened(volume, strata, ages), progress)


def lazily_flattened(volume: Volume, strata: Strata, ages: Axis | None = None) -> Volume:
    """What `flatten_volume` gives, computed as it is indexed."""
    if volume.geometry.shape != strata.geometry.shape:
        raise StratalError("The volume and the horizons are on different grids.")
    ages = ages or volume.geometry.z
    values = ages.values
    return _warp(volume, ages, lambda i, x, samples: strata.samples(i, x, values[samples]))


def unflatten_volume(flat: Volume, strata: Strata, *, progress: Progress = SILENT) -> Volume:
    """Put a volume whose vertical axis is RGT back in time or depth."""
    if flat.live.shape != strata.live.shape:
        raise StratalError("The flattened volume and the horizons are on different grids.")
    ages = flat.geometry.z

    def positions(i: Indices, x: Indices, samples: Indices) -> Floats:
        return ages.index(strata.trace_ages(i, x, samples)).astype(np.float32)

    return computed(_warp(flat, strata.geometry.z, positions), progress)


def _warp(volume: Volume, z: Axis, positions: Traces) -> Volume:
    def traces(i: Indices, x: Indices, samples: Indices) -> Floats:
        return resample(volume.data[i, x], positions(i, x, samples))

    return by_trace(traces, replace(volume.geometry, z=z), volume.live)

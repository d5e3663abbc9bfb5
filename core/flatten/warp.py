"""Between the structural domain (time or depth) and the flattened one (RGT)."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..survey import SILENT, Axis, Floats, Indices, Progress, StratalError, Volume
from ..survey.cells import by_trace
from ..survey.sinc import resample
from .strata import Strata


def flatten_volume(
    volume: Volume, strata: Strata, ages: Axis | None = None, *, progress: Progress = SILENT
) -> Volume:
    """The volume with RGT as its vertical axis; zero where a horizon is outside the record.

    `ages` defaults to the volume's own vertical axis, which leaves the first seed's trace as it is.
    """
    if volume.geometry.shape != strata.geometry.shape:
        raise StratalError("The volume and the horizons are on different grids.")
    ages = ages or volume.geometry.z
    values = ages.values
    return _warp(volume, ages, lambda i, x: strata.samples(i, x, values), progress)


def unflatten_volume(flat: Volume, strata: Strata, *, progress: Progress = SILENT) -> Volume:
    """Put a volume whose vertical axis is RGT back in time or depth."""
    if flat.live.shape != strata.live.shape:
        raise StratalError("The flattened volume and the horizons are on different grids.")
    ages = flat.geometry.z

    def positions(i: Indices, x: Indices) -> Floats:
        return ages.index(strata.trace_ages(i, x)).astype(np.float32)

    return _warp(flat, strata.geometry.z, positions, progress)


def _warp(
    volume: Volume, z: Axis, positions: Callable[[Indices, Indices], Floats], progress: Progress
) -> Volume:
    geometry = replace(volume.geometry, z=z)
    data = by_trace(
        lambda i, x: resample(volume.data[i, x], positions(i, x)), geometry.shape, progress
    )
    return Volume(data, geometry, volume.live)

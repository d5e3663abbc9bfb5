"""Maps along a horizon. Each is (inline, crossline), and NaN where the horizon is."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..flatten.strata import Strata
from ..survey import Axis, Floats, Mask, Volume, map_blocks
from ..survey.kernels import kernel
from .windows import windows_along

HIATUS_THINNING = 3.0
_TRACES_PER_BLOCK = 32_768


def amplitude(volume: Volume, z: Floats, *, window: float = 0.0) -> Floats:
    """The amplitude at a map of time or depth or, given a `window`, the RMS around it.

    `window` is a full length in the vertical unit. A sample counts by the share of it inside.
    """
    axis = volume.geometry.z
    if window > 0:
        data = volume.data.reshape(-1, axis.count)
        centres = axis.index(z).astype(np.float32).ravel()
        values = np.empty(z.shape, np.float32)
        flat, half = values.ravel(), window / axis.step / 2
        map_blocks(
            lambda a, b: _rms(data[a:b], centres[a:b], half, flat[a:b]), z.size, _TRACES_PER_BLOCK
        )
    else:
        values = windows_along(volume, z, [0])[..., 0]
    values[~(_recorded(axis, z) & volume.live)] = np.nan
    return values


def isochore(top: Floats, base: Floats) -> Floats:
    """The vertical thickness between two horizons given in either order; negative if they cross."""
    thickness = base - top
    return -thickness if (thickness < 0).sum() > (thickness > 0).sum() else thickness


def thinning_rate(strata: Strata, age: float, *, window: float = 0.0) -> Floats:
    """How many times thinner the beds around a horizon are than at the first seed.

    This is the vertical derivative of RGT, over a `window` of RGT that is at least four samples.
    """
    span = max(window, 4 * strata.geometry.z.step)
    i, x = np.indices(strata.live.shape)
    rate = _thinning(strata, i, x, age, span)[..., 0]
    rate[np.isnan(strata.horizon(age))] = np.nan
    return rate


def hiatus(strata: Strata, i: ArrayLike, x: ArrayLike, ages: ArrayLike) -> Mask:
    """Where (..., age) the traces with array indices (i, x) have next to no rock of an age.

    The Wheeler view leaves these places blank, where it would smear one sample over many ages.
    """
    return _thinning(strata, i, x, ages, 2 * strata.geometry.z.step) > HIATUS_THINNING


def _recorded(axis: Axis, z: Floats) -> Mask:
    """`axis.covers`, without the cost of double precision."""
    return (z >= axis.first - axis.step / 2) & (z <= axis.last + axis.step / 2)


def _thinning(strata: Strata, i: ArrayLike, x: ArrayLike, ages: ArrayLike, span: float) -> Floats:
    middles = np.atleast_1d(np.asarray(ages, np.float64))
    edges = strata.samples(i, x, np.r_[middles - span / 2, middles + span / 2])
    top, base = np.split(edges, 2, axis=-1)
    return np.asarray(span / strata.geometry.z.step / np.maximum(base - top, 1e-3), np.float32)


@kernel
def _rms(traces: Floats, centres: Floats, half: float, out: Floats) -> None:
    last = traces.shape[1] - 1
    for n in range(centres.size):
        power = length = 0.0
        if -0.5 <= centres[n] <= last + 0.5:
            top, base = max(centres[n] - half, -0.5), min(centres[n] + half, last + 0.5)
            for t in range(math.floor(top + 0.5), min(math.floor(base + 0.5), last) + 1):
                share = min(base, t + 0.5) - max(top, t - 0.5)
                power += share * traces[n, t] * traces[n, t]
                length += share
        out[n] = math.sqrt(power / length) if length > 0 else 0.0

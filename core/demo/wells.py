"""The demo's three wells. Their logs match its reflections; their checkshots are a little out."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ..survey import Doubles
from ..wells.logs import Log
from ..wells.path import WellPath, minimum_curvature
from ..wells.time_depth import TimeDepth
from ..wells.well import Top, Well
from .geology import CHANNEL_AGE, SHAPE, UNCONFORMITY_AGE, channel_map, layers
from .survey import GEOMETRY, reflections

_DATUM = 28.0  # metres
_FINE = 16  # levels to a sample
_MARKERS = {"Upper Shale": 121.0, "Channel Sand": CHANNEL_AGE, "Lower Marl": 205.0}


class _Site(NamedTuple):
    name: str
    i: int  # the array indices of the trace that it is logged on
    x: int
    shift: float  # ms by which the seismic is later than the checkshots
    drift: float  # ms by which that swells half way down
    offset: float = 0.0  # degrees of a bend above the record, in a well that is drilled from afar


_SITES = (
    _Site("Alder-1", 45, 21, shift=8, drift=0),
    _Site("Birch-2", 75, 120, shift=6, drift=7),
    _Site("Cedar-3", 104, 194, shift=-5, drift=0, offset=35),
)


def demo_wells() -> tuple[Well, ...]:
    """The same on every call, and not yet tied."""
    return tuple(map(_well, _SITES))


def _well(site: _Site) -> Well:
    samples = np.arange(-GEOMETRY.z.first / GEOMETRY.z.step * _FINE, SHAPE[2] * _FINE) / _FINE
    twt, beds = GEOMETRY.z.value(samples), _log_impedance(site, samples)
    velocity = (1650 + 0.62 * twt) * np.exp(0.7 * beds)
    tvdss = np.r_[0, np.cumsum(velocity[1:] * np.diff(twt) / 2000)]
    path = _path(site, tvdss[-1])
    md, logged = path.md_at(tvdss), samples >= 2
    sand = np.exp(-(((samples - _sample(site, CHANNEL_AGE) - 2) / 2) ** 4))
    curves = {
        ("GR", "API"): 80 + 150 * beds - 35 * sand * channel_map()[site.i, site.x],
        ("DT", "us/m"): 1e6 / velocity,
        ("RHOB", "g/cm3"): (2.0 + twt / 5000) * np.exp(0.3 * beds),
    }
    logs = tuple(Log(*key, md[logged], values[logged]) for key, values in curves.items())
    error = site.shift + site.drift * np.exp(-(((twt - 1250) / 160) ** 2))
    levels = np.arange(400, tvdss[-1], 100)
    checkshots = TimeDepth(np.r_[0, levels], np.r_[0, np.interp(levels, tvdss, twt - error)])
    cover = np.interp(UNCONFORMITY_AGE, layers(site.i).cover[site.x], np.arange(SHAPE[2]))
    markers = {"Unconformity": cover} | {name: _sample(site, age) for name, age in _MARKERS.items()}
    tops = tuple(
        Top(name, round(float(np.interp(at, samples, md)), 1)) for name, at in markers.items()
    )
    return Well(site.name, path, checkshots, logs, tops)


def _sample(site: _Site, age: float) -> float:
    return float(np.interp(age, layers(site.i).basement[site.x], np.arange(SHAPE[2])))


def _log_impedance(site: _Site, samples: Doubles) -> Doubles:
    """Its departure from the trend: a step at each reflection, less what the seismic cannot see."""
    at, strengths = reflections(site.i, site.x)
    steps = 0.05 * np.r_[0, np.cumsum(strengths)][np.searchsorted(at, samples)]
    steps = ndimage.gaussian_filter1d(steps, 2)
    return np.asarray(steps - ndimage.gaussian_filter1d(steps, 12 * _FINE))


def _path(site: _Site, depth: float) -> WellPath:
    """Vertical, or S-shaped above the record, and ending on the site's trace."""
    stations = np.array([0, 100, 400, 700, depth + _DATUM + 45])
    md, offsets = minimum_curvature(stations, np.r_[0, 0, site.offset, 0, 0], np.full(5, 60.0))
    x, y = GEOMETRY.to_map(GEOMETRY.inlines.value(site.i), GEOMETRY.crosslines.value(site.x))
    east, north, down = (offsets - offsets[-1] * [1, 1, 0]).T
    return WellPath(md, x + east, y + north, down - _DATUM)

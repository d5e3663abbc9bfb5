"""A small layered survey whose horizons are known exactly."""

from typing import NamedTuple

import numpy as np

from stratal.core.flatten.strata import Strata
from stratal.core.horizons.horizon import Horizon
from stratal.core.survey import Axis, Volume

from .horizons import survey

CYCLE = 9.0  # samples
REFLECTORS = {30: 3.0, 64: -2.5, 96: 2.0}  # sample at zero relief: amplitude


class Layered(NamedTuple):
    volume: Volume
    relief: np.ndarray  # samples

    def strata(self, error=0.0):
        """The true horizons or, with a map of `error` in samples, wrongly tracked ones."""
        positions = (self.relief + error)[..., None] + np.arange(-20, 150, 2)
        ages = Axis(-80, 8, positions.shape[2], "ms")
        return Strata(positions.astype(np.float32), ages, self.volume.geometry, self.volume.live)

    def horizon(self, sample, name="H"):
        """The true horizon or, given a map of samples, picks that stray from it."""
        return Horizon(name, np.float32(4 * (self.relief + sample)), self.volume.geometry)


def layered(shape=(48, 64), throw=0.0, noise=0.2, clutter=0.5, seed=0):
    """Folded layers, with a vertical fault before the middle crossline."""
    rng = np.random.default_rng(seed)
    i, x = np.indices(shape)
    relief = 4 * np.sin(i / 15) + 3 * np.cos(x / 12) + throw * (x >= shape[1] // 2)
    ages = np.arange(-40, 170, 0.25)
    series = clutter * rng.laplace(size=ages.size) * (rng.random(ages.size) < 0.05)
    for age, size in REFLECTORS.items():
        series[ages == age] = size
    phase = (np.pi * np.arange(-20, 20.1, 0.25) / CYCLE) ** 2
    trace = np.convolve(series, (1 - 2 * phase) * np.exp(-phase), "same")
    data = np.interp(np.arange(128) - relief[..., None], ages, trace)
    data += noise * rng.standard_normal(data.shape)
    geometry = survey(shape=shape, samples=128)
    return Layered(Volume.from_array(data, geometry), relief)

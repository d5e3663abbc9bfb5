"""Surveys with unconformities whose true surfaces are known."""

from typing import NamedTuple

import numpy as np

from stratal.core import Horizon, Unconformity

from . import geology
from .cases import basins, score


class Valley(NamedTuple):
    case: geology.Case
    floor: np.ndarray  # the erosion surface (inline, crossline), in samples


def valley(shape, seed=0):
    """A valley, a quarter of the record deep, cut into folded beds and filled with level ones."""
    ni, nx, nt = shape
    i, x, t = np.ogrid[:ni, :nx, :nt]
    floor = nt * (0.33 + 0.25 * np.exp(-(((x - nx / 2 - 0.3 * i) / (0.2 * nx)) ** 4)))
    older = geology.make(shape, seed).age + nt
    age = np.where(t < floor, t, older).astype(np.float32)
    image = geology._image(np.random.default_rng(seed), age, 0.3)
    case = geology.Case(image, age, np.abs(t - floor) > 6, np.ones(shape, np.float32))
    return Valley(case, floor[..., 0].astype(np.float32))


def clinoform_bounds(case):
    """The top and the base of the clinoforms of `basins.make`."""
    geometry = case.volume.geometry
    ages = {"Top": 0.3 * geometry.z.count, "Base": 1.1 * geometry.z.count}
    times = {name: geometry.z.value(score.surface(case.age, age)) for name, age in ages.items()}
    return tuple(Unconformity(Horizon(name, np.float32(z), geometry)) for name, z in times.items())


def within_two(strata, case):
    """The score of the basins."""
    return basins.score(strata.rgt().data, case.age, case.scored)

"""One horizon after another, quickly enough for a slider."""

from functools import lru_cache, partial

import numpy as np

from ..flatten.strata import Strata
from ..survey import Floats
from .attributes import HIATUS_THINNING

_REMEMBERED = 8


class Slider:
    """Blends the stack's stored horizons, and remembers the last few that it has read.

    The stack is stored trace by trace, so reading one across the survey waits for memory at each.
    """

    def __init__(self, strata: Strata) -> None:
        self.strata = strata
        self._stored = lru_cache(_REMEMBERED)(partial(_stored, strata))

    def surface(self, age: float, *, hiatuses: bool = True) -> Floats:
        """Time or depth (inline, crossline) at one RGT.

        It is NaN on dead traces, off the record and, with `hiatuses`, where `hiatus` has one.
        """
        z, samples = self.strata.geometry.z, self._samples(age)
        present = self.strata.live & (samples >= -0.5) & (samples <= z.count - 0.5)
        if hiatuses:
            thickness = self._samples(age + z.step) - self._samples(age - z.step)
            present &= HIATUS_THINNING * thickness >= 2
        surface = np.float32(z.first) + np.float32(z.step) * samples
        surface[~present] = np.nan
        return surface

    def _samples(self, age: float) -> Floats:
        levels = self.strata.levels
        inside = float(np.clip(age, levels[0], levels[-1]))
        k = int(np.clip(np.searchsorted(levels, inside), 1, levels.size - 1))
        top, base = self._stored(k - 1), self._stored(k)
        share = (inside - levels[k - 1]) / (levels[k] - levels[k - 1])
        beyond = (age - inside) / self.strata.geometry.z.step
        return top + np.float32(share) * (base - top) + np.float32(beyond)


def _stored(strata: Strata, k: int) -> Floats:
    i, x = np.indices(strata.live.shape)
    return strata.samples(i, x, strata.levels[k])[..., 0]

"""A horizon of the demo survey with a picker's usual mistakes, on which to try the check."""

import numpy as np

from ..horizons.horizon import Horizon
from .geology import SHAPE, layers
from .survey import GEOMETRY

AGE = 121.0  # a strong peak
LOOP = 8  # samples in a cycle


def flawed_picks() -> Horizon:
    """A true horizon, but for two loop skips, a line that is picked too deep, and three spikes."""
    samples = np.arange(SHAPE[2])
    z = np.array(
        [[np.interp(AGE, ages, samples) for ages in layers(i).basement] for i in range(SHAPE[0])]
    )
    i, x = np.indices(z.shape)
    z[np.hypot((i - 75) / 16, (x - 118) / 22) < 1] += LOOP
    z[np.hypot((i - 24) / 9, (x - 84) / 12) < 1] -= LOOP
    z[128] += LOOP
    z[(40, 102, 110), (140, 20, 96)] += 14, -12, 16
    return Horizon("Flawed picks", GEOMETRY.z.value(z).astype(np.float32), GEOMETRY)

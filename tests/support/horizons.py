"""Small surveys and horizons for the tests of horizon files."""

import numpy as np

from stratal.core.horizons.horizon import Horizon
from stratal.core.survey import Axis, Geometry, MapTransform


def survey(degrees=23.0, handed=1, bins=(25.0, 12.5), shape=(14, 19), samples=500):
    along = np.exp(1j * np.radians(degrees))
    per_inline, per_crossline = 1j * handed * along * bins[0] / 2, along * bins[1]
    transform = MapTransform(
        (600_000, 6_000_000),
        (per_inline.real, per_inline.imag),
        (per_crossline.real, per_crossline.imag),
    )
    return Geometry(
        Axis(100, 2, shape[0]), Axis(2001, 1, shape[1]), Axis(0, 4, samples, "ms"), transform
    )


def dipping_horizon(geometry, name="Top Chalk"):
    """A plane that dips both ways, with a hole."""
    i, x = np.indices(geometry.shape[:2])
    z = (800.37 + 3.1 * i - 1.3 * x).astype(np.float32)
    z[3:6, 4:9] = np.nan
    return Horizon(name, z, geometry)

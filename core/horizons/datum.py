"""Flattening on chosen horizons. The results serve wherever tracked `Strata` do."""

import numpy as np

from ..flatten.strata import Strata
from ..survey import Axis, Floats, Mask, StratalError
from .horizon import Horizon
from .spread import spread

_THINNEST = 0.01  # samples: the horizons of `Strata` may not touch


def flatten_on(horizon: Horizon, live: Mask) -> Strata:
    """Shift each trace so that the horizon lies level, at its median. Gaps are bridged."""
    z = horizon.geometry.z
    samples = _samples(horizon)
    ages = Axis(float(np.nanmedian(horizon.z)), z.step, 2, z.unit)
    return Strata(np.stack([samples, samples + 1], axis=-1), ages, horizon.geometry, live)


def flatten_between(first: Horizon, second: Horizon, live: Mask) -> Strata:
    """Stretch each trace so that both horizons lie level, with proportional slices between.

    They may be given in either order. Above and below them, traces are only shifted.
    """
    z = first.geometry.z
    top, base = sorted((_samples(first), _samples(second)), key=lambda a: float(np.median(a)))
    thickness = float(np.median(base - top))
    if thickness < 0.5:
        raise StratalError(
            f"{first.name} and {second.name} lie on each other; choose two different horizons."
        )
    ages = Axis(float(z.value(np.median(top))), thickness * z.step, 2, z.unit)
    positions = np.stack([top, np.maximum(base, top + _THINNEST)], axis=-1)
    return Strata(positions, ages, first.geometry, live)


def _samples(horizon: Horizon) -> Floats:
    if not np.isfinite(horizon.z).any():
        raise StratalError(f"{horizon.name} has no picks; choose another horizon.")
    return spread(horizon.geometry.z.index(horizon.z).astype(np.float32))

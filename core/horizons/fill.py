"""Carrying picks across their gaps, in the shape of the tracked horizons."""

from dataclasses import replace

import numpy as np

from ..flatten.strata import AnyStrata, Strata
from ..survey import Floats, Mask, StratalError
from .horizon import Horizon
from .spread import spread

_PROBES = 1000


def nearest_surface(horizon: Horizon, strata: AnyStrata) -> Floats:
    """Fractional samples (inline, crossline) of the tracked horizon of the picks' median RGT."""
    rows, columns = np.indices(strata.live.shape)
    return strata.samples(rows, columns, _median_age(horizon, strata))[..., 0]


def where_ended(horizon: Horizon, strata: Strata) -> Mask:
    """The traces on which that tracked horizon has ended against a declared unconformity."""
    if not strata.unconformities:
        return np.zeros(strata.live.shape, bool)
    rows, columns = np.indices(strata.live.shape)
    return strata.ended(rows, columns, _median_age(horizon, strata))[..., 0]


def _median_age(horizon: Horizon, strata: AnyStrata) -> float:
    i, x = np.nonzero(np.isfinite(horizon.z) & strata.live)
    if not i.size:
        raise StratalError(
            f"{horizon.name} has no pick on a live trace; check that it belongs to this survey."
        )
    probes = np.random.default_rng(0).choice(i.size, min(i.size, _PROBES), replace=False)
    i, x = i[probes], x[probes]
    z = strata.geometry.z
    traces = zip(horizon.z[i, x], strata.trace_ages(i, x), strict=True)
    return float(np.median([np.interp(pick, z.values, ages) for pick, ages in traces]))


def fill_horizon(horizon: Horizon, strata: Strata) -> Horizon:
    """The horizon on every live trace. Picks stay as they are, and the rest follows the RGT.

    The picks' misfit to the RGT is spread between them, so the filling meets them without a step.
    No gap is filled where the horizon has ended against an unconformity.
    """
    z = horizon.geometry.z
    surface = z.value(nearest_surface(horizon, strata)).astype(np.float32)
    filled = surface + spread(np.where(strata.live, horizon.z - surface, np.float32(np.nan)))
    filled[~(strata.live & (filled >= z.first) & (filled <= z.last))] = np.nan
    filled[where_ended(horizon, strata)] = np.nan
    return replace(horizon, z=np.where(np.isfinite(horizon.z), horizon.z, filled))

"""Which of a survey's horizons to show when nobody has chosen any."""

import numpy as np

from ..flatten.strata import AnyStrata
from ..survey import Doubles

_PROBES = 400
_LEAST_COVER = 0.6


def spread_ages(strata: AnyStrata, count: int) -> Doubles:
    """The rising RGT values of `count` horizons, evenly spread over the record.

    They come from the range of ages whose horizons stay inside the record on most of the live
    traces or, where dips are so steep that none does, on nearly as many as any horizon.
    """
    ends = _end_ages(strata, _PROBES)
    ages = np.linspace(ends.min(), ends.max(), 1024)
    cover = ((ends[:, :1] <= ages) & (ages <= ends[:, 1:])).mean(axis=0)
    wide = ages[cover >= _LEAST_COVER * cover.max()]
    return np.linspace(float(wide[0]), float(wide[-1]), count + 2)[1:-1]


def age_range(strata: AnyStrata) -> tuple[float, float]:
    """The RGT of the youngest and the oldest samples, on a few thousand live traces."""
    ends = _end_ages(strata, 5 * _PROBES)
    return float(ends.min()), float(ends.max())


def _end_ages(strata: AnyStrata, count: int) -> Doubles:
    """The RGT (trace, 2) at the top and the bottom of the record, on some live traces."""
    live = np.flatnonzero(strata.live) if strata.live.any() else np.arange(strata.live.size)
    probes = np.random.default_rng(0).choice(live, min(count, live.size), replace=False)
    i, x = np.divmod(probes, strata.live.shape[1])
    return strata.trace_ages(i, x, [0, strata.geometry.z.count - 1]).astype(np.float64)

"""Which of a survey's horizons to show when nobody has chosen any."""

import numpy as np

from ..flatten.strata import Strata
from ..survey import Doubles

_PROBES = 400
_LEAST_COVER = 0.6


def spread_ages(strata: Strata, count: int) -> Doubles:
    """The rising RGT values of `count` horizons, evenly spread over the record.

    They come from the range of ages whose horizons stay inside the record on most of the live
    traces or, where dips are so steep that none does, on nearly as many as any horizon.
    """
    z = strata.geometry.z
    live = np.flatnonzero(strata.live) if strata.live.any() else np.arange(strata.live.size)
    probes = np.random.default_rng(0).choice(live, min(_PROBES, live.size), replace=False)
    i, x = np.divmod(probes, strata.live.shape[1])
    ends = strata.trace_ages(i, x, [0, z.count - 1]).astype(np.float64)
    ages = np.linspace(ends.min(), ends.max(), 1024)
    cover = ((ends[:, :1] <= ages) & (ages <= ends[:, 1:])).mean(axis=0)
    wide = ages[cover >= _LEAST_COVER * cover.max()]
    return np.linspace(float(wide[0]), float(wide[-1]), count + 2)[1:-1]

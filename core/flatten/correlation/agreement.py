"""How many of the far correlations the horizons honour.

A pair agrees by exp(-(residual / AGREEMENT)^2), with the residual in periods, and counts for less
if its match was worthless. Pairs disagree where the correlation is ambiguous, since they then
choose different cycles, and where a loop does not close, since no horizon can honour them all.
"""

from typing import Generic, NamedTuple

import numpy as np

from ...large.steps import tiled
from ...survey import SILENT, Floats
from ...survey.lazy import FloatsT, MaybeLazy
from ...survey.smoothing import smooth
from .. import tuning
from ..constraints.far_correlation import far_constraints
from .pairs import LEAST_WEIGHT, Correlations

_WORTHLESS = 2 * LEAST_WEIGHT
_UNCLEAR = 0.03  # clarity
_PACKAGE = 1.5, 0.0, 0.0  # horizons
_PRIOR = 0.1  # pairs that are taken to agree, which decide only where there are no others


class Agreement(NamedTuple, Generic[FloatsT]):
    """The mean agreement, from 0 to 1, as arrays (horizon, inline pilot, crossline pilot).

    `pilots` is over the pairs that end at a pilot. `between`, one for each axis, is over those that
    cross from it to the next pilot, with weights of 1 / span. `clarity` is the mean weight of a
    pilot's shortest pairs, which is high on strong and continuous reflections.
    """

    pilots: FloatsT
    between: tuple[FloatsT, FloatsT]
    clarity: FloatsT


@tiled(
    inline_axes=1,
    stride=1,
    copies=lambda pairs, **_: 4 * len(pairs.spans) + 16,
    halo=lambda pairs, **_: max(pairs.spans) + 1,
    returns=Agreement[MaybeLazy],
)
def measure_agreement(horizons: Floats, pairs: Correlations, period: float) -> Agreement:
    """For `horizons` on the pilots, in coarse samples like `period`."""
    asked = far_constraints(horizons, pairs, None, np.inf, False, SILENT)
    shortest = asked.weight[:, 0]
    clarity = shortest.sum(axis=1) + np.roll(shortest[:, 0], 1, 1) + np.roll(shortest[:, 1], 1, 2)
    clarity /= 2 * max(sum(count > 1 for count in horizons.shape[1:]), 1)
    clarity = smooth(clarity, _PACKAGE)
    clear = clarity / (clarity + np.float32(_UNCLEAR))
    at_pilots = np.zeros((2, *horizons.shape), np.float32)  # the sum, and the count
    between = np.zeros((2, *at_pilots.shape), np.float32)
    for n, axis in np.ndindex(len(pairs.spans), 2):
        span, weight = pairs.spans[n], asked.weight[:, n, axis]
        agrees = np.exp(-np.square(asked.residual[:, n, axis] / (tuning.AGREEMENT * period)))
        votes = np.array([agrees * (weight / _WORTHLESS).clip(0, 1), weight > 0], np.float32)
        # Noise at one end of a pair casts no doubt on the other end.
        at_pilots += votes * np.roll(clear, -span, axis + 1) ** 2
        at_pilots += np.roll(votes * clear**2, span, axis + 2)
        for step in range(span):
            between[axis] += np.roll(votes, step, axis + 2) / np.float32(span)
    return Agreement(_mean(at_pilots), (_mean(between[0]), _mean(between[1])), clarity)


def _mean(votes: Floats) -> Floats:
    total, count = (smooth(part, _PACKAGE) + np.float32(_PRIOR) for part in votes)
    return np.asarray(total / count)

"""Where beds end: the unconformities that the horizons suggest, and packages of clinoforms.

The solver keeps every horizon on every trace, so a bed that ends shows as one that is condensed:
far thinner than it is elsewhere. Going down the horizons, the share of the survey over which the
beds are condensed jumps up at a surface of truncation or toplap, and falls at one of onlap or
downlap. Between the two lie clinoforms.
"""

from enum import StrEnum
from typing import NamedTuple

import numpy as np
from scipy import ndimage, signal

from ...survey import Doubles, Floats, Point
from .. import tuning
from ..strata import AnyStrata
from ..surfaces import SPACING, sampled_cells

_BED = 3  # horizons over which a thickness is measured
_SIDE = 4  # horizons above and below a surface that are compared
_ABRUPT = 0.55  # of the largest share nearby, by which the share must jump
_MOST_PROPOSALS = 8


class Termination(StrEnum):
    """Which beds end against a surface: those below it, or those above."""

    BELOW = "truncation or toplap"
    ABOVE = "onlap or downlap"


class Proposal(NamedTuple):
    """A surface that may be an unconformity.

    age: the RGT of the nearest horizon that is whole, and whose shape it has.
    shift: how far it lies below that horizon, in the vertical unit.
    termination: which beds end against it.
    share: the part of the survey, from 0 to 1, over which they are missing.
    point: a place on it where they end.
    """

    age: float
    shift: float
    termination: Termination
    share: float
    point: Point

    def surface(self, strata: AnyStrata) -> Floats:
        """Its time or depth (inline, crossline), given the `strata` that it was found in."""
        z = strata.horizon(self.age) + np.float32(self.shift)
        return np.where(strata.geometry.z.covers(z), z, np.float32(np.nan))


def _condensed(some: Floats, samples: int) -> np.ndarray:
    """Whether the bed around each of the (horizon, trace) is in the record and condensed."""
    reach = _BED // 2, _BED - _BED // 2
    padded = np.pad(some, (reach, (0, 0)), constant_values=np.nan)
    top, base = padded[:-_BED], padded[_BED:]
    full = np.quantile(base - top, 0.9, axis=1, keepdims=True)
    return np.asarray((base - top < tuning.CONDENSED * full) & (top > 0) & (base < samples))


def find_clinoforms(
    some: Floats, samples: int, period: float, progradation: float
) -> list[tuple[int, int]]:
    """The first and last horizon of each thick package whose beds follow one another sideways.

    `some` is the solver's horizons on some of its cells: (horizon, cell), in coarse `samples`. The
    beds' full thicknesses must add up to `progradation` times the package's.
    """
    shares, found = _condensed(some, samples).mean(axis=1), []
    # Where foresets are dim the solver cuts across them, and few of its beds there are condensed.
    for (run,) in ndimage.find_objects(ndimage.label(shares > tuning.ENDING / 4)[0]):
        ending = run.start + np.flatnonzero(shares[run] > tuning.ENDING)
        if not ending.size:
            continue
        first, last = max(int(ending[0]) - 1, 0), min(int(ending[-1]) + 1, len(some) - 1)
        thickness = float(np.quantile(some[last] - some[first], 0.9))
        stacked = SPACING * (last - first)  # if each bed had its full thickness on one trace
        if tuning.THINNEST_CLINOFORMS * period < thickness < stacked / progradation:
            found.append((first, last))
    return found


def propose_unconformities(strata: AnyStrata) -> tuple[Proposal, ...]:
    """The most extensive first, without those that are unconformities already."""
    i, x = sampled_cells(strata.live)
    some = strata.samples(i, x, strata.levels).T
    condensed = _condensed(some, strata.geometry.z.count)
    shares = condensed.mean(axis=1)
    jumps = _jumps(shares)
    # Away from an unconformity the beds return one by one, which is no second surface.
    least = np.maximum(tuning.ENDING, _ABRUPT * ndimage.maximum_filter1d(shares, 6 * _SIDE + 1))
    for level in strata.unconformities:
        least[max(level - 2 * _SIDE, 0) : level + 2 * _SIDE + 1] = np.inf
    geometry, found = strata.geometry, []
    for sign, termination in (1, Termination.BELOW), (-1, Termination.ABOVE):
        for peak in signal.find_peaks(sign * jumps, least, distance=2 * _SIDE)[0].tolist():
            whole, inner = np.clip([peak - sign, peak + sign * _SIDE], 0, len(some) - 1)
            ended = condensed[max(peak - _SIDE, 0) : peak + _SIDE + 1].sum(axis=0)
            places = np.flatnonzero(ended == ended.max())
            # The beds that have ended are drawn into a sheaf, and the surface lies within that.
            shift, n = (
                np.median(some[inner, places] - some[whole, places]),
                places[places.size // 2],
            )
            axes = geometry.inlines, geometry.crosslines, geometry.z
            at = zip(axes, (i[n], x[n], some[whole, n] + shift), strict=True)
            point = Point(*(float(axis.value(index)) for axis, index in at))
            where = float(strata.levels[whole]), float(shift * geometry.z.step)
            found.append(Proposal(*where, termination, float(abs(jumps[peak])), point))
    return tuple(sorted(found, key=lambda proposal: -proposal.share)[:_MOST_PROPOSALS])


def _jumps(shares: Doubles) -> Doubles:
    """The mean over the beds just below each horizon, less that over those just above."""
    taps = np.repeat([-1 / _SIDE, 1 / _SIDE], _SIDE)
    return np.asarray(ndimage.correlate1d(shares, taps, mode="constant"))

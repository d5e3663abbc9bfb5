"""What a trace's header says of its samples: dead, auxiliary, or scaled by a power of two."""

from dataclasses import dataclass

import numpy as np

from ...survey import Floats, Mask
from ..scan import Numbers
from .headers import DEAD, DUMMY, TRACE_KIND, WEIGHTING, Headers

AUXILIARY = *range(4, 11), *range(18, 22)  # time breaks, sweeps, signatures and the like
_CODES = range(-1, 42)  # those that revision 2 defines
_MAX_WEIGHTING = 64  # more would leave nothing of a 4-byte float


@dataclass(frozen=True)
class Gains:
    """Whether a file's dead traces are read as zero, and whether its traces are weighted."""

    masks_dead: bool = False
    is_weighted: bool = False

    def __bool__(self) -> bool:
        return self.masks_dead or self.is_weighted

    def of(self, headers: Headers) -> Floats:
        """The factor for each trace's samples: 0 if it is dead, and otherwise 2^-weighting."""
        gains = np.ones(len(headers), np.float32)
        if self.is_weighted:
            exponents = headers.narrow(WEIGHTING).clip(-_MAX_WEIGHTING, _MAX_WEIGHTING)
            gains = np.ldexp(gains, -exponents)
        if self.masks_dead:
            gains[is_dead(headers.narrow(TRACE_KIND))] = 0
        return gains


def find_gains(kinds: Numbers, weightings: Numbers, used: Mask, warnings: list[str]) -> Gains:
    """From bytes 29 and 169 of every trace. Values that cannot be such codes are ignored."""
    masks_dead = _are_codes(kinds) and bool((is_dead(kinds) & used).any())
    if masks_dead and not (used & ~is_dead(kinds)).any():
        warnings.append("Every trace is marked as dead at byte 29, so that mark is ignored.")
        masks_dead = False
    low, high = 0, 0
    if weightings.any():
        low, high = int(weightings[used].min()), int(weightings[used].max())
    is_weighted = 0 < max(-low, high) <= _MAX_WEIGHTING
    if is_weighted and low < high:
        warnings.append(
            f"The traces are scaled by their weighting at byte 169, from 2^{-high} to 2^{-low}."
        )
    return Gains(masks_dead, is_weighted)


def gained(samples: Numbers, gains: Floats) -> Numbers:
    """Samples times gains that broadcast to them. A gain of 0 also clears NaN."""
    if (gains == 1).all():
        return samples
    with np.errstate(all="ignore"):
        return np.where(gains == 0, 0, samples * gains)


def is_dead(kinds: Numbers) -> Mask:
    """Which trace codes say that a trace holds its place and no data."""
    return np.asarray((kinds == DEAD) | (kinds == DUMMY))


def auxiliary(kinds: Numbers) -> Mask:
    """Which traces are not seismic; none, if their codes would leave nothing or are junk."""
    if kinds.max() < min(AUXILIARY):
        return np.zeros(len(kinds), bool)
    found = np.isin(kinds, AUXILIARY)
    return found & (_are_codes(kinds) and bool(found.mean() <= 0.75))


def _are_codes(kinds: Numbers) -> bool:
    """Some programs keep a counter or a line number at byte 29."""
    some = kinds[:: 1 + len(kinds) // 100_000]
    is_code = (some >= _CODES.start) & (some < _CODES.stop)
    distinct, counts = np.unique(some, return_counts=True)
    is_counter = len(distinct) > 3 and counts.max() < 0.4 * len(some)
    return bool(is_code.mean() > 0.9) and not is_counter

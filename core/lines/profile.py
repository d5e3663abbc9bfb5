"""One line's horizons as it was solved alone, and how far each stretch of them can be trusted."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import ndimage

from ..flatten.settings import Tie
from ..flatten.tracking import Tracking
from ..survey import Doubles, Floats

FAR = 1e5  # in the vertical unit: further than any horizon lies from the record
STRIDE = 4  # traces in a cell
_LEAST_CONFIDENCE = 0.05
_PACKAGE = 1.0  # horizons over which confidence is averaged
POWER = 4  # a confidence of a half is often had by chance, so only a high one may count
_TIED = 1e-3  # the resistance along a tie
_TIE_PACKAGE = 1.0, 3.0  # periods from a tie: where that is in full, and where it ends


@dataclass(frozen=True, eq=False)
class LineProfile:
    """A line as a chain of resistances, in which a misclosure goes where the line is weakest.

    z: the time or depth (trace, horizon) of the stored horizons, on the line's own axis. The first
        and the last lie `FAR` beyond the others, so that interpolation also extrapolates.
    ages: the mean z of each. It names the horizons in proportion to the thickness between them.
    resistance: (cell, horizon), 1 / confidence^POWER, and next to nothing along a tie.
    """

    z: Doubles = field(repr=False)
    ages: Doubles = field(repr=False)
    resistance: Floats = field(repr=False)

    @classmethod
    def of(cls, tracking: Tracking, ties: Sequence[Tie], period: float) -> "LineProfile":
        """`ties` are on the line's own axes, and `period` is in its vertical unit."""
        strata, axis = tracking.strata, tracking.strata.geometry.z
        z = axis.value(strata.positions[0])
        z = np.column_stack([z[:, 0] - FAR, z, z[:, -1] + FAR])
        centres = np.minimum(np.arange(0, len(z), STRIDE) + STRIDE // 2, len(z) - 1)
        samples = np.rint(axis.index(z[centres])).clip(0, axis.count - 1).astype(np.intp)
        confidence = np.take_along_axis(tracking.confidence_field.traces(0, centres), samples, 1)
        confidence *= axis.covers(z[centres])
        confidence = ndimage.gaussian_filter1d(confidence, _PACKAGE, axis=1)
        profile = cls(z, z.mean(axis=0), (confidence + np.float32(_LEAST_CONFIDENCE)) ** -POWER)
        for tie in ties:
            _, numbers, depths = np.transpose(tie.points)
            traces = strata.geometry.crosslines.index(numbers).clip(0, len(z) - 1)
            apart = np.abs(profile.ages - profile.age_at(traces[0], depths[:1])) / period
            cells = slice(int(traces.min()) // STRIDE, int(traces.max()) // STRIDE + 1)
            along = profile.resistance[cells]
            along *= (_TIED / along) ** np.interp(apart, _TIE_PACKAGE, (1, 0))
        return profile

    def column(self, trace: float) -> Doubles:
        """The z of every horizon at a fractional trace index."""
        pair = self.z[int(trace) : int(trace) + 2]
        return np.asarray(pair[0] + trace % 1 * (pair[-1] - pair[0]))

    def age_at(self, trace: float, z: Doubles) -> Doubles:
        return np.asarray(np.interp(z, self.column(trace), self.ages))

    def between(self, first: float, last: float) -> Doubles:
        """The resistance of each horizon from one trace index to a later one."""
        cells = self.resistance[int(first) // STRIDE : int(last) // STRIDE + 1]
        return np.asarray(cells.mean(axis=0, dtype=np.float64) * max(last - first, 0.5))

    def clarity(self, first: float, last: float, ages: Doubles) -> Doubles:
        """About the least confidence of some horizons, from one trace index to a later one."""
        resistance = self.between(first, last) / max(last - first, 0.5)
        return np.asarray(np.interp(ages, self.ages, resistance ** (-1 / POWER)).clip(max=1))

    def follow(self, ages: Doubles) -> Doubles:
        """The z (trace, n) of the horizons that have `ages` (trace, n) on each trace."""
        levels = np.interp(ages, self.ages, self._levels)
        upper = np.minimum(levels.astype(np.intp), self.ages.size - 2)
        top, base = (np.take_along_axis(self.z, k, 1) for k in (upper, upper + 1))
        return np.asarray(top + (levels - upper) * (base - top))

    def shares(self, first: float, last: float, ages: Doubles, power: float) -> Doubles:
        """How much of a misclosure between two traces is taken up by each trace between them.

        Gives (trace, age), rising from 0 to 1 in proportion to the resistance to some `power`, for
        the traces whose index is above `first` and at most `last`. `ages` is (2, age), at the two
        ends: a horizon may step from one to the other only where both are weak.
        """
        traces = np.arange(int(first) + 1, int(last) + 1)
        levels = np.rint(np.interp(ages, self.ages, self._levels)).astype(np.intp)
        cells = self.resistance[traces // STRIDE].astype(np.float64)
        total = np.cumsum(np.minimum(cells[:, levels[0]], cells[:, levels[1]]) ** power, axis=0)
        return np.asarray(total / total[-1:])

    @cached_property
    def _levels(self) -> Doubles:
        return np.arange(self.ages.size, dtype=np.float64)

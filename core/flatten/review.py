"""The places where the horizons are most likely to be wrong, and most worth a look.

At each gap between two pilots, and on each horizon,

    importance = (1 - agreement)^2 sqrt(clarity before  clarity after) sqrt(share beyond)

so a place ranks high if the correlations across it disagree, the reflections on both sides are
good enough to decide by, and much of the survey hangs on the decision. The places are its peaks.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import ndimage, signal

from ..large.streaming import tiled
from ..survey import Doubles, Floats, Point
from ..survey.lazy import slabs
from ..survey.sinc import resample
from . import tuning
from .analysis import Analysis
from .control_points import ControlPoints
from .correlation.agreement import Agreement
from .correlation.blocks import waveforms
from .correlation.pilots import Pilots, pilot_cells
from .settings import Tie
from .strata import Strata

MOST_PLACES = 50
_SIDE = 2  # pilots between a gap and the traces that are compared, which clears a fault's smear
_CANDIDATES = 2000
_LEAST_IMPORTANCE = 0.003
_APART = 6, 3, 10  # horizons; and pilots, along the section and out of it


class Choice(NamedTuple):
    """Where a reflection may go on, and the correlation of the waveforms, from -1 to 1."""

    point: Point
    correlation: float


@dataclass(frozen=True)
class Place:
    """A doubtful correlation, on one inline or one crossline.

    The horizon through `start` passes `centre`, where the doubt is, and meets the first of the
    `choices`. The second is the best other match on that trace. `agreement` is the share of the far
    correlations across the place that the horizons honour. `importance` only ranks.
    """

    centre: Point
    start: Point
    choices: tuple[Choice, Choice]
    agreement: float
    importance: float

    def tie(self, choice: int, name: str) -> Tie:
        """The tie that accepts one of the choices."""
        return Tie(name, (self.start, self.choices[choice].point))


class _Peak(NamedTuple):
    importance: float
    axis: int
    level: int
    i: int
    x: int

    def is_near(self, other: "_Peak") -> bool:
        apart = abs(self.i - other.i), abs(self.x - other.x)
        offsets = abs(self.level - other.level), apart[other.axis], apart[1 - other.axis]
        return all(offset <= most for offset, most in zip(offsets, _APART, strict=True))


@dataclass(frozen=True, eq=False)
class Reviewer:
    """`horizons` and `agreement` are on the `pilots`, of a survey whose result is `strata`."""

    analysis: Analysis
    strata: Strata
    pilots: Pilots
    horizons: Floats
    agreement: Agreement
    ties: list[ControlPoints]

    def places(self) -> tuple[Place, ...]:
        """The most important first, without those that a tie has settled."""
        taken: list[_Peak] = []
        places: list[Place] = []
        for peak in sorted([*self._peaks(0), *self._peaks(1)], reverse=True):
            if len(places) < 2 * MOST_PLACES and not any(peak.is_near(other) for other in taken):
                taken.append(peak)
                if (place := self._place(peak)) and not self._is_tied(place):
                    places.append(place)
        return tuple(sorted(places, key=lambda place: -place.importance)[:MOST_PLACES])

    def _peaks(self, axis: int) -> Iterator[_Peak]:
        count = self.horizons.shape[axis + 1]
        beyond = np.minimum(np.arange(count) + 1, np.arange(count)[::-1]) / (count / 2)
        beyond = np.expand_dims(np.sqrt(beyond, dtype=np.float32), 1 - axis)
        first = 0
        for slab in slabs(_doubt(self.agreement.gaps[axis], self.agreement.clarity, axis)):
            importance = (slab * beyond).ravel()
            found = np.flatnonzero(importance > _LEAST_IMPORTANCE)
            for n in found[np.argsort(-importance[found], kind="stable")[:_CANDIDATES]]:
                level, i, x = map(int, np.unravel_index(n, slab.shape))
                yield _Peak(float(importance[n]), axis, first + level, i, x)
            first += len(slab)

    def _place(self, peak: _Peak) -> Place | None:
        """None if either side has no reflection to choose."""
        binning, live = self.analysis.slopes.bins.binning, self.strata.live
        ends = np.array([[peak.i, peak.x]] * 4)  # the two traces, and the two sides of the gap
        ends[:, peak.axis] += -_SIDE, _SIDE + 1, 0, 1
        ends = ends.clip(0, np.array(self.horizons.shape[1:]) - 1)
        cells = [
            pilot_cells(n)[own] for n, own in zip(self.analysis.stacked.shape, ends.T, strict=False)
        ]
        traces = np.minimum(
            (2 * np.transpose(cells) + 1) * binning.stride, np.array(live.shape) - 1
        )
        traces = np.array([traces[0], traces[1], (traces[2] + traces[3]) // 2])
        if not live[*traces[:2].T].all():
            return None
        level = float(self.horizons[peak.level, *ends[0]])
        top = self._strongest(self.analysis.stacked[cells[0][0], cells[1][0]], level)
        if top is None:
            return None
        age = self.strata.trace_ages(*traces[0], top * binning.decimation)
        samples = self.strata.samples(*traces.T, age)[:, 0]
        near, far = (self.pilots.traces[*end] for end in ends[:2])
        matches = self._matches(near, far, top, samples[1] / binning.decimation)
        if matches is None:
            return None
        choices = [Choice(self._point(traces[1], at * binning.decimation), r) for at, r in matches]
        start, centre = (self._point(traces[n], samples[n]) for n in (0, 2))
        agreement = float(self.agreement.gaps[peak.axis][peak.level, peak.i, peak.x])
        return Place(
            centre,
            start,
            (choices[0], choices[1]),
            agreement,
            peak.importance * float(np.exp(tuning.RV * (matches[1][1] - matches[0][1]))),
        )

    def _strongest(self, trace: Floats, sample: float) -> float | None:
        """The strongest peak or trough within a period of a bin sample."""
        samples = sample + np.arange(-1, 1, 0.02, dtype=np.float32) * self.analysis.period
        size = np.abs(resample(trace, samples))
        return float(samples[size.argmax()].clip(0, trace.size - 1)) if size.any() else None

    def _matches(
        self, near: Floats, far: Floats, sample: float, present: float
    ) -> list[tuple[float, float]] | None:
        """The bin sample and correlation, on the pilot `far`, of the present match and its rival."""
        period, largest, last = self.analysis.period, tuning.LARGEST_LAG, far.shape[1] - 1
        lags = np.arange(-largest, largest + 0.1, 0.5, dtype=np.float32)
        places = present + lags
        own = waveforms(np.float32([[[sample]]]), near[None, None], period)[0, 0]
        others = np.broadcast_to(far, (1, lags.size, *far.shape))
        correlation = waveforms(places[None, None], others, period)[0] @ own
        peaks = signal.find_peaks(correlation)[0]
        peaks = peaks[
            (np.abs(lags[peaks]) > 0.5 * period) & (places[peaks] == places[peaks].clip(0, last))
        ]
        if not (peaks.size and 0 <= present <= last):
            return None
        # Of two that match as well, the nearer is the more likely.
        rival = peaks[np.argmax(correlation[peaks] - 0.2 * np.abs(lags[peaks]) / largest)]
        return [(float(places[n]), float(correlation[n])) for n in (lags.size // 2, rival)]

    def _point(self, trace: Doubles, sample: float) -> Point:
        geometry = self.strata.geometry
        axes = geometry.inlines, geometry.crosslines, geometry.z
        indices = *trace, min(max(sample, 0), geometry.z.count - 1)
        return Point(*(float(axis.value(n)) for axis, n in zip(axes, indices, strict=True)))

    def _is_tied(self, place: Place) -> bool:
        """Whether one tie has a point near each end of the place."""
        geometry, binning = self.strata.geometry, self.analysis.slopes.bins.binning
        reach = _SIDE * tuning.PILOT_SPACING * 2 * binning.stride

        def is_near(tie: ControlPoints, point: Point) -> bool:
            i, x = geometry.trace_at(point.inline, point.crossline, "The place")
            above = np.abs(tie.depth - geometry.z.index(point.z) / binning.decimation)
            return bool(
                ((np.hypot(tie.i - i, tie.x - x) <= reach) & (above < 3 * binning.period)).any()
            )

        ends = place.start, place.choices[0].point
        return any(all(is_near(tie, end) for end in ends) for tie in self.ties)


@tiled(gives=1, copies=6, halo=_SIDE + 2)
def _doubt(agreement: Floats, clarity: Floats, axis: int) -> Floats:
    """The importance without the share of the survey beyond, at its peaks, and 0 elsewhere."""
    places = np.arange(clarity.shape[axis + 1])
    before, after = (clarity.take(places + n, axis + 1, mode="clip") for n in (-_SIDE, _SIDE + 1))
    doubt = (1 - agreement) ** tuning.DP * (before * after) ** tuning.CP
    return np.asarray(doubt * (doubt == ndimage.maximum_filter(doubt, 3, mode="nearest")))

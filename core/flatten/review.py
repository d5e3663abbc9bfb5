"""The places where the horizons are most likely to be wrong, and most worth a look.

At each gap between two pilots, and on each horizon,

    importance = (1 - agreement) sqrt(clarity before  clarity after  share beyond) exp(r' - r)

so a place ranks high if the correlations across it disagree, the reflections on both sides are
good enough to decide by, much of the survey hangs on the decision, and the best other match has a
correlation r' above the present one's, r. The places are its peaks.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import ndimage, signal

from ..large.steps import tiled
from ..survey import Doubles, Floats, Point
from ..survey.lazy import MaybeLazy, slabs
from ..survey.sinc import resample
from . import tuning
from .analysis import Analysis
from .constraints.ties import EDGE
from .control_points import ControlPoints
from .correlation.agreement import Agreement
from .correlation.blocks import waveforms
from .correlation.pilots import Pilots, pilot_cells
from .settings import Tie
from .strata import AnyStrata
from .surfaces import SPACING

MOST_PLACES = 50
# Pilots between a gap and the traces that are compared: clear of a fault's smear and its drag.
_SIDE, _FURTHEST = 4, 12
_SOUND = 0.4  # the agreement below which another doubtful place begins
_CANDIDATES = 2000
_LEAST_IMPORTANCE = 0.02
_APART = 6, 12, 10  # horizons; and pilots, along the section and out of it


class Choice(NamedTuple):
    """Where a reflection may go on, and the correlation of the waveforms, from -1 to 1."""

    point: Point
    correlation: float


@dataclass(frozen=True)
class Place:
    """A doubtful correlation, on one inline or one crossline.

    The horizon through `start` passes `centre`, where it is uncertain, and meets the first of the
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
    strata: AnyStrata
    pilots: Pilots[MaybeLazy]
    horizons: MaybeLazy
    agreement: Agreement[MaybeLazy]
    ties: list[ControlPoints]

    def places(self) -> tuple[Place, ...]:
        """The most important first, without those that a tie has settled."""
        taken: list[_Peak] = []
        places: list[Place] = []
        for peak in sorted([*self._peaks(0), *self._peaks(1)], reverse=True):
            if len(places) < 2 * MOST_PLACES and not any(peak.is_near(other) for other in taken):
                taken.append(peak)
                if (place := self._place(peak)) and not self._is_tied(place, peak.axis):
                    places.append(place)
        return tuple(sorted(places, key=lambda place: -place.importance)[:MOST_PLACES])

    def _peaks(self, axis: int) -> Iterator[_Peak]:
        count = self.horizons.shape[axis + 1]
        beyond = np.minimum(np.arange(count) + 1, np.arange(count)[::-1]) / (count / 2)
        beyond = np.expand_dims(np.sqrt(beyond, dtype=np.float32), 1 - axis)
        first = 0
        measured = self.agreement.between[axis], self.agreement.clarity
        for slab in slabs(self.analysis.executor.run(_disagreement, *measured, axis)):
            importance = (slab * beyond).ravel()
            found = np.flatnonzero(importance > _LEAST_IMPORTANCE)
            for n in found[np.argsort(-importance[found], kind="stable")[:_CANDIDATES]]:
                level, i, x = map(int, np.unravel_index(n, slab.shape))
                yield _Peak(float(importance[n]), axis, first + level, i, x)
            first += len(slab)

    def _place(self, peak: _Peak) -> Place | None:
        """None if either side has no reflection to choose."""
        coarsening, live = self.analysis.slopes.coarsening, self.strata.live
        ends = np.array([[peak.i, peak.x]] * 4)  # the two traces, and the two sides of the gap
        ends[:, peak.axis] += self._clearest(peak, -1), self._clearest(peak, 1), 0, 1
        ends = ends.clip(0, np.array(self.horizons.shape[1:]) - 1)
        cells = [
            pilot_cells(n)[pilots]
            for n, pilots in zip(self.analysis.stacked.shape, ends.T, strict=False)
        ]
        traces = np.minimum(
            (2 * np.transpose(cells) + 1) * coarsening.stride, np.array(live.shape) - 1
        )
        traces = np.array([traces[0], traces[1], (traces[2] + traces[3]) // 2])
        if not live[*traces[:2].T].all():
            return None
        level = float(self.horizons[peak.level, *ends[0]])
        top = self._strongest(self.analysis.stacked[cells[0][0], cells[1][0]], level)
        if top is None:
            return None
        i, x = traces.T
        age = self.strata.trace_ages(i[0], x[0], top * coarsening.decimation)
        samples = self.strata.samples(i, x, age)[:, 0]
        near, far = (self.pilots.traces[*end] for end in ends[:2])
        matches = self._matches(near, far, top, samples[1] / coarsening.decimation)
        if matches is None:
            return None
        choices = [
            Choice(self._point(traces[1], at * coarsening.decimation), r) for at, r in matches
        ]
        start, centre = (self._point(traces[n], samples[n]) for n in (0, 2))
        agreement = float(self.agreement.between[peak.axis][peak.level, peak.i, peak.x])
        importance = peak.importance * float(np.exp(matches[1][1] - matches[0][1]))
        return Place(
            centre,
            start,
            (choices[0], choices[1]),
            agreement,
            importance,
        )

    def _clearest(self, peak: _Peak, side: int) -> int:
        """How many pilots on from the gap's first is the best one to compare, on one `side`.

        It lies well inside the sound stretch on that side. A tie there mends the drift across the
        stretch too, and the scatter of two near picks would tilt the horizon.
        """
        place: list[int | slice] = [peak.i, peak.x]
        first = (peak.i, peak.x)[peak.axis]
        place[peak.axis] = slice(None)
        clarity = self.agreement.clarity[peak.level, *place]
        agreement = self.agreement.between[peak.axis][peak.level, *place]
        to_edge = clarity.size - 2 - first if side > 0 else first
        away = np.arange(_SIDE, np.clip(to_edge // 2 + 2, _SIDE + 1, _FURTHEST) + 1)
        steps = side * away + (side > 0)
        sound = (agreement.take(first + steps, mode="clip") >= _SOUND) | (away <= _SIDE + 2)
        steps = steps[np.logical_and.accumulate(sound)]
        further = steps[steps.size // 2 :]
        return int(further[clarity.take(first + further, mode="clip").argmax()])

    def _strongest(self, trace: Floats, sample: float) -> float | None:
        """The strongest peak or trough within a period of a coarse sample."""
        samples = sample + np.arange(-1, 1, 0.02, dtype=np.float32) * self.analysis.period
        size = np.abs(resample(trace, samples))
        return float(samples[size.argmax()].clip(0, trace.size - 1)) if size.any() else None

    def _matches(
        self, near: Floats, far: Floats, sample: float, present: float
    ) -> list[tuple[float, float]] | None:
        """The coarse sample on `far`, and the correlation, of the present match and its rival."""
        period, largest, last = self.analysis.period, tuning.LARGEST_LAG, far.shape[1] - 1
        lags = np.arange(-largest, largest + 0.1, 0.5, dtype=np.float32)
        places = present + lags
        waveform = waveforms(np.full((1, 1, 1), sample, np.float32), near[None, None], period)[0, 0]
        others = np.broadcast_to(far, (1, lags.size, *far.shape))
        correlation = waveforms(places[None, None], others, period)[0] @ waveform
        peaks = signal.find_peaks(correlation)[0]
        top, bottom = EDGE * period, last - EDGE * period  # or its tie would mend nothing
        usable = (np.abs(lags) > 0.5 * period) & (top <= places) & (places <= bottom)
        peaks = peaks[usable[peaks]]
        if not (peaks.size and top <= sample <= bottom and 0 <= present <= last):
            return None
        # Of two that match as well, the nearer is the more likely.
        rival = peaks[np.argmax(correlation[peaks] - 0.2 * np.abs(lags[peaks]) / largest)]
        return [(float(places[n]), float(correlation[n])) for n in (lags.size // 2, rival)]

    def _point(self, trace: Doubles, sample: float) -> Point:
        geometry = self.strata.geometry
        axes = geometry.inlines, geometry.crosslines, geometry.z
        indices = *trace, min(max(sample, 0), geometry.z.count - 1)
        return Point(*(float(axis.value(n)) for axis, n in zip(axes, indices, strict=True)))

    def _is_tied(self, place: Place, axis: int) -> bool:
        """Whether a tie on a horizon near the place has points near it on both sides."""
        geometry, coarsening = self.strata.geometry, self.analysis.slopes.coarsening
        centre = geometry.trace_at(place.centre.inline, place.centre.crossline, "The place")
        sample, reach = (
            geometry.z.index(place.centre.z),
            2 * coarsening.stride * tuning.PILOT_SPACING,
        )
        for tie in self.ties:
            offsets = np.array([tie.i - centre[0], tie.x - centre[1]]) / reach
            along = offsets[axis, np.hypot(*offsets) <= _FURTHEST + _SIDE]
            if along.min(initial=0) < 0 < along.max(initial=0):
                age = self.strata.trace_ages(
                    tie.i[0], tie.x[0], tie.position[0] * coarsening.decimation
                )
                away = abs(self.strata.samples(*centre, age)[0] - sample) / coarsening.decimation
                if away < _APART[0] * SPACING / 2:
                    return True
        return False


@tiled(inline_axes=1, stride=1, copies=6, halo=_SIDE + 2)
def _disagreement(agreement: Floats, clarity: Floats, axis: int) -> Floats:
    """The importance without the share of the survey beyond, at its peaks, and 0 elsewhere."""
    places = np.arange(clarity.shape[axis + 1])
    before, after = (clarity.take(places + n, axis + 1, mode="clip") for n in (-_SIDE, _SIDE + 1))
    score = (1 - agreement) * np.sqrt(before * after)
    return np.asarray(score * (score == ndimage.maximum_filter(score, 3, mode="nearest")))

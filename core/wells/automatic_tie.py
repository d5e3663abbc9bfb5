"""The automatic tie of a well, judged against traces that it should not match."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..survey import AnyVolume, Doubles
from .placement import PlacedWell, nearest_traces, place_well
from .tie import DEFAULT_LIMITS, TieLimits, WellTie, composite, open_tie
from .well import UNTIED, TieAdjustment, Well

_DISPLACED_TRACES, _DISTANT_TRACES = 40, 20
_FAR = 0.25  # of the survey's diagonal
_DISPLACED = 200.0  # ms


class Baseline(NamedTuple):
    """The correlations of wrong traces that were tied with the same freedom, one for each trace."""

    shifted: Doubles
    stretched: Doubles


@dataclass(frozen=True, eq=False)
class AutomaticTie:
    """A tie at each of its stages, and what wrong traces score.

    untied: by the calibrated sonic alone, with a zero-phase wavelet.
    shifted: with the bulk shift and phase.
    stretched: with the stretch as well.
    displaced: the well's trace moved far up or down, or reversed, which can match only by chance.
    distant: traces far from the well, which may cross the same beds; empty if there are none.
    """

    untied: WellTie
    shifted: WellTie
    stretched: WellTie
    displaced: Baseline
    distant: Baseline

    @property
    def is_significant(self) -> bool:
        """Whether its two correlations sum to more than those of 95% of the displaced traces."""
        chance = np.percentile(self.displaced.shifted + self.displaced.stretched, 95)
        return bool(self.shifted.correlation + self.stretched.correlation > chance)

    @property
    def adjustment(self) -> TieAdjustment:
        """As much of the tie as the seismic supports.

        That is nothing if it is not significant. The stretch must raise the correlation by 0.02,
        and explain a larger share of the misfit than stretching a displaced trace usually does.
        """
        if not self.is_significant:
            return UNTIED
        before, after = self.shifted.correlation, self.stretched.correlation
        helps = _gain(before, after) > np.median(_gain(*self.displaced))
        return (self.stretched if helps and after > before + 0.02 else self.shifted).adjustment


def tie_placed(
    placed: PlacedWell, volume: AnyVolume, limits: TieLimits = DEFAULT_LIMITS
) -> AutomaticTie:
    """Find the bulk shift, the phase and the stretch of a well that has been placed."""
    untied = replace(open_tie(placed, volume, limits), adjustment=UNTIED)
    baselines = (
        _baseline(untied, traces, limits)
        for traces in (_displaced(untied), _distant(placed, volume))
    )
    return AutomaticTie(untied, *untied.fitted(limits), *baselines)


def tie_well(well: Well, volume: AnyVolume, limits: TieLimits = DEFAULT_LIMITS) -> AutomaticTie:
    """Tie a well to seismic in time.

    well: one with a sonic or an impedance log. Any adjustment that it has is ignored.
    volume: the seismic, with map coordinates, or one trace that was extracted along the well.
    limits: how far the synthetic may be moved.
    """
    return tie_placed(place_well(replace(well, adjustment=UNTIED), volume.geometry), volume, limits)


def _baseline(tie: WellTie, traces: list[Doubles], limits: TieLimits) -> Baseline:
    wrong = [replace(tie, trace=trace) for trace in traces]
    fitted = [each.fitted(limits) for each in wrong if each.window.size > 1]
    return Baseline(*(np.array([pair[k].correlation for pair in fitted]) for k in (0, 1)))


def _displaced(tie: WellTie) -> list[Doubles]:
    """The live part of the trace, rolled round by various amounts, both ways up."""
    live = np.flatnonzero(tie.trace)
    span, traces = slice(live[0], live[-1] + 1), []
    length = span.stop - span.start
    least = min(_DISPLACED / tie.axis.step, length / 3)
    for roll in np.linspace(least, length - least, _DISPLACED_TRACES // 2).astype(int):
        for direction in (1, -1):
            traces.append(trace := np.zeros_like(tie.trace))
            trace[span] = np.roll(tie.trace[span], roll)[::direction]
    return traces


def _distant(placed: PlacedWell, volume: AnyVolume) -> list[Doubles]:
    well = nearest_traces(volume.geometry, placed.inline[-1], placed.crossline[-1])
    i, x = np.nonzero(volume.live)
    far = np.flatnonzero(np.hypot(i - well[0], x - well[1]) > _FAR * np.hypot(*volume.live.shape))
    chosen = np.sort(np.random.default_rng(0).permutation(far)[:_DISTANT_TRACES])
    return [composite(volume, i[[n]], x[[n]]) for n in chosen]


def _gain(before: Doubles | float, after: Doubles | float) -> Doubles:
    """The share of the unexplained energy that a stretch explains."""
    return np.asarray(1 - (1 - np.square(after)) / np.maximum(1 - np.square(before), 1e-9))

"""How well the seismic at a place bears out that some groups of picks should move."""

from typing import NamedTuple

import numpy as np

from ...survey import Indices
from . import tuning
from .correlation import correlate
from .links import CostTerms, Links

_LEAST_FAR_WEIGHT = 0.2  # so that one or two far links cannot decide


class Trial(NamedTuple):
    """A move of some `groups`, of so many `sizes` picks, down by `lags` each.

    The `border` links join them to the groups `outside`, and the move saves them the costs `saved`.
    `gain` is the fall in the whole energy. `support` is the mean share of the move that is towards
    the RGT's horizon, from -1 to 1. `share` is the part of all the picks that moves.
    """

    groups: Indices
    sizes: Indices
    lags: Indices
    border: Indices
    outside: Indices
    saved: CostTerms
    gain: float
    support: float
    share: float

    @property
    def is_rigid(self) -> bool:
        return not np.ptp(self.lags)

    @property
    def size(self) -> float:
        """Of the mean move, in lags."""
        return abs(float(np.average(self.lags, weights=self.sizes)))

    def discount(self, least: float) -> float:
        """A factor that falls below 1 for a mean move of less than `least` lags."""
        return min(1.0, self.size / least) ** 2


def weigh(trial: Trial, links: Links, made: Indices) -> float:
    """The evidence for a move, which is certain from 1 up. `made` are all groups' earlier moves.

    A single step was plain to the picker, and says only that one of its sides is wrong. So it
    cannot make it certain that much of the horizon should move.
    """
    lines = max(float(links.weight[trial.border].sum()), 1.0)
    evidence = _strength(trial, links, made, lines)
    crossings = max(lines, links.jump_weight[trial.border].sum())  # a short patch has few far links
    if crossings < 1.5 and trial.share > tuning.LARGE_SHARE and _picks_step(trial, links, made):
        return min(evidence, 0.99)
    return evidence


def _picks_step(trial: Trial, links: Links, made: Indices) -> bool:
    """Whether the picks step at the border, close by, by at least half as much as the move."""
    levels = links.levels + made
    inside = links.ends[:, trial.border].sum(axis=0) - trial.outside
    weight = links.weight[trial.border] * (links.distance[trial.border] < tuning.SMEAR)
    step = weight @ (levels[inside] - levels[trial.outside])
    return bool(abs(step) > 0.5 * trial.size * weight.sum())


def _strength(trial: Trial, links: Links, made: Indices, lines: float) -> float:
    """The greater of what the border shows close by, and of what its far links show.

    It is zero unless the waveforms match better. The border crosses so many picked `lines`.
    """
    weight = links.weight[trial.border]
    far = links.distance[trial.border] >= tuning.SMEAR
    far_weight = max(float(weight[far].sum()), _LEAST_FAR_WEIGHT)
    waveform, rgt = (float(term[far].sum()) / far_weight for term in trial.saved[:2])
    # Where the RGT has found a clear throw, any better match is worth a look.
    at_fault = trial.is_rigid and waveform > 0 and rgt * trial.support > tuning.CLEAR_THROW
    if max(trial.saved.waveform.sum() / lines, waveform) < tuning.LEAST_MATCH_GAIN:
        return tuning.POSSIBLE * at_fault
    # The RGT may itself be wrong, so it counts only as far as the waveform goes with it.
    across = (waveform + min(rgt, tuning.RGT_LEAD * waveform)) / tuning.CERTAIN_ACROSS
    across *= float(np.clip(trial.support / tuning.FULL_SUPPORT, 0, 1))
    if not trial.is_rigid:
        inside = np.clip(_interior_gain(trial, links, made) / tuning.INTERIOR_GAIN, 0, 1)
        return across * float(inside) * trial.discount(tuning.RESHAPING_MOVE * links.cycle)
    witnesses = min(lines, tuning.MOST_LINES)
    close = trial.gain / lines * witnesses**0.5 + tuning.SUPPORT * (trial.support - 0.5) / witnesses
    close /= tuning.CERTAIN_GAIN if links.jumps_only else tuning.CERTAIN_SLIDE
    return max(
        close * trial.discount(tuning.WHOLE_CYCLE * min(links.cycle, tuning.STEPS)),
        across * trial.discount(tuning.WHOLE_CYCLE * links.cycle),
        tuning.POSSIBLE * at_fault,
    )


def _interior_gain(trial: Trial, links: Links, made: Indices) -> float:
    """The rise in the groups' correlation with the mean waveform outside the border.

    A border vouches only for a rigid move: any other could follow the RGT off a good reflector.
    """
    outside, of = np.unique(trial.outside, return_inverse=True)
    weight = np.bincount(of, links.weight[trial.border])
    pilot = (weight / weight.sum()).astype(np.float32) @ links.waveforms(outside, made[outside])
    pilots = np.broadcast_to(pilot, (trial.groups.size, pilot.size))
    now, then = (
        correlate(pilots, links.waveforms(trial.groups, made[trial.groups] + lags))[:, 0]
        for lags in (0, trial.lags)
    )
    return float(np.average(then - now, weights=trial.sizes))

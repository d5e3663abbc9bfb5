"""Links between nearby groups of picks, and the cost of shifting one end against the other."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...slopes.period import dominant_period
from ...survey import SILENT, Doubles, Floats, Indices, Mask, Progress, Volume, map_blocks
from . import tuning
from .correlation import correlate
from .picks import Groups, Picks

_LINKS_PER_BLOCK = 1000
_LEAST_WEIGHT = 1e-9
_STEEP = 0.25  # periods of step at which the picks are already leaving the RGT


class CostTerms(NamedTuple):
    """What a shift costs by each of three witnesses, for each link."""

    waveform: Doubles
    rgt: Doubles
    jump: Doubles

    @property
    def total(self) -> Doubles:
        return self.waveform + tuning.RGT_WEIGHT * self.rgt + tuning.JUMP_WEIGHT * self.jump


@dataclass(frozen=True, eq=False)
class Links:
    """Pairs of groups `ends` (2, link). Vertical values are in lags: the second less the first.

    Each `weight` is such that the links across a point of one picked line add up to 1. `distance`
    is in traces, and `adjacent` links join groups that touch. `step` is the difference in misfit to
    the RGT. `jump` is the mean step between the picks that touch, beyond their dip, and
    `jump_weight` counts those pairs. `match` is (link, shift): Fisher's z of the correlation of the
    two stacks, for shifts from -`reach` to `reach`. `stacks` are (group, lag), with that margin,
    `levels` are the groups' mean times or depths, and `cycle` is the stacks' dominant period. With
    `jumps_only`, a new jump has its full cost.
    """

    ends: Indices
    weight: Doubles
    distance: Doubles
    adjacent: Mask
    step: Doubles
    jump: Doubles
    jump_weight: Doubles
    match: NDArray[np.float16]
    stacks: Floats
    levels: Floats
    cycle: float
    jumps_only: bool = False

    @property
    def reach(self) -> int:
        return int(self.match.shape[1]) // 2

    def waveforms(self, groups: Indices, lags: Indices) -> Floats:
        """The correlation windows (group, lag) of some groups, moved down by `lags`."""
        window = np.arange(self.reach, self.stacks.shape[1] - self.reach)
        at = lags.clip(-self.reach, self.reach)[:, None] + window
        return np.asarray(self.stacks[groups[:, None], at])

    def costs(self, which: Indices, shift: Indices) -> CostTerms:
        """The cost of lowering the second end of some links by `shift` lags against the first.

        With rho(r) = r^2 / (1 + r^2), the terms are -weight match(shift),
        weight rho((step + shift) / scale), and jump_weight rho((jump + shift) / scale).
        Wrong reflections join up in a fault's smear, and picks slide smoothly to another loop. So
        neither a good match close by nor the lack of a jump may count for much against a shift:
        both are capped, and count for nothing where the picks are leaving the RGT.
        """
        weight, distance = self.weight[which], self.distance[which]
        match = self.match[which, shift.clip(-self.reach, self.reach) + self.reach].astype(float)
        on_rgt = np.exp(-np.abs(self.step[which]) / (_STEEP * tuning.STEPS))
        floor = self.match[which, self.reach] - tuning.RESISTANCE * (self.jumps_only or on_rgt)
        match = np.where(distance < tuning.SMEAR, np.maximum(match, floor), match)
        rgt = _saturating(self.step[which] + shift, tuning.SCALE + tuning.RGT_DRIFT * distance)
        opening = 1 if self.jumps_only else tuning.OPENING * on_rgt
        jump = np.minimum(
            _saturating(self.jump[which] + shift, tuning.SCALE),
            _saturating(self.jump[which], tuning.SCALE) + opening,
        )
        return CostTerms(-weight * match, weight * rgt, self.jump_weight[which] * jump)


def link_groups(picks: Picks, groups: Groups, spacing: float, progress: Progress = SILENT) -> Links:
    """Link the groups of picks that are `tuning.LEAPS` apart along a line, or are neighbours.

    `spacing` is the usual distance between neighbouring picks, in traces.
    """
    keys, sums = np.empty(0, np.intp), np.empty((5, 0))
    for more_keys, more_sums in _contributions(picks, groups, spacing):
        progress.check()
        keys, sums = _totals(np.r_[keys, more_keys], np.c_[sums, more_sums])
    ends = np.array(np.divmod(keys, groups.count))
    weight, distance, adjacent, jump_weight, jump = sums
    jump /= np.maximum(jump_weight, _LEAST_WEIGHT) * picks.lag
    step = (groups.misfit[ends[1]] - groups.misfit[ends[0]]).astype(float) / picks.lag
    largest = np.abs(np.r_[step, jump]).max(initial=0) + tuning.STEPS
    reach = int(min(largest, tuning.LARGEST_MOVE * tuning.STEPS))
    stacks = groups.stacks(picks, reach, progress.part(0, 0.5))
    match = np.empty((keys.size, 2 * reach + 1), np.float16)

    def fill(start: int, stop: int) -> None:
        match[start:stop] = _match(*stacks[ends[:, start:stop]])

    map_blocks(fill, keys.size, _LINKS_PER_BLOCK, progress.part(0.5, 1))
    cycle = dominant_period(Volume.from_array(stacks[:, reach:-reach]))
    distance /= weight
    # Picks are often held at the end of the record, where part of the window is missing.
    samples = picks.samples[groups.members].mean(axis=1)
    room = np.minimum(samples, picks.volume.geometry.z.count - 1 - samples) / picks.period
    match[(room[ends] < tuning.WINDOW / 2).any(axis=0) & (distance >= tuning.SMEAR)] = 0
    by_link = ends, weight, distance, adjacent > 0, step, jump, jump_weight, match
    return Links(*by_link, stacks, samples / np.float32(picks.lag), cycle)


def _contributions(
    picks: Picks, groups: Groups, spacing: float
) -> Iterator[tuple[Indices, Doubles]]:
    """For each kind of pair of picks, the keys of the links that it makes and their sums."""

    def summed(
        pairs: Indices, leap: int, jumps: Floats | None = None, *, crossing: bool = False
    ) -> tuple[Indices, Doubles]:
        first, second = groups.of[pairs]
        distance = np.ones(first.size, np.float32) if crossing else picks.distance(*pairs)
        chosen = (first != second) & ((leap == 1) | (distance <= 1.5 * max(tuning.LEAPS)))
        first, second, distance = first[chosen], second[chosen], distance[chosen]
        # So many pairs cross each point of a line as the leap is long.
        weight = np.exp(-distance / tuning.FADE) / (leap * share)
        # Parallel picked lines have a pair at every trace, which would outvote those along them.
        weight = weight * np.minimum(tuning.GAP * spacing * leap / distance, 1) ** 2 + _LEAST_WEIGHT
        touching = np.exp((1 - distance) / tuning.JUMP_FADE) * (jumps is not None)
        jump = 0 if jumps is None else jumps[chosen] * np.sign(second - first)
        keys = np.minimum(first, second) * groups.count + np.maximum(first, second)
        sums = weight, weight * distance, weight * (leap == 1), touching, touching * jump
        return _totals(keys, np.array(sums, np.float32))

    share = float(np.exp(-np.array(tuning.LEAPS) / tuning.FADE).sum())
    for leap in tuning.LEAPS:
        for pairs in picks.along_lines(leap):
            yield summed(pairs, leap, picks.jumps(pairs) if leap == 1 else None)
    for pairs in picks.off_lines():
        yield summed(pairs, 1)
    if (pairs := picks.at_crossings()).size:
        yield summed(pairs, 1, crossing=True)


def _totals(keys: Indices, values: Doubles | Floats) -> tuple[Indices, Doubles]:
    """The distinct keys, and the sums (row, key) of `values`."""
    keys, of = np.unique(keys, return_inverse=True)
    return keys, np.array([np.bincount(of, row, keys.size) for row in values], float)


def _match(first: Floats, second: Floats) -> Floats:
    """Fisher's z at each shift, or nearly that of a shift close by: picks are not exact.

    In ringing data the wrong loop correlates well too, and z lets the last hundredths decide.
    """
    mean = (correlate(first, second) + correlate(second, first)[:, ::-1]) / 2
    exact = np.arctanh(mean.clip(tuning.CHANCE, 0.97))
    best = exact.copy()
    for lag in (1, 2):
        near = exact - tuning.SLACK * lag**2
        np.maximum(best[:, lag:], near[:, :-lag], out=best[:, lag:])
        np.maximum(best[:, :-lag], near[:, lag:], out=best[:, :-lag])
    return np.asarray(best)


def _saturating(lags: Doubles, periods: Doubles | float) -> Doubles:
    ratio = lags / (tuning.STEPS * periods)
    return ratio**2 / (1 + ratio**2)

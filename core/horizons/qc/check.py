"""Checking one picked horizon."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ...flatten.strata import AnyStrata
from ...slopes.period import dominant_period
from ...survey import SILENT, AnyVolume, Floats, Indices, Point, Progress, StratalError
from ..fill import nearest_surface
from ..horizon import Horizon
from .crossings import crossing_picks, judge_crossings
from .findings import Findings, Grade, Patch
from .links import link_groups
from .mends import shape_moves
from .patches import Suspects, sort_suspects
from .picks import Groups, Picks
from .pilots import LocalPilots
from .skips import find_skips
from .spikes import find_spikes


def check_horizon(
    volume: AnyVolume,
    strata: AnyStrata,
    horizon: Horizon,
    *,
    others: Iterable[Horizon] = (),
    progress: Progress = SILENT,
) -> Findings:
    """Compare a horizon, dense or sparse, with the RGT, the waveform and `others` it may cross.

    volume: the seismic (inline, crossline, sample).
    strata: its tracked horizons.
    horizon: the picks, on the same grid. The reflector that most are on is taken as the one meant.
    others: further horizons on that grid.
    progress: follows the work, and can cancel it.

    Within the core, the survey and the RGT may be on disk: only what lies at the picks is held.
    """
    if not horizon.z.shape == volume.live.shape == strata.live.shape:
        raise StratalError(f"{horizon.name} is on another grid than the survey; import it again.")
    check = _Check(_picks(volume, strata, horizon), progress.part(0, 0.7))
    for other in others:
        if other is not horizon and np.isfinite(other.z[strata.live]).any():
            progress.check()
            check.add_crossings(strata, other)
    return check.findings(horizon, progress.part(0.7, 1))


def check_horizons(
    volume: AnyVolume,
    strata: AnyStrata,
    horizons: Sequence[Horizon],
    *,
    progress: Progress = SILENT,
) -> tuple[list[Findings], list[str]]:
    """Check horizons, each also against the rest; with a sentence for any that cannot be."""
    checked, skipped = [], []
    for n, horizon in enumerate(horizons):
        part = progress.part(n / len(horizons), (n + 1) / len(horizons))
        try:
            checked.append(check_horizon(volume, strata, horizon, others=horizons, progress=part))
        except StratalError as error:
            skipped.append(str(error))
    if skipped and not checked:
        raise StratalError(skipped[0])
    return checked, skipped


def _picks(volume: AnyVolume, strata: AnyStrata, horizon: Horizon) -> Picks:
    surface = nearest_surface(horizon, strata)
    i, x = np.nonzero(np.isfinite(horizon.z))
    samples = volume.geometry.z.index(horizon.z[i, x]).astype(np.float32)
    return Picks(volume, dominant_period(volume), i, x, samples, samples - surface[i, x])


class _Check:
    """The suspects found so far.

    `moves` holds, for each grade, the samples by which its mends move each pick. The possible
    ones start where the certain ones end.
    """

    def __init__(self, picks: Picks, progress: Progress) -> None:
        self.picks, self.neighbours = picks, picks.neighbours()
        spikes, certain = find_spikes(picks, self.neighbours)
        levelled = picks.moved(spikes)
        groups = Groups.from_picks(levelled)
        spacing = float(np.median(picks.distance(*self.neighbours))) if self.neighbours.size else 1
        links = link_groups(levelled, groups, spacing, progress.part(0.05, 0.5))
        skips = find_skips(levelled, groups, links, progress.part(0.5, 0.8))
        del links
        good = (skips[Grade.CERTAIN] == 0) & (skips[Grade.POSSIBLE] == 0)
        self.pilots = LocalPilots.from_groups(levelled, groups, good, progress.part(0.8, 0.9))
        self.moves: dict[Grade, Floats] = {}
        self.suspects: list[Suspects] = []
        for grade, chosen in ((Grade.CERTAIN, certain), (Grade.POSSIBLE, ~certain)):
            progress.check()
            self._add(grade, spikes * chosen, skips[grade][groups.of])

    def _add(self, grade: Grade, spikes: Floats, skips: Floats) -> None:
        picks = self.picks.moved(sum(self.moves.values(), spikes))
        moves, rigid = shape_moves(picks, self.pilots, skips, self.neighbours)
        self.moves[grade] = spikes + moves
        self.suspects += sort_suspects(
            picks, np.where(rigid != 0, rigid, spikes), self.neighbours, grade
        )

    def add_crossings(self, strata: AnyStrata, other: Horizon) -> None:
        """Name `other` in the patches that cross it, and add the crossings that are in none."""
        moves = self.moves[Grade.CERTAIN] + self.moves[Grade.POSSIBLE]
        back = crossing_picks(self.picks, moves, other)
        if not back.any():
            return
        self.suspects = [
            replace(each, crosses=other.name) if back[each.members].any() else each
            for each in self.suspects
        ]
        found, mends = judge_crossings(
            self.picks, self.pilots, strata, other, back, moves != 0, self.neighbours
        )
        for each in found:
            self.moves[each.grade][each.members] = mends[each.members]
        self.suspects += found

    def findings(self, horizon: Horizon, progress: Progress) -> Findings:
        picks, z = self.picks, horizon.geometry.z
        matches = self.pilots.correlation(picks, np.arange(picks.count), 0, progress.part(0, 0.8))
        patches, mended = [], picks
        for grade in Grade:
            mended = mended.moved(self.moves[grade])
            patches += self._patches(horizon, grade, mended)
        certain, possible = (picks.on_map(self.moves[grade] != 0) == 1 for grade in Grade)
        suggested = horizon.z.copy()
        for patch in patches:
            if patch.grade == Grade.CERTAIN:
                suggested[patch.i, patch.x] = patch.z
        live = np.where(picks.volume.live, np.float32(1), np.float32(np.nan))
        misfit, correlation = (live * picks.on_map(v) for v in (picks.misfit * z.step, matches))
        progress.update(1)
        return Findings(
            horizon, misfit, correlation, certain | possible, certain, suggested, tuple(patches)
        )

    def _patches(self, horizon: Horizon, grade: Grade, mended: Picks) -> list[Patch]:
        """The patches of one grade, largest first."""
        geometry, moves = horizon.geometry, self.moves[grade]
        if not (found := [each for each in self.suspects if each.grade == grade]):
            return []
        which = np.concatenate([each.members for each in found])
        before, after = np.zeros((2, moves.size), np.float32)
        for values, picks in ((before, mended.moved(-moves)), (after, mended)):
            values[which] = self.pilots.correlation(picks, which, 2)

        def patch(suspects: Suspects) -> Patch:
            members = suspects.members
            i, x = mended.i[members], mended.x[members]
            z = geometry.z.value(mended.samples[members].clip(0, geometry.z.count - 1))
            return Patch(
                suspects.kind,
                grade,
                _middle(horizon, i, x),
                float(np.median(moves[members])) * geometry.z.step,
                (float(before[members].mean()), float(after[members].mean())),
                i,
                x,
                np.where(moves[members] != 0, z, horizon.z[i, x]).astype(np.float32),
                suspects.crosses,
            )

        return sorted(map(patch, found), key=lambda each: -each.size)


def _middle(horizon: Horizon, i: Indices, x: Indices) -> Point:
    """The pick that is nearest to the middle of some."""
    k, geometry = np.hypot(i - np.median(i), x - np.median(x)).argmin(), horizon.geometry
    inline, crossline = geometry.inlines.value(i[k]), geometry.crosslines.value(x[k])
    return Point(float(inline), float(crossline), float(horizon.z[i[k], x[k]]))

"""Checking one picked horizon."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ...flatten.strata import Strata
from ...slopes.period import dominant_period
from ...survey import SILENT, Floats, Indices, Mask, Progress, StratalError, Volume
from ..fill import nearest_surface
from ..horizon import Horizon
from .findings import Findings, Kind, Patch
from .patches import (
    close_pairs,
    find_spikes,
    make_patch,
    moving_alike,
    sort_suspects,
    split_patches,
)
from .picks import Groups, Picks, leaps, neighbours
from .shoulders import with_shoulders
from .skips import find_skips
from .suggest import confirm, likeness, local_pilots, refine

_TOUCHING = 0.5  # samples: horizons that merge at a pinch-out do not cross


def check_horizon(
    volume: Volume,
    strata: Strata,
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
    """
    if not horizon.z.shape == volume.live.shape == strata.live.shape:
        raise StratalError(f"{horizon.name} is on another grid than the survey; import it again.")
    picks = _picks(volume, strata, horizon)
    pairs, far = neighbours(picks), leaps(picks)
    groups = Groups.from_picks(picks)
    progress.update(0.2)
    skips = find_skips(picks, groups, np.c_[pairs, far], progress.part(0.2, 0.6))
    next_door = close_pairs(picks, pairs)
    spikes = find_spikes(picks, next_door)
    close = close_pairs(picks, np.c_[pairs, far])
    moves = confirm(picks, groups, skips, moving_alike(picks, skips[groups.of], close))
    moves = np.where(moves == 0, -spikes, moves)
    pilots = local_pilots(picks, groups, np.bincount(groups.of, moves != 0) == 0)
    suspect, sets = moves != 0, sort_suspects(picks, moves, close)
    moves = refine(picks, groups, pilots, moves)
    patches = [make_patch(picks, members, kind, moves, "") for members, kind in sets]
    moves, roots = with_shoulders(picks, moves, next_door)
    suspect |= moves != 0
    patches = _widened(picks, patches, [members for members, _ in sets], roots)
    for other in others:
        if other is not horizon and np.isfinite(other.z[strata.live]).any():
            patches = _with_crossings(picks, strata, other, close, patches, suspect, moves)
    z = volume.geometry.z
    moved = picks.on_map(
        np.where(suspect, z.value((picks.samples + moves).clip(0, z.count - 1)), np.nan)
    )
    live = np.where(volume.live, np.float32(1), np.float32(np.nan))
    return Findings(
        horizon,
        misfit=live * picks.on_map(picks.misfit * np.float32(z.step)),
        likeness=live * picks.on_map(likeness(picks, groups, pilots, progress.part(0.7, 1))),
        suspect=np.isfinite(moved),
        suggested=np.where(np.isfinite(moved), moved, horizon.z),
        patches=tuple(sorted(patches, key=lambda patch: -patch.size)),
    )


def check_horizons(
    volume: Volume, strata: Strata, horizons: Sequence[Horizon], *, progress: Progress = SILENT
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


def _picks(volume: Volume, strata: Strata, horizon: Horizon) -> Picks:
    surface = nearest_surface(horizon, strata)
    i, x = np.nonzero(np.isfinite(horizon.z))
    samples = volume.geometry.z.index(horizon.z[i, x]).astype(np.float32)
    return Picks(volume, dominant_period(volume), i, x, samples, samples - surface[i, x])


def _widened(
    picks: Picks, patches: list[Patch], sets: list[Indices], roots: Indices
) -> list[Patch]:
    """The patches of some sets of picks, with the shoulders that hang from them."""
    numbers = np.full(roots.size, len(sets))
    for number, members in enumerate(sets):
        numbers[members] = number
    numbers = numbers[roots]
    ends = np.cumsum(np.bincount(numbers, minlength=len(sets)))
    wider = np.split(np.argsort(numbers, kind="stable"), ends)
    return [replace(p, i=picks.i[m], x=picks.x[m]) for p, m in zip(patches, wider, strict=False)]


def _with_crossings(
    picks: Picks,
    strata: Strata,
    other: Horizon,
    pairs: Indices,
    patches: list[Patch],
    suspect: Mask,
    moves: Floats,
) -> list[Patch]:
    """The patches, with those where `other` is crossed. It adds to `suspect` and `moves`."""
    theirs = picks.volume.geometry.z.index(other.z[picks.i, picks.x]).astype(np.float32)
    gap = picks.samples - theirs
    side = np.sign(np.nansum(np.sign(gap + moves)))
    crossing = side * gap < -_TOUCHING
    if not crossing.any():
        return patches
    on_map = picks.on_map(crossing) == 1
    patches = [replace(p, crosses=other.name) if on_map[p.i, p.x].any() else p for p in patches]
    # The one that strays further from the RGT here than it does nearby is at fault.
    their_misfit = theirs - nearest_surface(other, strata)[picks.i, picks.x]
    ours, others = (picks.stray(m, crossing | suspect) for m in (picks.misfit, their_misfit))
    for members in split_patches(crossing & ~suspect, pairs):
        if np.abs(ours[members]).mean() >= np.abs(others[members]).mean():
            suspect[members] = True
            moves[members] = side * np.maximum(-side * ours[members], -side * gap[members])
        patches.append(make_patch(picks, members, Kind.CROSSING, moves, other.name))
    return patches

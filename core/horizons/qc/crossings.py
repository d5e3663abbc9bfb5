"""Where a horizon passes through another, and which of the two is at fault."""

import numpy as np

from ...flatten.strata import AnyStrata
from ...survey import Floats, Indices, Mask
from ..fill import nearest_surface
from ..horizon import Horizon
from . import tuning
from .findings import Grade, Kind
from .patches import Suspects
from .picks import Picks, connected_sets
from .pilots import LocalPilots


def crossing_picks(picks: Picks, moves: Floats, other: Horizon) -> Floats:
    """The move in samples that takes each pick back to `other`; zero if it has not crossed it.

    The right side is the one that most picks are on, once they have made their `moves`.
    """
    theirs = picks.volume.geometry.z.index(other.z[picks.i, picks.x]).astype(np.float32)
    gap = picks.samples - theirs
    side = np.sign(np.nansum(np.sign(gap + moves)))
    return np.where(side * gap < -tuning.TOUCHING, -gap, np.float32(0))


def judge_crossings(
    picks: Picks,
    pilots: LocalPilots,
    strata: AnyStrata,
    other: Horizon,
    back: Floats,
    suspect: Mask,
    neighbours: Indices,
) -> tuple[list[Suspects], Floats]:
    """The crossings among the picks that are not `suspect` yet, and the moves that mend them.

    `back` is from `crossing_picks`. The horizon that strays further from the RGT at a crossing
    than it does nearby is at fault; if that is `other`, the moves are zero. A crossing is certain
    if the picks match their pilots better once moved.
    """
    crossing, moves = back != 0, np.zeros(picks.count, np.float32)
    their_samples = picks.volume.geometry.z.index(other.z[picks.i, picks.x])
    their_misfit = (their_samples - nearest_surface(other, strata)[picks.i, picks.x]).astype("f4")
    ours, theirs = (
        picks.interpolated(misfit, crossing | suspect) - misfit
        for misfit in (picks.misfit, their_misfit)
    )
    sets = connected_sets(crossing & ~suspect, neighbours)
    for members in sets:
        if np.abs(ours[members]).mean() >= np.abs(theirs[members]).mean():
            way = np.sign(back[members])
            moves[members] = way * np.maximum(way * ours[members], np.abs(back[members]))
    which, gain = np.flatnonzero(moves), np.zeros(picks.count, np.float32)
    gain[which] = pilots.correlation(picks.moved(moves), which) - pilots.correlation(picks, which)
    grades = (Grade.CERTAIN if gain[members].mean() > 0 else Grade.POSSIBLE for members in sets)
    found = zip(sets, grades, strict=True)
    return [Suspects(members, Kind.CROSSING, grade, other.name) for members, grade in found], moves

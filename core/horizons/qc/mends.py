"""From the move of a patch as a whole to the move of each of its picks."""

import numpy as np
from scipy import ndimage

from ...survey import Doubles, Floats, Indices, Mask
from . import tuning
from .picks import Picks, components
from .pilots import LocalPilots


def shape_moves(
    picks: Picks, pilots: LocalPilots, rigid: Floats, neighbours: Indices
) -> tuple[Floats, Floats]:
    """Each pick's own move, and the `rigid` move of the patch that it belongs to; in samples.

    A patch that jumps all round keeps its shape. Where the picks slide into a patch or cross a
    fault, a rigid move would leave a ridge: the picks of that seam follow the RGT, and those
    outside the patch join it. The rest of the patch does too, if that matches the pilots better.
    """
    moved = rigid != 0
    if not moved.any():
        return rigid, rigid
    seam = _seam_moves(picks, rigid, neighbours)
    carried = picks.interpolated(picks.misfit, moved | (seam != 0)) - picks.misfit
    patch = _pieces(moved, neighbours)
    has_seam = moved & (np.bincount(patch, seam != 0) > 0)[patch]
    gains = _gains(picks, pilots, rigid, carried, has_seam, neighbours)
    moves = np.where(has_seam & (gains > tuning.CARRY_GAIN), carried, rigid)
    level = picks.interpolated(picks.misfit + moves, seam != 0) - picks.misfit
    share = level / np.where(seam != 0, seam, np.float32(np.inf))
    ridge = (np.abs(level - moves) > tuning.RIDGE * picks.period) & (share > -0.2) & (seam != 0)
    ridge &= moved | ((share > 0) & (share < 1.2))
    ridge &= _gains(picks, pilots, moves, level, ridge, neighbours) > -tuning.RIDGE_LOSS
    piece = _pieces(moved | ridge, neighbours)
    ridge &= (np.bincount(piece, moved) > 0)[piece]
    moves = np.where(ridge, level, moves)
    matters = np.abs(moves) > tuning.RIDGE * picks.period
    return moves * matters, np.where(ridge & ~moved, seam, rigid) * matters


def _seam_moves(picks: Picks, rigid: Floats, neighbours: Indices) -> Floats:
    """For picks near an edge where the move closes no jump, that move; zero for the others."""
    differ = np.abs(rigid[neighbours[0]] - rigid[neighbours[1]]) > tuning.RIDGE * picks.period
    edges = neighbours[:, differ]
    rise, change = (np.diff(values[edges], axis=0)[0] for values in (picks.samples, rigid))
    ends = edges[:, np.abs(rise + change) > 0.6 * np.abs(change)].ravel()
    marks = np.zeros(picks.volume.live.shape, np.float32)
    marks[picks.i[ends], picks.x[ends]] = rigid[ends]
    down = ndimage.maximum_filter(marks, 2 * tuning.SEAM + 1)[picks.i, picks.x]
    up = ndimage.minimum_filter(marks, 2 * tuning.SEAM + 1)[picks.i, picks.x]
    return np.asarray(np.where(down > -up, down, up))


def _pieces(chosen: Mask, neighbours: Indices) -> Indices:
    """A number for each connected set of chosen picks, and for each other pick."""
    return components(chosen.size, neighbours[:, chosen[neighbours].all(axis=0)])


def _gains(
    picks: Picks,
    pilots: LocalPilots,
    moves: Floats,
    other: Floats,
    chosen: Mask,
    neighbours: Indices,
) -> Doubles:
    """The rise in each chosen piece's correlation with the pilots, by the `other` moves."""
    which, piece = np.flatnonzero(chosen), _pieces(chosen, neighbours)
    now, then = (pilots.correlation(picks.moved(each), which, 1) for each in (moves, other))
    sizes = np.bincount(piece)
    return np.asarray((np.bincount(piece[which], then - now, sizes.size) / sizes)[piece])

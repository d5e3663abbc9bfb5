"""The picks by which a horizon slides into a loop skip; mending would leave them as a ridge."""

import numpy as np

from ...survey import Floats, Indices
from .picks import Picks

_WIDEST = 8  # picks
_LEAST_HEIGHT, _LEAST_SLOPE = 0.1, 0.04  # periods, and periods from pick to pick


def with_shoulders(picks: Picks, moves: Floats, pairs: Indices) -> tuple[Floats, Indices]:
    """The moves with those of the shoulders, and for each pick the moved one that it hangs from.

    A shoulder lies between the patch as it was and as it is mended, and slopes down away from it.
    `pairs` are of next-door picks. Other picks hang from themselves.
    """
    moves, roots = moves.copy(), np.arange(moves.size)
    inner, outer = np.c_[pairs, pairs[::-1]]
    open_ground = moves[outer] == 0
    inner, outer = inner[open_ground], outer[open_ground]
    drop = np.where(moves[inner] == 0, picks.misfit[inner] - picks.misfit[outer], 0)
    steep = _LEAST_SLOPE * picks.period
    falls, rises = (np.bincount(inner[way * drop > steep], None, moves.size) > 0 for way in (1, -1))
    for _ in range(_WIDEST):
        edge = (moves[inner] != 0) & (moves[outer] == 0)
        a, b = inner[edge], outer[edge]
        move = picks.misfit[a] + moves[a] - picks.misfit[b]
        height = np.sign(moves[a]) * move
        sloping = (height < np.abs(moves[a]) - steep) & np.where(move < 0, falls[b], rises[b])
        if not (found := sloping & (height > _LEAST_HEIGHT * picks.period)).any():
            break
        moves[b[found]], roots[b[found]] = move[found], roots[a[found]]
    return moves, roots

"""Follow fault zones down sections, as curves with one node in each slope cell."""

import numpy as np

from ..survey import Floats, Indices
from ..survey.kernels import kernel

# The columns of a table of nodes. A node's zone runs from bin FIRST to bin LAST of its line.
LINE, DEPTH, FIRST, LAST = range(4)

_IN_ZONE = 0.7  # weight
_LONGEST_GAP = 5  # cells
_FEWEST_ZONES = 8
_OVERRUN = 10  # cells by which a curve is carried on at each end, at most


def follow_curves(intact: Floats, stride: int, widest: int) -> tuple[Indices, Indices]:
    """The nodes of all curves in sections (line, bin, cell), and where each curve starts and ends.

    Bins are `stride` traces wide. A zone wider than `widest` traces runs along the line, and is
    left to the other axis. Curves run on beyond their zones, even off the record, because the far
    side of a large throw lies there.
    """
    zones, strength = _find_zones(intact, widest // stride)
    above, score = _best_paths(zones, strength, 2 / stride)
    return _draw_curves(zones, above, np.argsort(-score, kind="stable"), intact.shape[1])


@kernel
def _find_zones(intact: Floats, widest: int) -> tuple[Indices, Floats]:
    """Every run of low weights that has sound bins on both sides, by line and then by depth."""
    lines, bins, cells = intact.shape
    zones, strength = np.empty((1024, 4), np.intp), np.empty(1024, np.float32)
    count = 0
    for line in range(lines):
        for c in range(cells):
            first, least = 0, 1.0
            for x in range(bins):
                if intact[line, x, c] < _IN_ZONE:
                    least = min(least, intact[line, x, c])
                    continue
                if 2 <= first < x < bins - 1 and x - first <= widest:
                    if count == len(zones):
                        zones, strength = (
                            np.concatenate((zones, zones)),
                            np.concatenate((strength, strength)),
                        )
                    zone = zones[count]
                    zone[LINE], zone[DEPTH], zone[FIRST], zone[LAST] = line, c, first, x - 1
                    strength[count] = 1 - least
                    count += 1
                first, least = x + 1, 1.0
    return zones[:count], strength[:count]


@kernel
def _best_paths(zones: Indices, strength: Floats, lean: float) -> tuple[Indices, Floats]:
    """For each zone, the one above it on the strongest path that ends there, and that strength.

    `lean` is the most bins that a fault moves sideways in a cell.
    """
    above, score = np.full(len(zones), -1, np.intp), strength.copy()
    for n in range(len(zones)):
        line, cell, first, last = zones[n]
        for m in range(n - 1, -1, -1):
            drop = cell - zones[m, DEPTH]
            if zones[m, LINE] != line or drop > _LONGEST_GAP + 1:
                break
            apart = max(first - zones[m, LAST], zones[m, FIRST] - last, 0)
            offered = score[m] + strength[n] - 0.3 * (drop - 1) - 0.2 * apart / lean
            if drop and apart <= 1 + lean * drop and offered > score[n]:
                above[n], score[n] = m, offered
    return above, score


@kernel
def _draw_curves(
    zones: Indices, above: Indices, order: Indices, bins: int
) -> tuple[Indices, Indices]:
    """Take the strongest path first; a later one stops where it joins an earlier one."""
    taken = np.zeros(len(zones), np.bool_)
    path = np.empty(len(zones), np.intp)
    nodes = np.empty(((_LONGEST_GAP + 2) * len(zones), 4), np.intp)
    bounds = np.zeros(len(zones) + 1, np.intp)
    curves = 0
    for end in order:
        length = 0
        while end >= 0 and not taken[end]:
            taken[end], path[length] = True, end
            length, end = length + 1, above[end]
        if length >= _FEWEST_ZONES:
            drawn = _draw(zones, path[length - 1 :: -1], bins, nodes[bounds[curves] :])
            bounds[curves + 1] = bounds[curves] + drawn
            curves += 1
    return nodes[: bounds[curves]].copy(), bounds[: curves + 1]


@kernel
def _draw(zones: Indices, path: Indices, bins: int, nodes: Indices) -> int:
    """Fill the gaps of a path from the top down, and carry it on straight at both ends."""
    top, base = zones[path[0]], zones[path[-1]]
    overrun = min(path.size // 2, _OVERRUN)
    count = base[DEPTH] - top[DEPTH] + 1 + 2 * overrun
    k = 0
    for n in range(count):
        cell = top[DEPTH] - overrun + n
        while k < path.size - 2 and zones[path[k + 1], DEPTH] < cell:
            k += 1
        a, b = zones[path[k]], zones[path[k + 1]]
        if cell < top[DEPTH]:
            a, b = top, zones[path[min(2 * overrun, path.size - 1)]]
        elif cell > base[DEPTH]:
            a, b = base, zones[path[max(path.size - 1 - 2 * overrun, 0)]]
        share = (cell - a[DEPTH]) / (b[DEPTH] - a[DEPTH])
        centre = (a[FIRST] + a[LAST] + share * (b[FIRST] + b[LAST] - a[FIRST] - a[LAST])) / 2
        widening = max(share, 0) * (b[LAST] - b[FIRST] - a[LAST] + a[FIRST])
        half = (a[LAST] - a[FIRST] + widening) / 2
        nodes[n, LINE], nodes[n, DEPTH] = top[LINE], cell
        nodes[n, FIRST] = min(max(int(centre - half + 0.5), 2), bins - 3)
        nodes[n, LAST] = min(max(int(centre + half + 0.5), 2), bins - 3)
    return int(count)

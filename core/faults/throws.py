"""Measure the throws of faults by dynamic warping, as Hale does.

Along each fault curve, two traces are gathered that hug its two sides. Their likeness at each
depth and lag is averaged along the strike, and the best smooth path through it is the throw.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..slopes.destruction import CELL
from ..survey import SILENT, Floats, Indices, Mask, Progress, map_blocks
from ..survey.kernels import kernel
from ..survey.smoothing import add_scaled
from .curves import DEPTH, FIRST, LAST, LINE, follow_curves

Complex = NDArray[np.complex64]

LARGEST_THROW = 40  # bin samples
_LAGS = 2 * LARGEST_THROW + 1
_WIDEST, _WIDEST_ON_A_LINE = 36, 120  # traces across a fault zone
_BENDING = 0.25  # the cost of a change of one sample in the throw, against a likeness of 1
STRIKE_REACH = 2  # lines of cells on each side over which likeness is averaged
_GUESS = 0.2  # weight
_CURVES_PER_BLOCK = 64


class Throws(NamedTuple):
    """Pairs of places on one line of cells, either side of a fault, that are the same horizon.

    `cells` is (pair, 3): the line, the near cell and the far one. `depths` is (pair, 2), in bin
    samples. A pair holds for the horizons whose near depth is within `reach` (pair, 2): its own
    cell, and all beyond the record if the fault leaves it there. `weight` runs from 0 to 1.
    """

    cells: Indices
    depths: Floats
    reach: Floats
    weight: Floats


def measure_throws(
    intact: Floats,
    bands: Sequence[Complex],
    shift: Floats,
    stride: int,
    progress: Progress = SILENT,
) -> Throws:
    """The throws met along the second axis; transpose the arrays for the first.

    `intact` is on bins of `stride` traces. The analytic traces of each band, and the `shift` from
    each cell to the next, are on cells of 2 by 2 bins.
    """
    zones = intact[::2].copy()
    np.minimum(zones[: len(intact) // 2], intact[1::2], out=zones[: len(intact) // 2])
    nodes, bounds = follow_curves(zones, stride, _WIDEST if len(intact) > 1 else _WIDEST_ON_A_LINE)
    cells = np.stack([nodes[:, LINE], nodes[:, FIRST] // 2 - 1, nodes[:, LAST] // 2 + 1], axis=1)
    depths = _beside(nodes, cells, shift)
    likeness = np.zeros((len(nodes), _LAGS), np.float32)
    lags, weight = np.zeros(len(nodes), np.intp), np.zeros(len(nodes), np.float32)

    def compare(start: int, stop: int) -> None:
        for a, b in zip(bounds[start:stop], bounds[start + 1 : stop + 1], strict=True):
            for band in bands:
                _compare(band[cells[a, 0]], cells[a:b], depths[a:b], 1 / len(bands), likeness[a:b])

    map_blocks(compare, len(bounds) - 1, _CURVES_PER_BLOCK, progress.part(0, 0.7))
    neighbours = _along_strike(nodes, np.full(zones.shape, -1, np.int32))
    for _ in range(STRIKE_REACH):
        likeness = _average(likeness, neighbours)
    map_blocks(
        lambda a, b: _warp_curves(likeness, bounds[a : b + 1], lags, weight),
        len(bounds) - 1,
        _CURVES_PER_BLOCK,
        progress.part(0.7, 1),
    )
    # The far side is met at another node, since the fault leans.
    curve = np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))
    own = np.arange(len(nodes))
    far = (own + np.rint(lags / CELL).astype(np.intp)).clip(bounds[curve], bounds[curve + 1] - 1)
    cells[:, 2], depths[:, 1] = cells[far, 2], depths[far, 1] + lags - CELL * (far - own)
    reach = depths[:, :1] + np.array([-CELL / 2, CELL / 2], np.float32)
    tops, ends = bounds[:-1], bounds[1:] - 1
    reach[tops[nodes[tops, DEPTH] <= 0], 0] = -np.inf
    reach[ends[nodes[ends, DEPTH] >= intact.shape[2] - 1], 1] = np.inf
    # Across a narrow zone, slopes measure a throw of a sample or two better than this does.
    needed = (np.abs(lags) > 2) | ((cells[:, 2] - cells[:, 1]) * 2 * stride > _WIDEST / 2)
    kept = (weight > 0) & needed & (cells[:, 1] < cells[:, 2])
    return Throws(cells[kept], depths[kept], reach[kept], weight[kept])


def update_throws(
    known: Throws,
    changed: Mask,
    intact: Floats,
    bands: Sequence[Complex],
    shift: Floats,
    stride: int,
    progress: Progress = SILENT,
) -> Throws:
    """Exactly `measure_throws`, given its answer before the lines of bins `changed` did."""
    lines = np.flatnonzero(changed) // 2
    if not lines.size:
        return known
    first, last = lines[0] - STRIKE_REACH, lines[-1] + STRIKE_REACH
    start, stop = max(first - STRIKE_REACH, 0), last + STRIKE_REACH + 1
    near = [band[start:stop] for band in bands]
    new = measure_throws(intact[2 * start : 2 * stop], near, shift[start:stop], stride, progress)
    new.cells[:, 0] += start
    old, own = ((first <= t.cells[:, 0]) & (t.cells[:, 0] <= last) for t in (known, new))
    return Throws(*(np.concatenate([known[k][~old], new[k][own]]) for k in range(len(known))))


def _beside(nodes: Indices, cells: Indices, shift: Floats) -> Floats:
    """The depths (node, side) on the two cells of the bed that meets the fault at each node."""
    line, cell = nodes[:, LINE], nodes[:, DEPTH]
    centre = (nodes[:, FIRST] + nodes[:, LAST] - 1) / 4
    # The slopes one cell further out are not spoilt by the fault.
    outer = (cells[:, 1:] + [-2, 1]).clip(0, max(shift.shape[1] - 2, 0))
    slope = shift[line[:, None], outer, cell[:, None].clip(0, shift.shape[2] - 1)]
    depth = CELL * cell[:, None] + (CELL - 1) / 2 + slope * (cells[:, 1:] - centre[:, None])
    return np.asarray(depth, np.float32)


@kernel
def _hug(section: Complex, cells: Indices, depths: Floats, margin: int) -> Floats:
    """Real and imaginary parts down one side of a curve, and `margin` samples beyond its ends."""
    out = np.zeros((2, CELL * len(cells) + 2 * margin), np.float32)
    for t in range(out.shape[1]):
        node = min(max((t - margin) // CELL, 0), len(cells) - 1)
        sample = int(np.floor(depths[node] + t - margin - CELL * node - (CELL - 2) / 2))
        if 0 <= sample < section.shape[1]:
            out[0, t], out[1, t] = (
                section[cells[node], sample].real,
                section[cells[node], sample].imag,
            )
    return out


@kernel
def _compare(section: Complex, cells: Indices, depths: Floats, scale: float, out: Floats) -> None:
    """Add 2 Re(near conj far) / (|near|^2 + |far|^2), over three cells, at each node and lag."""
    near = _hug(section, cells[:, 1], depths[:, 0], CELL)
    far = _hug(section, cells[:, 2], depths[:, 1], CELL + LARGEST_THROW)
    product = np.zeros((len(cells) + 2, _LAGS), np.float32)
    energy = np.zeros((len(cells) + 2, _LAGS), np.float32)
    for t in range(near.shape[1]):
        a, b, c, d = near[0, t], near[1, t], far[0, t:], far[1, t:]
        top, bottom = product[t // CELL], energy[t // CELL]
        for lag in range(_LAGS):
            top[lag] += a * c[lag] + b * d[lag]
            bottom[lag] += a * a + b * b + c[lag] * c[lag] + d[lag] * d[lag]
    for n in range(len(cells)):
        for lag in range(_LAGS):
            shared = product[n, lag] + product[n + 1, lag] + product[n + 2, lag]
            total = energy[n, lag] + energy[n + 1, lag] + energy[n + 2, lag]
            out[n, lag] += np.float32(2 * scale) * shared / (total + np.float32(1))


@kernel
def _along_strike(nodes: Indices, owner: NDArray[np.int32]) -> Indices:
    """The node of the same fault on the line before and on the line after; -1 where none is."""
    inside = np.flatnonzero((nodes[:, DEPTH] >= 0) & (nodes[:, DEPTH] < owner.shape[2]))
    for n in inside:
        owner[nodes[n, LINE], nodes[n, FIRST] : nodes[n, LAST] + 1, nodes[n, DEPTH]] = n
    neighbours = np.full((len(nodes), 2), -1, np.intp)
    for n in inside:
        for side in range(2):
            line = nodes[n, LINE] + 2 * side - 1
            if 0 <= line < len(owner):
                for x in range(nodes[n, FIRST] - 1, nodes[n, LAST] + 2):
                    neighbours[n, side] = max(neighbours[n, side], owner[line, x, nodes[n, DEPTH]])
    return neighbours


@kernel
def _average(likeness: Floats, neighbours: Indices) -> Floats:
    out = np.zeros_like(likeness)
    for n in range(len(out)):
        add_scaled(out[n], likeness[n], 0.5)
        for other in neighbours[n]:
            add_scaled(out[n], likeness[other if other >= 0 else n], 0.25)
    return out


@kernel
def _accumulate(likeness: Floats, direction: int) -> Floats:
    """The score of the best path from one end to each node and lag, moving one lag at most."""
    count = len(likeness)
    score = np.full((count, _LAGS + 2), -1e9, np.float32)
    before = np.zeros(_LAGS + 2, np.float32)
    for step in range(count):
        n = step if direction > 0 else count - 1 - step
        row, gain = score[n], likeness[n]
        for lag in range(_LAGS):
            bent = max(before[lag], before[lag + 2]) - np.float32(_BENDING)
            row[lag + 1] = gain[lag] + max(before[lag + 1], bent)
        before = row
    return score


@kernel
def _warp_curves(likeness: Floats, bounds: Indices, lags: Indices, weight: Floats) -> None:
    """A throw has weight where its sides are alike, and no path a cycle away is nearly as good."""
    for k in range(bounds.size - 1):
        first, count = bounds[k], bounds[k + 1] - bounds[k]
        panel = likeness[first : first + count]
        down, up = _accumulate(panel, 1), _accumulate(panel, -1)
        alike, through = np.empty(count, np.float32), np.empty(_LAGS, np.float32)
        for n in range(count):
            for lag in range(_LAGS):
                # A short fault is unlikely to have a large throw.
                doubt = 6 * abs(lag - LARGEST_THROW) / (CELL * count)
                through[lag] = down[n, lag + 1] + up[n, lag + 1] - panel[n, lag] - doubt
            best, rival = np.argmax(through), np.float32(-1e9)
            for lag in range(_LAGS):
                rival = max(rival, through[lag]) if abs(lag - best) > CELL else rival
            lags[first + n], alike[n] = best - LARGEST_THROW, panel[n, best]
            weight[first + n] = min(max((through[best] - rival - 0.5) / 2.5, 0), 1)
        for n in range(count):
            nearby = alike[max(n - 6, 0) : n + 7].mean()
            weight[first + n] *= min(max((nearby - 0.3) / 0.35, 0), 1) ** 2
        # Along a fault that is sure, the path is a better guess than the slopes anywhere.
        own = weight[first : first + count]
        own += np.float32(0.1) * own.mean()
        # On a line nothing would outweigh a guess, however weak.
        if own.max() < _GUESS:
            own[:] = 0

"""What lies between neighbouring pilots, along the guessed horizons: slopes, faults, erasures."""

import numpy as np
from scipy import ndimage

from ...large.steps import tiled
from ...slopes.destruction import CELL
from ...survey import Floats, Indices, Progress, map_blocks
from ...survey.kernels import kernel
from ...survey.lazy import MaybeLazy
from .. import tuning
from ..surfaces import columns, sample_numbers, transfer
from .pairs import Correlations
from .pilots import pilot_cells


@tiled(
    inline_axes=2,
    stride=tuning.PILOT_SPACING,
    copies=2,
    halo=(tuning.PILOT_SPACING, 2 * tuning.PILOT_SPACING),
    returns=tuple[Correlations[MaybeLazy], MaybeLazy | None],
)
def follow_paths(
    guess: Floats, slope_weight: Floats, marks: Floats | None, progress: Progress
) -> tuple[Correlations, Floats | None]:
    """The horizons `guess` as a correlation between neighbouring pilots, and what was erased.

    Its weight is CONTINUITY w^2 (1 + (w / CLEAN)^4), with w the harmonic mean of the slopes'
    weights on the way: it is high on clean reflections, and a fault cuts it.
    The second result, on the same grid, is the strongest mark of the eraser on the way, from 0 to
    1.
    """
    rows, cells = map(pilot_cells, guess.shape[1:])
    out = np.zeros((3, 1, 2, rows.size, cells.size, slope_weight.shape[3]), np.float32)
    drawn = np.zeros((0, 0, 0), np.float32) if marks is None else marks
    if drawn.min(initial=0) < 0:  # a fault that is painted over an erasure overrules its fringe too
        width = 2 * tuning.PILOT_SPACING + 1
        drawn = drawn * ~ndimage.maximum_filter(drawn > 0, (width, width, 3))
    map_blocks(
        lambda row, _: _follow(guess, slope_weight, drawn, rows, cells, row, out),
        rows.size,
        1,
        progress,
    )
    shift, weight, erased = out
    weight[:] = tuning.CONTINUITY * weight**2 * (1 + (weight / tuning.CLEAN) ** 4)
    return Correlations(shift, weight, (1,)), None if marks is None else erased


@kernel
def _follow(
    guess: Floats,
    slope_weight: Floats,
    marks: Floats,
    rows: Indices,
    cells: Indices,
    row: int,
    out: Floats,
) -> None:
    count = slope_weight.shape[3]
    samples, places = sample_numbers(CELL * count, CELL), np.empty(count, np.float32)
    i, line = rows[row], columns(guess, rows[row])
    for n in range(cells.size):
        x = cells[n]
        for axis in range(2):
            steps = (
                cells[min(n + 1, cells.size - 1)] - x
                if axis
                else rows[min(row + 1, rows.size - 1)] - i
            )
            if not steps:
                continue
            shift, weight, erased = (
                out[0, 0, axis, row, n],
                out[1, 0, axis, row, n],
                out[2, 0, axis, row, n],
            )
            for step in range(steps + 1):
                a, b = i + step * (1 - axis), x + step * axis
                transfer(samples, line[x], guess[:, a, b].copy(), places)
                for r in range(count * (step < steps)):
                    cell = min(max(int(places[r] / CELL), 0), count - 1)
                    weight[r] += 1 / slope_weight[axis, a, b, cell]
                    if marks.size:
                        erased[r] = max(erased[r], -marks[a, b, cell])
            for r in range(count):
                shift[r], weight[r] = places[r] - samples[r], steps / weight[r]


@tiled(
    inline_axes=2,
    stride=1,
    copies=1.2,
    halo=lambda pairs, **_: (0, max(pairs.spans)),
    returns=Correlations[MaybeLazy],
)
def without_erased(pairs: Correlations, paths: Correlations, erased: Floats) -> Correlations:
    """No pair counts across a place where the interpreter has said that there is no fault."""
    if not erased.any():
        return pairs
    weight = pairs.weight.copy()
    _cut(paths.shift[0], erased[0], np.array(pairs.spans), weight)
    return Correlations(pairs.shift, weight, pairs.spans)


@kernel
def _cut(shift: Floats, erased: Floats, spans: Indices, weight: Floats) -> None:
    _, ni, nx, count = shift.shape
    for axis, i, x, r in np.ndindex(2, ni, nx, count):
        sample, kept, n = np.float32(CELL * r), np.float32(1), 0
        for step in range(min(spans[-1], nx - x if axis else ni - i)):
            a, b = i + step * (1 - axis), x + step * axis
            row = min(max(int(sample / CELL + 0.5), 0), count - 1)
            kept = min(kept, np.float32(1) - erased[axis, a, b, row])
            sample += shift[axis, a, b, row]
            if step + 1 == spans[n]:
                weight[n, axis, i, x, r] *= kept
                n += 1

"""Fault weights on the grid of the slopes."""

import numpy as np

from ..large.steps import tiled
from ..slopes.destruction import CELL
from ..slopes.supertraces import Supertraces
from ..survey import SILENT, Floats, Progress, map_blocks
from ..survey.kernels import kernel
from ..survey.lazy import MaybeLazy
from ..survey.smoothing import lines_per_block
from .weights import FULL, Marks, Weights


@tiled(inline_axes=0, stride=1, returns=tuple[MaybeLazy, MaybeLazy | None])
def fault_weights(
    supertraces: Supertraces,
    weights: Weights | None,
    detected: Floats | None,
    progress: Progress = SILENT,
) -> tuple[Floats, Floats | None]:
    """The fault weight of each (inline, crossline, slope cell), and its mark.

    The weight is (1 - detected (1 - erased)) (1 - painted): 0 on a fault, and 1 away from any.
    `detected` is 1 on a fault, on the same grid. A cell takes its strongest paint, so the thinnest
    fault survives. Its mark is `painted`, or else minus `erased`; with no `weights` there are none.
    """
    ni, nx, nz = supertraces.traces.shape
    shape = ni, nx, -(-nz // CELL)
    weight = np.ones(shape, np.float32) if detected is None else 1 - detected
    if weights is None:
        return weight, None
    stride, height = supertraces.coarsening.stride, CELL * supertraces.coarsening.decimation
    marks = np.zeros(shape, np.float32)
    map_blocks(
        lambda a, b: _apply_marks(weights.marks, stride, height, a, b, weight, marks),
        ni,
        lines_per_block(weight),
        progress,
    )
    return weight, marks


@kernel
def _apply_marks(
    marks: Marks, stride: int, height: int, start: int, stop: int, weight: Floats, out: Floats
) -> None:
    ni, nx, nz = marks.shape
    for row in range(start, stop):
        for column in range(weight.shape[1]):
            rows = row * stride, min(row * stride + stride, ni)
            columns = column * stride, min(column * stride + stride, nx)
            if not _marked(marks, rows, columns):
                continue
            for c in range(weight.shape[2]):
                painted = erased = 0
                for i in range(rows[0], rows[1]):
                    for x in range(columns[0], columns[1]):
                        for t in range(c * height, min(c * height + height, nz)):
                            painted = max(painted, marks[i, x, t])
                            erased = max(erased, -marks[i, x, t])
                detected = (1 - weight[row, column, c]) * max(1 - erased / FULL, 0)
                weight[row, column, c] = (1 - detected) * (1 - painted / FULL)
                out[row, column, c] = (painted if painted else -erased) / FULL


@kernel
def _marked(marks: Marks, rows: tuple[int, int], columns: tuple[int, int]) -> bool:
    seen = np.int8(0)
    for i in range(rows[0], rows[1]):
        for x in range(columns[0], columns[1]):
            trace = marks[i, x]
            for t in range(trace.size):
                seen |= trace[t]
    return bool(seen)

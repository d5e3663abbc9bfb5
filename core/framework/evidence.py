"""Where the solved horizons step and the seismic breaks, on the solver's cells.

A fault does both. A flexure or a salt flank bends the horizons without breaking the reflections,
and a channel's edge breaks reflections without moving those above and below it.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..flatten.tracking import Tracking
from ..large.executor import Executor
from ..large.steps import tiled
from ..survey import Floats, Progress
from ..survey.lazy import MaybeLazy
from ..survey.smoothing import smooth

Bytes = NDArray[np.int8]

UNIT = 16  # the stored value of 1
_FLANKS = 3, 5  # cells to either side, at which the dip of the beds is read
_SURROUNDINGS = 5.0, 5.0, 2.0  # cells
_LEAST_STEP = 0.1  # rows, which are about half a period: a smaller step is never a fault
_STEEP = 1.0  # rows a cell: the dip of the beds at which a step counts half
_STEP_IN_NOISE = 3.0  # times the usual step in the surroundings, added to that
_LEAST_BREAK = 0.01  # of the energy


@dataclass(frozen=True, eq=False)
class Evidence:
    """Arrays (axis, inline cell, crossline cell, row) between a cell and the next along the axis.

    steps: how far the horizons drop, beyond the dip of the beds. It is `UNIT` for the least step
        that stands out from its surroundings, and negative where they rise.
    breaks: how much more discontinuous the seismic is than its surroundings; `UNIT` is twice.
    stride, height: the traces across a cell, and the samples in a row.
    """

    steps: Bytes = field(repr=False)
    breaks: Bytes = field(repr=False)
    stride: int
    height: int


def gather_evidence(
    executor: Executor, tracking: Tracking[MaybeLazy], progress: Progress
) -> Evidence:
    """The result is in memory, and takes a byte for every 16 samples of the survey or more."""
    confidence = tracking.confidence_field
    stride, height = confidence.stride, confidence.height
    arrays = tracking.strata.positions, tracking.slopes.discontinuity, confidence.values
    steps, breaks = executor.run(_evidence, *arrays, stride, height, progress)
    return Evidence(steps[...], breaks[...], stride, height)


@tiled(
    inline_axes=(1, 1),
    stride=lambda stride, **_: stride,
    halo=lambda stride, **_: stride * (_FLANKS[1] + 2 * int(_SURROUNDINGS[0]) + 3),
    returns=tuple[MaybeLazy, MaybeLazy],
)
def _evidence(
    positions: Floats,
    discontinuity: Floats,
    confidence: Floats,
    stride: int,
    height: int,
    progress: Progress,
) -> tuple[Bytes, Bytes]:
    middles = (
        np.minimum(stride * np.arange(cells) + stride // 2, traces - 1)
        for cells, traces in zip(confidence.shape[:2], positions.shape, strict=False)
    )
    horizons = (positions[np.ix_(*middles)] + np.float32(0.5)) / height - np.float32(0.5)
    steps, breaks = np.zeros((2, 2, *confidence.shape), np.int8)
    for axis in (0, 1):
        progress.update(axis / 2)
        if confidence.shape[axis] > 1:
            turned = (np.moveaxis(a, axis, 0) for a in (horizons, discontinuity[axis], confidence))
            step, broken = _along_first_axis(*turned)
            np.moveaxis(steps[axis], axis, 0)[:-1] = _to_bytes(step)
            np.moveaxis(breaks[axis], axis, 0)[:-1] = _to_bytes(broken)
    return steps, breaks


def _along_first_axis(
    horizons: Floats, discontinuity: Floats, confidence: Floats
) -> tuple[Floats, Floats]:
    recorded = (confidence[1:] > 0) & (confidence[:-1] > 0)
    dip = np.diff(horizons, axis=0)
    bedding = _median_across(dip)
    # In steep beds, as on the flank of salt, a small error of position is a large step.
    step = (dip - bedding) / (1 + np.square(bedding / np.float32(_STEEP)))
    step = _on_rows(step, horizons[:-1] + dip * np.float32(0.5), confidence.shape[2])
    step = smooth(step * recorded, (0.6, 0.6, 0))
    # The geometric mean, which a fault does not raise much.
    cover = smooth(recorded.astype(np.float32), _SURROUNDINGS) + np.float32(1e-6)
    size = np.log(np.abs(step) + np.float32(0.1 * _LEAST_STEP)) * recorded
    usual = np.exp(smooth(size, _SURROUNDINGS) / cover)
    step /= _LEAST_STEP + _STEP_IN_NOISE * usual

    broken = _on_cells(discontinuity, step.shape) * recorded
    around = smooth(broken, (_SURROUNDINGS[0], 1, 0.5)) / (
        smooth(recorded.astype(np.float32), (_SURROUNDINGS[0], 1, 0.5)) + np.float32(1e-6)
    )
    return step, np.asarray((broken - around) / (around + np.float32(_LEAST_BREAK)) * recorded)


def _median_across(values: Floats) -> Floats:
    """The median of each value and those on its four flanks, along the first axis."""
    near, far = _FLANKS
    padded = np.pad(values, ((far, far), (0, 0), (0, 0)), "symmetric")
    a, b, c, d = (padded[far + k :][: len(values)] for k in (-far, -near, near, far))
    # The middle two of the four bound the median of all five.
    low = np.maximum(np.minimum(a, b), np.minimum(c, d))
    high = np.minimum(np.maximum(a, b), np.maximum(c, d))
    return np.asarray(np.clip(values, np.minimum(low, high), np.maximum(low, high)))


def _on_rows(values: Floats, rows: Floats, count: int) -> Floats:
    """Values (trace, trace, horizon) at rising fractional `rows`, interpolated to whole rows."""
    out = np.empty((*values.shape[:2], count), np.float32)
    # Traces are laid end to end, so that one call serves a line of them.
    starts = 3.0 * count * np.arange(values.shape[1])[:, None]
    wanted = (starts + np.arange(count)).ravel()
    for line, known, where in zip(out, values, rows.clip(-count, 2 * count - 1), strict=True):
        line.flat = np.interp(wanted, (starts + where).ravel(), known.ravel())
    return out


def _on_cells(links: Floats, shape: tuple[int, ...]) -> Floats:
    """From the links between supertraces along the first axis, to those between cells."""
    count, width, _ = shape
    padding = (0, max(2 * count + 1 - len(links), 0)), (0, 2 * width - links.shape[1]), (0, 0)
    padded = np.pad(links, padding, "edge")
    pairs = padded[:, ::2] + padded[:, 1::2]
    return np.asarray((pairs[:-2:2] + 2 * pairs[1:-1:2] + pairs[2::2])[:count] / 8)


def _to_bytes(values: Floats) -> Bytes:
    return np.asarray(np.rint(UNIT * values).clip(-127, 127), np.int8)

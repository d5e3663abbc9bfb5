"""Correlate each pilot with those up to a few hundred traces away, along both axes.

The weight of a match, at each depth, is

    w = r^CORRELATION_POWER sqrt(min(e, 1.5)) m / (m + MARGIN) / (1 + (log s / STRETCH)^2)

with r the correlation, e the energy and m the margin of `dynamic_warping.warp`, and s the ratio of
the thicknesses that the guess has at the two pilots. A wavelet does not stretch with its beds, so
where they thicken a far match means little.
"""

from dataclasses import dataclass, field
from typing import Generic, NamedTuple

import numpy as np

from ...large.executor import Executor
from ...large.steps import tiled
from ...slopes.destruction import CELL
from ...survey import Floats, Mask, Progress, map_blocks
from ...survey.kernels import kernel
from ...survey.lazy import FloatsT, MaybeLazy
from ...survey.smoothing import add_scaled
from .. import tuning
from ..surfaces import columns, sample_numbers, transfer
from .dynamic_warping import ROW, Warping, smoothed, warp
from .pilots import Pilots

LEAST_WEIGHT = 0.003  # where nothing matches, the path is still the best guess
_MUTED = 0.1  # energy
_TIE_WEIGHT = 3.0  # against a perfect match
_TIE_PACKAGE = 2.0  # periods above and below a tie, over which that weight fades
_PAIRS_PER_BLOCK = 500


@dataclass(frozen=True, eq=False)
class Correlations(Generic[FloatsT]):
    """Shifts and weights (span, axis, inline pilot, crossline pilot, row), kept at the near pilot.

    What lies at coarse sample t = `CELL` row of the near pilot lies at t + shift on the far one,
    which is `spans` pilots further along the axis. A pair that leaves the grid has no weight.
    """

    shift: FloatsT = field(repr=False)
    weight: FloatsT = field(repr=False)
    spans: tuple[int, ...]


class Guides(NamedTuple, Generic[FloatsT]):
    """What ties say of the pairs: arrays (tie, inline pilot, crossline pilot).

    A pair whose two pilots have different `regions` must match at the tie's `horizons`. Only the
    pairs that the first tie parts are correlated. `corrections`, for that tie alone, is how far
    its horizon lies below the guess.
    """

    horizons: FloatsT
    regions: FloatsT
    corrections: FloatsT


def correlate(
    executor: Executor,
    pilots: Pilots[MaybeLazy],
    spans: tuple[int, ...],
    period: float,
    progress: Progress,
) -> Correlations[MaybeLazy]:
    """All pairs `spans` pilots apart. `period` is in coarse samples."""
    return executor.run(_correlate, pilots, spans, period, None, None, progress)


def correlate_again(
    executor: Executor,
    pilots: Pilots[MaybeLazy],
    known: Correlations[MaybeLazy],
    before: MaybeLazy,
    period: float,
    progress: Progress,
) -> Correlations[MaybeLazy]:
    """Exactly `correlate`, given its answer for the same pilots with the faults `before`."""
    return executor.run(_correlate, pilots, known.spans, period, known, None, progress, before)


def correlate_through(
    executor: Executor,
    guides: Guides[MaybeLazy],
    pilots: Pilots[MaybeLazy],
    known: Correlations[MaybeLazy],
    period: float,
    progress: Progress,
) -> Correlations[MaybeLazy]:
    """`known`, with the pairs that a tie corrects matched again through the ties."""
    return executor.run(_correlate, pilots, known.spans, period, known, guides, progress)


@tiled(
    inline_axes=2,
    stride=1,
    copies=2.5,
    halo=lambda spans, **_: (0, max(spans)),
    returns=Correlations[MaybeLazy],
)
def _correlate(
    pilots: Pilots,
    spans: tuple[int, ...],
    period: float,
    known: Correlations | None,
    guides: Guides | None,
    progress: Progress,
    before: Mask | None = None,
) -> Correlations:
    ni, nx, _, nz = pilots.traces.shape
    shape = len(spans), 2, ni, nx, -(-nz // CELL)
    shift = known.shift.copy() if known else np.zeros(shape, np.float32)
    weight = known.weight.copy() if known else np.zeros(shape, np.float32)
    wanted = np.ones((ni, nx), bool) if before is None else (before != pilots.faulted).any(axis=2)
    how = Warping.of(period)
    guides = guides or Guides(*[np.empty((0, ni, nx), np.float32)] * 3)
    arrays = pilots.traces, pilots.faulted, pilots.guess, wanted, guides
    scales = tuning.CORRELATION_POWER, tuning.MARGIN, tuning.STRETCH, _TIE_PACKAGE * period
    lines = [
        (n, axis, i, span * (1 - axis), span * axis)
        for n, span in enumerate(spans)
        for axis in (0, 1)
        for i in range(ni - span * (1 - axis))
    ]

    def work(start: int, stop: int) -> None:
        for n, axis, i, down, along in lines[start:stop]:
            out = shift[n, axis, i], weight[n, axis, i]
            _correlate_line(*arrays, (i, down, along), how, scales, *out)

    map_blocks(work, len(lines), max(1, _PAIRS_PER_BLOCK // nx), progress)
    return Correlations(shift, weight, spans)


@kernel
def _correlate_line(
    traces: Floats,
    faulted: Mask,
    horizons: Floats,
    wanted: Mask,
    guides: Guides,
    place: tuple[int, int, int],
    how: Warping,
    scales: tuple[float, float, float, float],
    shifts: Floats,
    weights: Floats,
) -> None:
    """`place` is the near pilots' inline, and the inlines and crosslines to the far ones."""
    (i, down, along), (power, half_margin, stretch, package) = place, scales
    near, far = columns(horizons, i), columns(horizons, i + down)
    samples = sample_numbers(traces.shape[3], ROW)
    guess, pins = np.empty_like(samples), np.empty((len(guides.horizons), 2), np.float32)
    for x in range(traces.shape[1] - along):
        j, y, count, offset = i + down, x + along, 0, 0.0
        parted = not len(pins) or guides.regions[0, i, x] != guides.regions[0, j, y]
        if not (parted and (wanted[i, x] or wanted[j, y])):
            continue
        for tie in range(len(pins)):
            if guides.regions[tie, i, x] != guides.regions[tie, j, y]:
                pins[count, 0] = guides.horizons[tie, i, x]
                pins[count, 1] = guides.horizons[tie, j, y]
                count += 1
        if count:  # halfway, so that both the tie and the guess are within reach
            offset = (guides.corrections[0, j, y] - guides.corrections[0, i, x]) / 2
        transfer(samples, near[x], far[y], guess)
        add_scaled(guess, samples, -1.0)
        faults = faulted[i, x], faulted[j, y]
        found, r, energy, margin = warp(
            traces[i, x], traces[j, y], faults, guess, pins[:count], offset, how
        )
        trend = smoothed(guess, how.guess_taps)
        shift, weight = shifts[x], weights[x]
        for row in range(shift.size):
            n = row * CELL // ROW
            strain = (trend[min(n + 1, trend.size - 1)] - trend[max(n - 1, 0)]) / (2 * ROW)
            w = r[n] ** power * np.sqrt(min(energy[n], 1.5)) * margin[n] / (margin[n] + half_margin)
            w /= 1 + (np.log(max(1 + strain, 0.05)) / stretch) ** 2
            shift[row], weight[row] = found[n], w + LEAST_WEIGHT * (energy[n] > _MUTED)
            if count:
                weight[row] += _TIE_WEIGHT * np.exp(-(((CELL * row - pins[0, 0]) / package) ** 2))

"""Local slopes of a survey, on a grid of cells."""

from dataclasses import dataclass, field

import numpy as np

from ..large.streaming import tiled
from ..survey import SILENT, Floats, Progress, Volume, map_blocks
from ..survey.kernels import kernel
from ..survey.smoothing import gaussian, lines_per_block, smooth
from .bins import Binning, Bins, stack_bins
from .destruction import CELL, STEEPEST, destruction_pass

# Each pass's smoothing: sideways in traces, and down in periods. Wide first, to find steep flanks.
_GUESS = ((4.0, 1.0), (3.0, 1.0), (3.0, 1.0))
_CLEAN = 0.01  # misfit
_FINAL = ((3.0, 0.4), (2.0, 0.25), (2.0, 0.25))


@dataclass(frozen=True, eq=False)
class Slopes:
    """How far events deepen from each bin to the next, for the inline axis and the crossline axis.

    Arrays are (axis, inline bin, crossline bin, cell). `shift` is in the bins' samples, and lies
    midway between the two bins, in time as well as sideways. `misfit` is the share of their energy
    that the filter leaves: 0 for a plane wave, 0.5 for noise, and NaN where there is no pair.
    `discontinuity` is a sharper and noisier form of it, for finding faults, and is 0 with no pair.
    """

    shift: Floats = field(repr=False)
    misfit: Floats = field(repr=False)
    discontinuity: Floats = field(repr=False)
    bins: Bins


def estimate_slopes(volume: Volume, *, progress: Progress = SILENT) -> Slopes:
    """Local slopes by plane-wave destruction (Fomel, 2002).

    Adjacent traces, which alias least, give a first guess. Bins then refine it: their noise is
    weaker and less alike, so it drags the slopes less towards zero.
    """
    return _estimate(volume.data, Binning.of(volume), progress)


def _reach(binning: Binning, **_: object) -> int:
    """How far a slope depends on the seismic, in traces: each pass adds its smoother's reach."""
    taps = (gaussian(sideways / binning.stride) for sideways, _ in (*_GUESS, *_FINAL))
    return binning.stride * (1 + sum(own.size // 2 for own in taps))


@tiled(gives=(1, 1, 1, 0), copies=1.5, halo=_reach)
def _estimate(data: Floats, binning: Binning, progress: Progress) -> Slopes:
    bins = Bins(stack_bins(data, binning, progress=progress.part(0, 0.1)), binning)
    ni, nx, nz = bins.traces.shape
    shift = np.zeros((2, ni, nx, -(-nz // CELL)), np.float32)
    misfit = np.full(shift.shape, np.nan, np.float32)
    slopes = Slopes(shift, misfit, np.zeros_like(shift), bins)
    traces = bins.traces.reshape(ni * nx, nz)
    for axis, step in enumerate((nx, 1)):
        if bins.traces.shape[axis] == 1:
            continue
        part = progress.part(0.1 + 0.45 * axis, 0.55 + 0.45 * axis)
        pairs = traces[:-step], traces[step:]
        adjacent = pairs if binning.stride == 1 else _adjacent(data, binning, axis, part)
        _fit(adjacent, slopes, axis, _GUESS, part.part(0, 0.6))
        del adjacent
        np.clip(shift[axis] * binning.stride, -STEEPEST, STEEPEST, out=shift[axis])
        _fit(pairs, slopes, axis, _final_passes(misfit, binning.stride), part.part(0.6, 1))
    return slopes


def _final_passes(misfit: Floats, stride: int) -> tuple[tuple[float, float], ...]:
    """A line has no second axis to average over, so a noisy one is smoothed further."""
    known = misfit[misfit >= 0] if min(misfit.shape[1:3]) == 1 else np.empty(0)
    scale = float(np.clip(np.sqrt(np.median(known) / _CLEAN), 1, 3)) if known.size else 1.0
    # On a short line, such as a gather, that would reach across real changes of slope.
    wider = scale if stride > 1 else 1.0
    return tuple((sideways * wider, down * scale) for sideways, down in _FINAL)


def _adjacent(
    data: Floats, binning: Binning, axis: int, progress: Progress
) -> tuple[Floats, Floats]:
    """The traces on either side of each bin's boundary with the next."""
    size = binning.stride

    def side(k: int) -> Floats:
        box = (0, size, k, k + 1) if axis else (k, k + 1, 0, size)
        traces = stack_bins(data, binning, box, progress.muted)
        return traces.reshape(-1, traces.shape[2])

    return side(size - 1), side(size)


def _fit(
    pairs: tuple[Floats, Floats],
    slopes: Slopes,
    axis: int,
    passes: tuple[tuple[float, float], ...],
    progress: Progress,
) -> None:
    """Improve one axis of `slopes` in place."""
    shift, misfit, discontinuity = (
        slopes.shift[axis],
        slopes.misfit[axis],
        slopes.discontinuity[axis],
    )
    binning = slopes.bins.binning
    top, bottom = np.zeros_like(shift), np.zeros_like(shift)
    rows = [a.reshape(-1, shift.shape[2]) for a in (shift, top, bottom, misfit, discontinuity)]
    last = (slice(None),) * axis + (-1,)  # the last bin on the axis has no next one

    def linearise(start: int, stop: int) -> None:
        destruction_pass(*(a[start:stop] for a in (*pairs, *rows)))

    for (sideways, down), part in zip(passes, progress.steps(len(passes)), strict=True):
        map_blocks(linearise, len(pairs[0]), lines_per_block(pairs[0]), part)
        top[last], bottom[last], discontinuity[last], misfit[last] = 0, 0, 0, np.nan
        sigma = sideways / binning.stride, sideways / binning.stride, down * binning.period / CELL
        _divide(smooth(top, sigma).ravel(), smooth(bottom, sigma).ravel(), shift.ravel())


@kernel
def _divide(top: Floats, bottom: Floats, out: Floats) -> None:
    limit = np.float32(STEEPEST)
    for n in range(out.size):
        out[n] = min(max(top[n] / (bottom[n] + np.float32(1e-4)), -limit), limit)

"""Local slopes of a survey, on a grid of cells."""

from dataclasses import dataclass, field
from typing import Generic

import numpy as np

from ..large.steps import tiled
from ..survey import SILENT, Floats, Progress, Volume, map_blocks
from ..survey.kernels import kernel
from ..survey.lazy import FloatsT, MaybeLazy
from ..survey.smoothing import gaussian, lines_per_block, smooth
from .destruction import CELL, STEEPEST, destruction_pass
from .supertraces import Coarsening, Supertraces, stack_supertraces

# Each pass's smoothing: sideways in traces, and down in periods. Wide first, to find steep flanks.
_GUESS = ((4.0, 1.0), (3.0, 1.0), (3.0, 1.0))
_CLEAN = 0.01  # misfit
_FINAL = ((3.0, 0.4), (2.0, 0.25), (2.0, 0.25))


@dataclass(frozen=True, eq=False)
class Slopes(Generic[FloatsT]):
    """How far events deepen from each supertrace to the next, along each axis of the map.

    Arrays are (axis, inline, crossline, cell). `shift` is in coarse samples, and lies midway
    between the two supertraces, in time as well as sideways. `misfit` is the share of their energy
    that the filter leaves: 0 for a plane wave, 0.5 for noise, and NaN where there is no pair.
    `discontinuity` is a sharper and noisier form of it, for finding faults, and is 0 with no pair.
    """

    shift: FloatsT = field(repr=False)
    misfit: FloatsT = field(repr=False)
    discontinuity: FloatsT = field(repr=False)
    supertraces: Supertraces[FloatsT]

    @property
    def coarsening(self) -> Coarsening:
        return self.supertraces.coarsening


def estimate_slopes(volume: Volume, *, progress: Progress = SILENT) -> Slopes:
    """Local slopes by plane-wave destruction (Fomel, 2002).

    Adjacent traces, which alias least, give a first guess. Supertraces then refine it: their noise
    is weaker and less alike, so it drags the slopes less towards zero.
    """
    return slopes_of_samples(volume.data, Coarsening.of(volume), progress)


def _reach(coarsening: Coarsening, **_: object) -> int:
    """How far a slope depends on the seismic, in traces: each pass adds its smoother's reach."""
    taps = (gaussian(sideways / coarsening.stride) for sideways, _ in (*_GUESS, *_FINAL))
    return coarsening.stride * (1 + sum(window.size // 2 for window in taps))


@tiled(
    inline_axes=(1, 1, 1, 0),
    stride=lambda coarsening, **_: coarsening.stride,
    halo=_reach,
    copies=1.5,
    returns=Slopes[MaybeLazy],
)
def slopes_of_samples(data: Floats, coarsening: Coarsening, progress: Progress) -> Slopes:
    """`estimate_slopes` for samples (inline, crossline, sample), on the given supertraces."""
    supertraces = Supertraces(
        stack_supertraces(data, coarsening, progress=progress.part(0, 0.1)), coarsening
    )
    ni, nx, nz = supertraces.traces.shape
    shift = np.zeros((2, ni, nx, -(-nz // CELL)), np.float32)
    misfit = np.full(shift.shape, np.nan, np.float32)
    slopes = Slopes(shift, misfit, np.zeros_like(shift), supertraces)
    traces = supertraces.traces.reshape(ni * nx, nz)
    for axis, step in enumerate((nx, 1)):
        if supertraces.traces.shape[axis] == 1:
            continue
        part = progress.part(0.1 + 0.45 * axis, 0.55 + 0.45 * axis)
        pairs = traces[:-step], traces[step:]
        adjacent = pairs if coarsening.stride == 1 else _adjacent(data, coarsening, axis, part)
        _fit(adjacent, slopes, axis, _GUESS, part.part(0, 0.6))
        del adjacent
        np.clip(shift[axis] * coarsening.stride, -STEEPEST, STEEPEST, out=shift[axis])
        _fit(pairs, slopes, axis, _final_passes(misfit, coarsening.stride), part.part(0.6, 1))
    return slopes


def _final_passes(misfit: Floats, stride: int) -> tuple[tuple[float, float], ...]:
    """A line has no second axis to average over, so a noisy one is smoothed further."""
    known = misfit[misfit >= 0] if min(misfit.shape[1:3]) == 1 else np.empty(0)
    scale = float(np.clip(np.sqrt(np.median(known) / _CLEAN), 1, 3)) if known.size else 1.0
    # On a short line, such as a gather, that would reach across real changes of slope.
    wider = scale if stride > 1 else 1.0
    return tuple((sideways * wider, down * scale) for sideways, down in _FINAL)


def _adjacent(
    data: Floats, coarsening: Coarsening, axis: int, progress: Progress
) -> tuple[Floats, Floats]:
    """The traces on either side of each supertrace's boundary with the next."""
    size = coarsening.stride

    def side(k: int) -> Floats:
        box = (0, size, k, k + 1) if axis else (k, k + 1, 0, size)
        traces = stack_supertraces(data, coarsening, box, progress.muted)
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
    coarsening = slopes.coarsening
    top, bottom = np.zeros_like(shift), np.zeros_like(shift)
    rows = [a.reshape(-1, shift.shape[2]) for a in (shift, top, bottom, misfit, discontinuity)]
    last = (slice(None),) * axis + (-1,)  # the last supertrace on the axis has no next one

    def linearise(start: int, stop: int) -> None:
        destruction_pass(*(a[start:stop] for a in (*pairs, *rows)))

    for (sideways, down), part in zip(passes, progress.steps(len(passes)), strict=True):
        map_blocks(linearise, len(pairs[0]), lines_per_block(pairs[0]), part)
        top[last], bottom[last], discontinuity[last], misfit[last] = 0, 0, 0, np.nan
        sigma = (
            sideways / coarsening.stride,
            sideways / coarsening.stride,
            down * coarsening.period / CELL,
        )
        _divide(smooth(top, sigma).ravel(), smooth(bottom, sigma).ravel(), shift.ravel())


@kernel
def _divide(top: Floats, bottom: Floats, out: Floats) -> None:
    limit = np.float32(STEEPEST)
    for n in range(out.size):
        out[n] = min(max(top[n] / (bottom[n] + np.float32(1e-4)), -limit), limit)

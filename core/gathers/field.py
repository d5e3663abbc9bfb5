"""From the skeleton to a residual at every sample of every gather."""

import numpy as np
from scipy import ndimage

from ..survey import SILENT, Floats, Indices, Progress, map_blocks
from ..survey.kernels import kernel
from .gather import SAMPLES_PER_BLOCK
from .moveout import PERCENT, odd
from .skeleton import STIFF, SUPPLE, Skeleton

LEVELS = 4
FALL_OFF = 0.02  # each level is three times as wide as the last, and counts this much
TENSION = 0.04  # for each unit of stiffness
REACH = 8  # periods, over which the field returns to the model beyond the picks
CLOSE_ENOUGH = 0.2 * PERCENT
FLAT = 0.3 * PERCENT
FLAT_PERIODS = 1 / 12
TRACES_PER_BLOCK = 2048


def residual_field(
    skeleton: Skeleton,
    period: float,
    resolution: float,
    widths: tuple[float, float],
    progress: Progress = SILENT,
) -> Floats:
    """Interpolate and smooth picks to (inline, crossline, sample).

    The picks are first spread sideways, under a window of `widths` inlines and crosslines and
    under ever wider and fainter ones that fill the holes. Down each gather the field is then the
    spline u that minimises

        sum w (u - pick)^2 + stiffness (period^3 u''^2 + TENSION period u'^2),

    which follows a trusted pick, and takes a doubtful one's value from the events above and below.

    A gather is left exactly as it is if its field stays within `FLAT`, and moves no trace by more
    than `FLAT_PERIODS`; `resolution` is the residual that typically moves one by a period.
    """
    weights = skeleton.rasterise(skeleton.weights).data
    _spread(weights, widths, progress.part(0, 0.4))
    field = skeleton.rasterise(skeleton.weights * skeleton.residuals).data
    _spread(field, widths, progress.part(0.4, 0.8))
    rows = [a.reshape(-1, a.shape[-1]) for a in (weights, field)]

    def solve(start: int, stop: int) -> None:
        w, u = (a[start:stop] for a in rows)
        _fit_splines(w, u, skeleton.stiffness, period, u)
        np.clip(u, *bounds, out=u)  # a spline can overshoot
        u *= np.clip(3 * ((np.abs(u) / flat).max(axis=1, keepdims=True) - 1), 0, 1)

    flat = min(FLAT, FLAT_PERIODS * resolution)
    bounds = skeleton.residuals.min(initial=0), skeleton.residuals.max(initial=0)
    map_blocks(solve, len(rows[0]), TRACES_PER_BLOCK, progress.part(0.8, 1))
    return field


def choose_stiffness(
    skeleton: Skeleton, bins: Indices, period: float, resolution: float, width: float
) -> float:
    """A stiff spline, unless it misses many of the picks in some bins that follow one another.

    Velocity errors are often smooth down a gather, and then a stiff spline overrules picks that
    interference has biased. But where only the model's own horizons are flat, each event differs.
    """
    if bins.size < width:  # too few to tell such picks from noise
        return STIFF
    picks = skeleton.only(np.isin(skeleton.bins, bins))
    order = np.argsort(bins)
    rows = order[np.searchsorted(bins[order], picks.bins)]
    grids = np.zeros((2, 1, bins.size, skeleton.geometry.z.count), np.float32)
    grids[:, 0, rows, picks.samples] = picks.weights, picks.weights * picks.residuals
    for grid in grids:
        _spread(grid, (1, width), SILENT)
    weights, weighted = grids[:, 0]
    # Averaged along its event, a pick has lost most of its noise.
    trust, trusted = (
        ndimage.uniform_filter1d(a, odd(period), axis=1)[rows, picks.samples]
        for a in (weights, weighted)
    )
    field = np.empty_like(weights)
    _fit_splines(weights, weighted, STIFF, period, field)
    misfit = np.abs(trusted / trust - field[rows, picks.samples])
    missed = np.count_nonzero(misfit > max(CLOSE_ENOUGH, resolution / 20))
    return SUPPLE if missed > 0.4 * len(picks) else STIFF


def _spread(grid: Floats, widths: tuple[float, float], progress: Progress) -> None:
    """Replace values by the sum of their smoothings under nested triangles."""

    def spread(start: int, stop: int) -> None:
        values = grid[..., start:stop].copy()
        total = np.zeros_like(values)
        for level in range(LEVELS):
            for axis, width in enumerate(widths):
                size = min(odd(width * 3**level / 2**0.5), 2 * values.shape[axis] - 1)
                for _ in range(2 if size > 1 else 0):
                    ndimage.uniform_filter1d(values, size, axis, values, mode="reflect")
            total += np.float32(FALL_OFF**level) * values
        grid[..., start:stop] = total

    maps = max(1, SAMPLES_PER_BLOCK // grid[..., 0].size)
    map_blocks(spread, grid.shape[-1], maps, progress)


@kernel
def _fit_splines(
    weights: Floats, weighted: Floats, scale: float, period: float, out: Floats
) -> None:
    """Solve each trace's five-diagonal normal equations by L D L' factors, in place or not."""
    count = weights.shape[1]
    stiffness, tension = scale * period**3, scale * TENSION * period
    # Two places of padding at each end spare the loops their special cases.
    main, first, second = np.zeros(count + 4), np.zeros(count + 4), np.zeros(count + 4)
    for j in range(2, count + 1):
        main[j] += tension
        main[j + 1] += tension
        first[j + 1] -= tension
        if j < count:
            main[j] += stiffness
            main[j + 1] += 4 * stiffness
            main[j + 2] += stiffness
            first[j + 1] -= 2 * stiffness
            first[j + 2] -= 2 * stiffness
            second[j + 2] = stiffness
    d, l1, l2, u = np.ones(count + 4), np.zeros(count + 4), np.zeros(count + 4), np.zeros(count + 4)
    pull = tension / (REACH * period) ** 2
    for n in range(weights.shape[0]):
        for j in range(2, count + 2):
            l2[j] = second[j] / d[j - 2]
            l1[j] = (first[j] - second[j] * l1[j - 1]) / d[j - 1]
            diagonal = main[j] + max(weights[n, j - 2], 0.0) + pull
            d[j] = diagonal - l1[j] * l1[j] * d[j - 1] - l2[j] * second[j]
            u[j] = weighted[n, j - 2] - l1[j] * u[j - 1] - l2[j] * u[j - 2]
        for j in range(count + 1, 1, -1):
            u[j] = u[j] / d[j] - l1[j + 1] * u[j + 1] - l2[j + 2] * u[j + 2]
            out[n, j - 2] = u[j]

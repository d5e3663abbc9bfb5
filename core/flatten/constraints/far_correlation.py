"""Horizons on the pilots, from all their correlations at once.

Each pair of pilots (a, b) asks that a horizon h obey  h(b) = h(a) + shift(h(a)).  With r its
residual in periods, the solve minimises  sum w rho(r)  by iteratively reweighted least squares:
first with rho = r^2, then with a convex rho that grows as |r|, and last with Cauchy's. Many long
pairs cross a fault and few short ones do, so they outvote those that join the wrong reflections.
"""

import numpy as np

from ...large.executor import Executor
from ...large.steps import tiled
from ...slopes.destruction import CELL
from ...survey import Floats, Progress, map_blocks
from ...survey.kernels import kernel
from ...survey.lazy import MaybeLazy
from ...survey.smoothing import convolve, gaussian
from .. import tuning
from ..correlation.pairs import Correlations
from ..solvers.laplacian import Constraints
from ..solvers.multigrid import advance
from ..surfaces import uncross

_FLOOR = 1e-3  # of the paths' weights: every pilot has a depth, on the record or off it
_LINKS_PER_BLOCK = 200_000


def solve_pilots(
    executor: Executor,
    horizons: MaybeLazy,
    pairs: Correlations[MaybeLazy],
    paths: Correlations[MaybeLazy],
    period: float,
    progress: Progress,
) -> MaybeLazy:
    """Move `horizons` (horizon, inline pilot, crossline pilot) to agree with the correlations.

    `paths` is the guess's own vote between neighbours, and `period` is in coarse samples.
    """
    losses = [(np.inf, False)]
    losses += [(tuning.HUBER_SCALE * period, False)] * int(tuning.HUBER_ROUNDS)
    losses += [(tuning.CAUCHY_SCALE * period, True)] * int(tuning.CAUCHY_ROUNDS)
    for loss, part in zip(losses, progress.steps(len(losses)), strict=True):
        constraints = executor.run(far_constraints, horizons, pairs, paths, *loss, part.muted)
        horizons = executor.run(uncross, executor.run(advance, horizons, constraints, 0.1, part))
    return horizons


@tiled(
    inline_axes=3,
    stride=1,
    copies=lambda pairs, **_: 4 * len(pairs.spans) + 2,
    halo=lambda pairs, **_: (0, max(pairs.spans)),
    returns=Constraints[MaybeLazy],
)
def far_constraints(
    horizons: Floats,
    pairs: Correlations,
    paths: Correlations | None,
    scale: float,
    cauchy: bool,
    progress: Progress,
) -> Constraints:
    """What the correlations ask of `horizons`, with the weights of one round of reweighting.

    These are w / sqrt(1 + q), or with `cauchy` w / (1 + q), where q is the mean of
    (residual / scale)^2 over a few horizons: a package is matched or mismatched as a whole.
    """
    constraints = Constraints.empty(horizons, pairs.spans)
    taps, ni = gaussian(tuning.RESIDUAL_SMOOTHING), horizons.shape[1]
    sources = [(pairs, 0.0), *([(paths, _FLOOR)] if paths else [])]

    def work(start: int, stop: int) -> None:
        for source, floor in sources:
            arrays = horizons, source.shift, source.weight, np.array(source.spans)
            out = constraints.weight, constraints.residual
            _add(*arrays, (floor, scale, cauchy), taps, start, stop, *out)

    map_blocks(work, ni, max(1, _LINKS_PER_BLOCK * ni // constraints.weight.size), progress)
    return constraints


@kernel
def _add(
    horizons: Floats,
    shifts: Floats,
    weights: Floats,
    spans: np.ndarray,
    loss: tuple[float, float, bool],
    taps: Floats,
    start: int,
    stop: int,
    out_weight: Floats,
    out_residual: Floats,
) -> None:
    count, ni, nx = horizons.shape
    floor, inverse, cauchy = np.float32(loss[0]), np.float32(1 / loss[1]), loss[2]
    last, one = np.float32(shifts.shape[4] - 1), np.float32(1)
    residual, weight = np.zeros((count, nx), np.float32), np.zeros((count, nx), np.float32)
    square, mean = np.zeros((count, nx), np.float32), np.zeros((count, nx), np.float32)
    for i, n, axis in np.ndindex(stop - start, spans.size, 2):
        i += start
        j, along = i + spans[n] * (1 - axis), spans[n] * axis
        if j >= ni:
            continue
        shift, trust = shifts[n, axis, i], weights[n, axis, i]
        for k in range(count):
            near, far = horizons[k, i], horizons[k, j, along:]
            for x in range(far.size):
                place = near[x] * np.float32(1 / CELL)
                inside = min(max(place, np.float32(0)), last)
                above, below = np.uint32(inside), np.uint32(min(inside + one, last))
                share = inside - np.float32(above)
                target = near[x] + shift[x, above] + share * (shift[x, below] - shift[x, above])
                w = trust[x, above] + share * (trust[x, below] - trust[x, above])
                recorded = min(near[x], target) >= 0 and max(near[x], target) < CELL * (last + one)
                residual[k, x], weight[k, x] = target - far[x], w * np.float32(recorded) + floor
                square[k, x] = (residual[k, x] * inverse) ** 2
        convolve(square.reshape(-1), taps, nx, mean.reshape(-1))
        for k in range(count):
            total, asked = out_weight[k, n, axis, i], out_residual[k, n, axis, i]
            for x in range(nx - along):
                # In single precision the rounding would depend on where a tile starts.
                q = 1 + np.float64(mean[k, x])
                w = weight[k, x] / (q if cauchy else np.sqrt(q))
                asked[x] += (residual[k, x] - asked[x]) * w / (total[x] + w + 1e-20)
                total[x] += w

"""Predictive painting (Fomel, 2010): values on a seed trace spread along the reflectors.

Traces are painted in Dijkstra's order of distance from the seed, where a step costs more the less
alike its two traces are. Paint so goes around faults and noise before it goes through them.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse import csgraph

from ..slopes.destruction import CELL
from ..survey import SILENT, Doubles, Floats, Indices, Progress
from ..survey.cells import read_cells
from .dips import Dips
from .prediction import predict_traces
from .problem import Problem
from .stack import SPACING, THINNEST, at_levels, uncross

_SAMPLES_PER_STEP = 1_000_000


@dataclass(frozen=True, eq=False)
class Route:
    """The order of painting: `cost` (inline, crossline) is each trace's distance from the seed."""

    cost: Doubles
    order: Indices

    @classmethod
    def of(cls, dips: Dips, seed: tuple[int, int]) -> "Route":
        """A step costs the inverse of its weight, which is semblance lowered by any fault."""
        _, ni, nx, _ = dips.weight.shape
        # A leaning fault cuts each trace over a short range only, and must still tell.
        step = 1 / np.sqrt(dips.weight, dtype=np.float32)
        step = step.mean(axis=3, dtype=np.float64) ** 2
        cells = np.arange(ni * nx).reshape(ni, nx)
        near = np.concatenate([cells[:-1].ravel(), cells[:, :-1].ravel()])
        far = np.concatenate([cells[1:].ravel(), cells[:, 1:].ravel()])
        costs = np.concatenate([step[0, :-1].ravel(), step[1, :, :-1].ravel()])
        graph = sparse.csr_array((costs, (near, far)), shape=(cells.size, cells.size))
        cost = csgraph.dijkstra(graph, directed=False, indices=int(cells[seed]))
        return cls(cost.reshape(ni, nx), np.argsort(cost, kind="stable"))


def paint(
    dips: Dips,
    route: Route,
    values: ArrayLike,
    *,
    height: int = CELL,
    ages: bool = False,
    progress: Progress = SILENT,
) -> Floats:
    """Spread the seed's values (sample) over the grid of `dips`: (inline, crossline, sample).

    A slope cell is `height` samples tall. With `ages`, the values are age less sample number,
    which runs on level beyond the record and so needs no padding.
    """
    values = np.asarray(values, np.float32)
    painted = np.empty((route.order.size, values.size), np.float32)
    painted[route.order[0]] = values
    size = max(1, _SAMPLES_PER_STEP // values.size)
    for start in range(1, route.order.size, size):
        traces = route.order[start : start + size]
        predict_traces(dips.shift, dips.weight, height, route.cost, traces, ages, painted)
        progress.update((start + traces.size) / route.order.size)
    return painted.reshape(*route.cost.shape, -1)


def dips_on_traces(problem: Problem) -> Dips:
    """The slopes between adjacent traces, in the survey's own samples."""
    bins = Dips.of(problem.slopes, problem.intact)
    i, x = np.indices(problem.volume.live.shape)
    cells, offset = np.arange(bins.shift.shape[3]), (1 - bins.stride) / 2
    shift, weight = np.empty((2, 2, *i.shape, cells.size), np.float32)
    for axis, place in enumerate([(i + offset, x), (i, x + offset)]):
        shift[axis] = read_cells(bins.shift[axis], bins.stride, *place, cells)
        weight[axis] = read_cells(bins.weight[axis], bins.stride, *place, cells)
    shift *= problem.slopes.bins.binning.decimation / bins.stride
    return Dips(shift, weight, 1)


def solve(problem: Problem, progress: Progress) -> Floats:
    """Horizons on the bins, from the age painted from each seed."""
    stacks = _painted_stacks(problem, progress)
    depths, trust = next(stacks)
    for other, other_trust in stacks:
        problem.show(depths)
        depths = problem.respace(_merge(depths, trust, other, other_trust))
        trust = trust + other_trust
    return depths


def _painted_stacks(problem: Problem, progress: Progress) -> Iterator[tuple[Floats, Doubles]]:
    """Each seed's horizons, and how far to trust them at each bin."""
    dips = Dips.of(problem.slopes, problem.intact)
    count = problem.samples
    for (i, x), part in zip(problem.seeds, progress.steps(len(problem.seeds)), strict=True):
        route = Route.of(dips, (i // dips.stride, x // dips.stride))
        shift = paint(dips, route, np.zeros(count), ages=True, progress=part)
        yield _horizons(shift), (route.cost + 1) ** -3


def _horizons(shift: Floats) -> Floats:
    """A stack (horizon, inline, crossline) from age less sample number."""
    ni, nx, count = shift.shape
    first = max(float(shift[..., 0].min()), -2 * count) - SPACING
    last = count + min(float(shift[..., -1].max()), 2 * count) + SPACING
    levels = np.arange(first, max(last, first + 3 * SPACING), SPACING / 2)
    samples = np.arange(count, dtype=np.float32)
    depths = np.empty((levels.size, ni * nx), np.float32)
    ages = np.maximum.accumulate(shift.reshape(-1, count) + (1 - THINNEST) * samples, axis=1)
    ages += THINNEST * samples
    for n, age in enumerate(ages):
        depths[:, n] = np.interp(levels, age, samples) + levels - levels.clip(age[0], age[-1])
    return depths.reshape(-1, ni, nx)


def _merge(first: Floats, first_trust: Doubles, second: Floats, second_trust: Doubles) -> Floats:
    """Average two stacks, after pairing the horizons that agree midway between their seeds."""
    share = (second_trust / (first_trust + second_trust)).astype(np.float32)
    overlap = share * (1 - share) + 1e-12
    means = [np.average(stack, axis=(1, 2), weights=overlap) for stack in (first, second)]
    wanted = np.sort(np.concatenate(means))
    paired = [
        at_levels(
            stack,
            np.interp(wanted, mean, np.arange(mean.size))
            + (wanted - wanted.clip(mean[0], mean[-1])) / SPACING,
        )
        for stack, mean in zip((first, second), means, strict=True)
    ]
    return uncross(paired[0] + share * (paired[1] - paired[0]))

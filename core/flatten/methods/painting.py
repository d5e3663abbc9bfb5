"""Predictive painting (Fomel, 2010): values on a seed trace spread along the reflectors.

Traces are painted in Dijkstra's order of distance from the seed, where a step costs more the less
alike its two traces are. Paint so goes around faults and noise before it goes through them.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, sparse

from ...slopes.destruction import CELL
from ...survey import SILENT, Doubles, Floats, Indices, Progress
from ...survey.lazy import in_memory
from ..constraints.slopes import FLOOR, Dips
from ..constraints.throws import Throws
from ..problem import Problem
from ..surfaces import SPACING, THINNEST, at_levels, columns, transfer, uncross
from .prediction import predict_traces

_SAMPLES_PER_STEP = 1_000_000
_THIN = 1.0  # samples
_ACROSS_FAULTS = 0.01  # weight


@dataclass(frozen=True, eq=False)
class Route:
    """The order of painting: `cost` (inline, crossline) is each trace's distance from the seed."""

    cost: Doubles
    order: Indices

    @property
    def trust(self) -> Doubles:
        """This seed's weight at each trace, among several seeds."""
        return np.asarray((self.cost + 1) ** -3)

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
        cost = sparse.csgraph.dijkstra(graph, directed=False, indices=[int(cells[seed])])[0]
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


def painted_samples(lags: Floats, ages: Floats) -> Floats:
    """The fractional samples (trace, age) of ages, from painted age less sample number."""
    samples = np.arange(lags.shape[1], dtype=np.float32)
    painted = rising(lags + samples, THINNEST)
    horizons = ages - np.clip(ages, painted[:, :1], painted[:, -1:])
    for horizon, age in zip(horizons, painted, strict=True):
        horizon += np.interp(ages, age, samples)
    return np.asarray(horizons, np.float32)


def rising(rows: Floats, least_step: float) -> Floats:
    """The nearest rows that rise by at least `least_step` from each sample to the next."""
    ramp = least_step * np.arange(rows.shape[1])
    out = np.array(rows, np.float32)
    for n in np.flatnonzero((np.diff(rows) < least_step).any(axis=1)):
        out[n] = optimize.isotonic_regression(rows[n] - ramp).x + ramp
    return out


def solve(problem: Problem, throws: Throws, progress: Progress) -> Floats:
    """Horizons on the solver's cells, from the age painted from each seed."""
    painted = _paint_from_seeds(problem, throws, progress)
    horizons, trust = next(painted)
    for other, other_trust in painted:
        problem.show(horizons)
        horizons = in_memory(problem.respace(_merge(horizons, trust, other, other_trust)))
        trust = trust + other_trust
    return horizons


def _paint_from_seeds(
    problem: Problem, throws: Throws, progress: Progress
) -> Iterator[tuple[Floats, Doubles]]:
    """Each seed's horizons, and how far to trust them at each cell.

    A leaning fault cuts some beds out of every trace that it passes, and paint that crossed it
    trace by trace would lose each bed in turn. So the vertical axis here is the level of the
    horizons that hold the throws, on which no bed is missing and a fault has no slope.
    """
    dips, frame = _on_levels(throws), throws.horizons
    count, ni, _ = frame.shape
    levels = np.arange(count, dtype=np.float32)
    for (i, x), part in zip(problem.seeds, progress.steps(len(problem.seeds)), strict=True):
        route = Route.of(dips, (i // dips.stride, x // dips.stride))
        lags = paint(dips, route, np.zeros(count), height=1, ages=True, progress=part.part(0, 0.6))
        horizons = np.empty_like(frame)
        for row in range(ni):
            found, line = SPACING * painted_samples(lags[row], levels), columns(frame, row)
            for samples, column in zip(found, line, strict=True):
                transfer(samples, SPACING * levels, column, samples)
            horizons[:, row] = found.T
            part.update(0.6 + 0.4 * (row + 1) / ni)
        yield in_memory(problem.respace(horizons)), route.trust


def _on_levels(throws: Throws) -> Dips:
    """The slopes that are left once the horizons are flat, in levels, at each level."""
    asked = throws.constraints(throws.horizons)
    thickness = np.gradient(throws.horizons, axis=0)[:, None]
    # A bed that has pinched out has no slope of its own.
    shift = asked.residual[:, 0] * thickness / (thickness**2 + _THIN**2)
    weight = np.where(throws.faulted, _ACROSS_FAULTS, np.maximum(asked.weight, FLOOR))[:, 0]
    shift, weight = (
        np.moveaxis(values, 0, 3).astype(np.float32, order="C") for values in (shift, weight)
    )
    return Dips(shift, weight, throws.dips.stride)


def _merge(first: Floats, first_trust: Doubles, second: Floats, second_trust: Doubles) -> Floats:
    """Average two sets of horizons, after pairing those that agree midway between their seeds."""
    share = (second_trust / (first_trust + second_trust)).astype(np.float32)
    overlap = share * (1 - share) + 1e-12
    means = [np.average(horizons, axis=(1, 2), weights=overlap) for horizons in (first, second)]
    wanted = np.sort(np.concatenate(means))
    paired = [
        at_levels(
            horizons,
            np.interp(wanted, mean, np.arange(mean.size))
            + (wanted - wanted.clip(mean[0], mean[-1])) / SPACING,
        )
        for horizons, mean in zip((first, second), means, strict=True)
    ]
    return uncross(paired[0] + share * (paired[1] - paired[0]))

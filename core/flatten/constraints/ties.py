"""Ties as constraints on the far correlation.

A tie whose points lie on different reflections of the present horizons shows that a correlation is
wrong. The pilots are parted into blocks that go with one point or another. Every pair that spans
two blocks is warped again, through the tied horizon, and the solve is repeated. So the whole
package around the tie is mended, for as far up and down as the seismic bears it out.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...survey import Doubles, Floats, Indices, Progress
from ...survey.lazy import MaybeLazy, alongside
from .. import tuning
from ..analysis import MIDDLE, Analysis
from ..control_points import ControlPoints
from ..correlation.agreement import measure_agreement
from ..correlation.blocks import find_blocks, nearest_point
from ..correlation.pairs import Correlations, Guides, correlate_through
from ..correlation.pilots import IMAGINARY, REAL, Pilots, pilot_cells
from ..surfaces import at_levels, transfer
from .far_correlation import solve_pilots

_MOST_GROUPS = 12  # of one tie's points; an imported horizon may be on any number of reflections
EDGE = 1.5  # periods from the ends of the record, within which a point corrects no correlation
_WINDOW = 2.0  # periods above and below a point, over which it is compared with pilots


@dataclass(frozen=True, eq=False)
class TieSolver:
    """What stays the same while ties are brought in. `guess` is on cells of `stride` traces."""

    analysis: Analysis
    guess: MaybeLazy
    stride: int
    pilots: Pilots[MaybeLazy]
    paths: Correlations[MaybeLazy]

    def solve(
        self,
        horizons: MaybeLazy,
        pairs: Correlations[MaybeLazy],
        ties: list[ControlPoints],
        progress: Progress,
    ) -> tuple[MaybeLazy, Correlations[MaybeLazy]]:
        """The pilots' horizons and correlations, with each tie's points on one reflection."""
        executor = self.analysis.executor
        period, last = self.analysis.period, self.pilots.traces.shape[3] - 1
        # At the end of the record there is no package to correlate, and picks are often clipped.
        inside = (tie.within(EDGE * period, last - EDGE * period) for tie in ties)
        on_pilots = [self._on_pilots(tie) for tie in inside if tie.position.size > 1]
        for tie, part in zip(on_pilots, progress.steps(len(on_pilots)), strict=True):
            part.check()
            groups, levels = self._groups(tie, horizons)
            if levels.size == 1:
                continue
            candidates = executor.run(at_levels, horizons, levels)[...]
            between = executor.run(measure_agreement, horizons, pairs, period).between
            nearest = np.rint(levels).clip(0, len(horizons) - 1)
            agreement = np.array(
                [executor.run(at_levels, along, nearest)[...] for along in between]
            )
            blocks = find_blocks(
                executor, candidates, tie, groups, self.pilots, self.paths, agreement, period
            )
            tied = np.take_along_axis(candidates, blocks[None], axis=0)
            others = [self._groups(other, horizons)[1] for other in on_pilots]
            met = [n for n, found in enumerate(others) if found.size == 1]
            regions = [nearest_point(on_pilots[n].i, on_pilots[n].x, blocks.shape) for n in met]
            honoured = [executor.run(at_levels, horizons, others[n])[...] for n in met]
            maps = (
                np.concatenate([tied, *honoured]),
                np.array([blocks, *regions]),
                tied - candidates[0],
            )
            guides = Guides(*(alongside(horizons, values.astype(np.float32)) for values in maps))
            pilots = replace(self.pilots, guess=horizons)
            pairs = correlate_through(executor, guides, pilots, pairs, period, part.part(0, 0.3))
            horizons = solve_pilots(
                executor, horizons, pairs, self.paths, period, part.part(0.3, 1)
            )
        return horizons, pairs

    def _groups(self, tie: ControlPoints, horizons: MaybeLazy) -> tuple[Indices, Doubles]:
        """The group of each point, by the reflection that it is on, and each group's level."""
        levels, misfit = tie.levels(horizons, 1), tie.misfit(horizons, 1)[1]
        misfit -= np.quantile(misfit, 0.5, method="lower")
        frequency = self.analysis.bands[MIDDLE].frequency
        cycles = (
            misfit * frequency[tie.position.astype(int).clip(0, frequency.size - 1)] / (2 * np.pi)
        )
        cycles = np.sign(cycles) * np.floor(np.abs(cycles) + 1 - tuning.TIE_CYCLE)
        found, counts = np.unique(cycles, return_counts=True)
        kept = np.sort(found[np.argsort(-counts, kind="stable")[:_MOST_GROUPS]])
        groups = np.abs(cycles[:, None] - kept).argmin(axis=1)
        return groups, np.array([np.median(levels[cycles == cycle]) for cycle in kept])

    def _on_pilots(self, tie: ControlPoints) -> ControlPoints:
        """Each point, carried along the guess to a pilot on its own side of any fault.

        That is the one of those around it whose trace is most like its own. A pilot takes only
        the nearest of its points, so an imported horizon has one on each.
        """
        step, shape = tuning.PILOT_SPACING, self.pilots.guess.shape[1:]
        rows, cells = map(pilot_cells, self.guess.shape[1:])
        i, x = tie.i // self.stride, tie.x // self.stride
        away = np.hypot(i - rows[i // step], x - cells[x // step])
        chosen = _least(i // step * shape[1] + x // step, away)
        i, x, position = i[chosen], x[chosen], tie.position[chosen]
        # The pilots before and after each point on both axes: (point, 4).
        a = ((i[:, None] - step // 2) // step + [0, 0, 1, 1]).clip(0, shape[0] - 1)
        b = ((x[:, None] - step // 2) // step + [0, 1, 0, 1]).clip(0, shape[1] - 1)
        reach = round(_WINDOW * self.analysis.period)
        samples = (position[:, None] + np.arange(-reach, reach + 1)).astype(np.float32)
        at_points, at_pilots = (
            self.guess[:, i, x].T.copy(),
            np.moveaxis(self.pilots.guess[:, a, b], 0, 2).copy(),
        )
        places = np.empty((*a.shape, samples.shape[1]), np.float32)
        for n, corner in np.ndindex(a.shape):
            transfer(samples[n], at_points[n], at_pilots[n, corner], places[n, corner])
        pilots = self.pilots.traces[a, b, REAL] + 1j * self.pilots.traces[a, b, IMAGINARY]
        waves = _unit(self.analysis.bands[MIDDLE].signal[i, x], samples), _unit(pilots, places)
        score = (waves[0][:, None] * waves[1].conj()).real.sum(axis=2)
        score -= 0.05 * np.hypot(rows[a] - i[:, None], cells[b] - x[:, None])
        best = np.arange(i.size), score.argmax(axis=1)
        kept = _least(a[best] * shape[1] + b[best], -score[best])
        return ControlPoints(tie.name, a[best][kept], b[best][kept], places[*best, reach][kept])


def _least(keys: Indices, values: Doubles) -> Indices:
    """For each key, the index of its least value."""
    order = np.lexsort([values, keys])
    return np.asarray(order[np.unique(keys[order], return_index=True)[1]])


def _unit(traces: np.ndarray, places: Floats) -> np.ndarray:
    """The traces at the nearest samples to `places`, scaled to unit length."""
    nearest = np.rint(places).astype(np.intp).clip(0, traces.shape[-1] - 1)
    waves = np.take_along_axis(traces, nearest, axis=-1)
    return np.asarray(waves / (np.linalg.norm(waves, axis=-1, keepdims=True) + 1e-6))

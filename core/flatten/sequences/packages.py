"""The packages between unconformities: each is a survey of its own, muted outside its bounds."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...large.executor import Renamed
from ...large.steps import tiled
from ...survey import Floats
from ...survey.lazy import MaybeLazy, alongside
from ..analysis import Analysis
from ..bands import Band
from ..control_points import ControlPoints
from ..problem import Problem
from ..strata import ABSENT
from ..surfaces import SPACING, cell_sums
from .boundaries import place_unconformities
from .unconformity import Fill

_OPEN = np.float32(1e6)  # samples: the top of the first package and the base of the last
_ON_SURFACE = 1.0  # samples within which a point of a tie is on an unconformity


@dataclass(frozen=True, eq=False)
class Package:
    """The beds between two unconformities, or between one and an end of the record.

    `bounds` is their top and base on the solver's cells, in coarse samples within the record. It
    is None for the only package of a survey that has no unconformity.
    """

    name: str
    bounds: Floats | None = field(repr=False)
    fill: Fill
    ties: list[ControlPoints]

    def problem(self, whole: Problem) -> Problem:
        """The problem of this package alone, which shows no previews."""
        if self.bounds is None:
            return whole
        analysis = self.analysis(whole.analysis)
        return replace(whole, analysis=analysis, ties=self.ties, bounds=self.bounds, preview=None)

    def analysis(self, whole: Analysis) -> Analysis:
        """With the seismic muted outside the package, and stages under names of their own."""
        if self.bounds is None:
            return whole
        bounds = whole.on_cells(self.bounds)
        stacked, *signals = (
            whole.executor.run(_muted, traces, bounds)
            for traces in (whole.stacked, *(band.signal for band in whole.bands))
        )
        bands = [Band(signal, b.frequency) for signal, b in zip(signals, whole.bands, strict=True)]
        executor = Renamed(whole.executor, self.name)
        return replace(whole, executor=executor, stacked=stacked, bands=bands)

    def filled(self, analysis: Analysis) -> MaybeLazy:
        """Horizons on the solver's cells that follow the bounds, as `fill` says."""
        assert self.bounds is not None
        count = int(np.max(self.bounds[1] - self.bounds[0]) / SPACING) + 3
        return analysis.executor.run(_filled, analysis.on_cells(self.bounds), self.fill, count)


@dataclass(frozen=True, eq=False)
class Packages:
    """A survey's packages from the top down, and the unconformities between them.

    `surfaces` is (unconformity, inline, crossline), in coarse samples. Each warning is a sentence.
    """

    each: list[Package]
    surfaces: Floats = field(repr=False)
    warnings: list[str]

    @classmethod
    def of(cls, problem: Problem, guess: Callable[[], MaybeLazy]) -> "Packages":
        """`guess` gives horizons of the whole survey, if an unconformity has gaps to fill."""
        if not problem.settings.unconformities:
            whole = Package("", None, Fill.REFLECTIONS, problem.ties)
            return cls([whole], np.empty((0, 0, 0), np.float32), [])
        declared, surfaces = place_unconformities(problem, guess)
        stride = 2 * problem.analysis.slopes.coarsening.stride
        fold = cell_sums(np.ones_like(surfaces[0]), stride)
        cells = [cell_sums(surface, stride) / fold for surface in surfaces]
        edges = np.array([0 * fold, *cells, _OPEN * fold], np.float32).clip(0, problem.samples)
        ties, warnings = _share_out(problem.ties, surfaces, [u.horizon.name for u in declared])
        fills = [Fill.REFLECTIONS, *(Fill(each.fill) for each in declared)]
        each = [Package(f"package-{n}", edges[n : n + 2], f, ties[n]) for n, f in enumerate(fills)]
        return cls(each, surfaces, warnings)

    def join(
        self, analysis: Analysis, positions: Sequence[MaybeLazy]
    ) -> tuple[MaybeLazy, tuple[int, ...]]:
        """`Strata.positions` and `Strata.unconformities`, from the positions of each package."""
        if len(positions) == 1:
            return positions[0], ()
        samples = np.moveaxis(self.surfaces, 0, 2) * analysis.slopes.coarsening.decimation
        surfaces = alongside(positions[0], samples)
        joined = analysis.executor.stage(
            "joined", lambda: analysis.executor.run(_joined, list(positions), surfaces)
        )
        ends = np.cumsum([stack.shape[2] + 1 for stack in positions[:-1]]) - 1
        return joined, tuple(ends.tolist())


def _share_out(
    ties: list[ControlPoints], surfaces: Floats, names: list[str]
) -> tuple[list[list[ControlPoints]], list[str]]:
    """Each tie goes to the package that holds most of its points, and keeps only those."""
    shares: list[list[ControlPoints]] = [[] for _ in range(len(surfaces) + 1)]
    warnings = []
    for tie in ties:
        below = tie.position - surfaces[:, tie.i, tie.x]
        packages, clear = (below > 0).sum(axis=0), np.abs(below).min(axis=0) > _ON_SURFACE
        home = int(np.bincount(packages[clear], minlength=1).argmax())
        kept = clear & (packages == home)
        if kept.sum() > 1:
            shares[home].append(
                ControlPoints(tie.name, tie.i[kept], tie.x[kept], tie.position[kept])
            )
        if (strays := packages[clear & ~kept]).size:
            crossed = names[home if strays[0] > home else home - 1]
            warnings.append(
                f'Tie "{tie.name}" crosses the unconformity "{crossed}", so {strays.size} of its '
                "points are left out; move them, or the unconformity."
            )
    return shares, warnings


@tiled(inline_axes=0, stride=1, copies=1.5)
def _muted(traces: Floats, bounds: Floats) -> Floats:
    samples = np.arange(traces.shape[2], dtype=np.float32)
    return np.asarray(
        traces * ((bounds[0, ..., None] <= samples) & (samples < bounds[1, ..., None]))
    )


@tiled(inline_axes=1, stride=1, copies=lambda count, **_: count)
def _filled(bounds: Floats, fill: Fill, count: int) -> Floats:
    top, base = bounds
    steps = np.arange(count, dtype=np.float32)[:, None, None]
    if fill == Fill.PARALLEL_TO_TOP:
        return np.asarray(top + SPACING * steps)
    if fill == Fill.PARALLEL_TO_BASE:
        return np.asarray(base - SPACING * steps[::-1])
    return np.asarray(top + (base - top) * steps / (count - 1))


def _copies(positions: list[Floats], **_: object) -> float:
    return 1 + sum(stack.size for stack in positions) / positions[0].size


@tiled(inline_axes=0, stride=1, copies=_copies)
def _joined(positions: list[Floats], surfaces: Floats) -> Floats:
    """Where a horizon is outside its package, it lies along the bound, `ABSENT` from the next."""
    ni, nx, count = surfaces.shape
    out = np.empty((ni, nx, count + sum(stack.shape[2] for stack in positions)), np.float32)
    for i in range(ni):
        top, first = np.full((nx, 1), -_OPEN), 0
        for n, stack in enumerate(positions):
            size = stack.shape[2]
            steps = np.float32(ABSENT) * np.arange(1, size + 2, dtype=np.float32)
            base = np.maximum(surfaces[i, :, n, None] if n < count else _OPEN, top + steps[-1])
            out[i, :, first : first + size] = stack[i].clip(top + steps[:-1], base - steps[-2::-1])
            top, first = base, first + size + 1
            out[i, :, first - 1 : first] = base
    return out

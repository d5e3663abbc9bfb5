"""Lock horizons onto the seismic, and keep the thicknesses between them regular.

A refinement reads the seismic along the horizons, measures by its phase how far cells up to 32
apart are out of step, and solves for the correction. It cannot see an error of a whole cycle.
"""

from typing import NamedTuple

import numpy as np

from ...large.steps import tiled
from ...survey import Floats, Progress
from ...survey.lazy import MaybeLazy
from ...survey.smoothing import smooth
from ..analysis import MIDDLE, Analysis
from ..bands import Band
from ..constraints.phase import add_phase_constraints
from ..constraints.slopes import FLOOR, Dips, slope_constraints
from ..solvers.laplacian import Constraints
from ..solvers.multigrid import advance
from ..solvers.thickness import smooth_thickness
from ..structure import Structure
from ..surfaces import on_horizons, uncross

_KINK = 0.2  # samples
_KEEP_SHAPE = 0.03


class Match(NamedTuple):
    """A frequency band, its window in periods, and its weight."""

    band: int
    window: float
    gain: float


class Refinement(NamedTuple):
    """The lengths of the links in cells, and what they measure."""

    spans: tuple[int, ...]
    matches: tuple[Match, ...]

    def longer(self) -> "Refinement":
        """With windows twice as long."""
        return self._replace(matches=tuple(m._replace(window=2 * m.window) for m in self.matches))


def refine(
    analysis: Analysis,
    structure: Structure,
    horizons: MaybeLazy,
    step: Refinement,
    progress: Progress,
) -> MaybeLazy:
    """The horizons on the solver's cells, after one least-squares fit to the phase differences."""
    run = analysis.executor.run
    constraints = measure_phase(analysis, structure, horizons, step, progress)
    return run(uncross, run(advance, horizons, constraints, progress=progress))


def measure_phase(
    analysis: Analysis,
    structure: Structure,
    horizons: MaybeLazy,
    step: Refinement,
    progress: Progress,
) -> Constraints[MaybeLazy]:
    """What the phase of the seismic asks of the horizons."""
    bands = [
        (analysis.bands[n], window * analysis.period, gain) for n, window, gain in step.matches
    ]
    cells = structure.dips, structure.fault_weight
    run = analysis.executor.run
    return run(_phase_constraints, horizons, *cells, bands, step.spans, progress.muted)


def regularise(
    analysis: Analysis,
    structure: Structure,
    horizons: MaybeLazy,
    stiffness: float,
    progress: Progress,
) -> MaybeLazy:
    """Smooth the thicknesses down each trace, except at faults and angular unconformities.

    Strong reflectors hold their place, and the weak beds between them follow. `stiffness` is
    relative to a reflector of average strength.
    """
    cells = structure.fault_weight, structure.parallel
    band = analysis.bands[MIDDLE]
    return analysis.executor.run(_regularise, horizons, band, *cells, stiffness, progress)


@tiled(
    inline_axes=3,
    stride=1,
    copies=22,
    halo=lambda spans, **_: (0, max(spans)),
    returns=Constraints[MaybeLazy],
)
def _phase_constraints(
    horizons: Floats,
    dips: Dips,
    fault_weight: Floats,
    bands: list[tuple[Band, float, float]],
    spans: tuple[int, ...],
    progress: Progress,
) -> Constraints:
    """From each band, with its window in samples and its weight."""
    constraints = Constraints.empty(horizons, spans)
    # Where the seismic says nothing, a horizon keeps its shape, and gives way at faults.
    slope_weight = slope_constraints(dips, horizons, progress=progress).weight[:, 0]
    constraints.weight[:, 0] = _KEEP_SHAPE * slope_weight + np.minimum(slope_weight, FLOOR / 10)
    del slope_weight
    for band, window, gain in bands:
        flat = band.along(horizons, fault_weight, progress)
        add_phase_constraints(constraints, flat, horizons, window, gain, progress)
        del flat
    return constraints


@tiled(inline_axes=1, stride=1, copies=10, halo=2)
def _regularise(
    horizons: Floats,
    band: Band,
    fault_weight: Floats,
    parallel: Floats,
    stiffness: float,
    progress: Progress,
) -> Floats:
    flat = band.along(horizons, fault_weight, progress)
    energy = (flat[:, 0] ** 2 + flat[:, 1] ** 2).transpose(1, 0, 2)
    trust = smooth(energy, (0, 1, 1)) + np.float32(0.05)
    stiff = stiffness * on_horizons(parallel, horizons)
    stiff *= np.square(np.square(flat[:, 3])).transpose(1, 0, 2)
    stiff[1:-1] = np.minimum(np.minimum(stiff[:-2], stiff[2:]), stiff[1:-1])
    return uncross(smooth_thickness(horizons, trust, stiff, _KINK, progress))

"""Spread any values from seed traces along the reflectors: a log, horizon marks, an age."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ...faults.cells import fault_weights
from ...faults.weights import Weights
from ...slopes.destruction import CELL
from ...slopes.estimate import Slopes, estimate_slopes
from ...survey import SILENT, Progress, StratalError, Volume
from ...survey.cells import read_cells
from ..constraints.slopes import Dips
from ..problem import seed_traces
from ..settings import Seed
from .painting import Route, paint


def paint_values(
    volume: Volume,
    values: Mapping[Seed, ArrayLike],
    *,
    weights: Weights | None = None,
    progress: Progress = SILENT,
) -> Volume:
    """Predictive painting (Fomel, 2010) of one value a sample, given at each seed.

    volume: the seismic whose reflectors the values follow.
    values: for each seed, one finite value for each sample of its trace, in any unit. With several
        seeds, each trace takes most from the seed that it is best connected to.
    weights: faults, which the painting goes around where it can.
    progress: follows the work, and can cancel it.

    Gives a volume on the axes of the seismic, in the unit of the values.
    """
    count = volume.geometry.z.count
    columns = {seed: np.asarray(column, np.float32) for seed, column in values.items()}
    if not columns or not all(
        c.shape == (count,) and np.isfinite(c).all() for c in columns.values()
    ):
        raise StratalError(
            f"Give at least one seed, each with {count} finite values, one a sample."
        )
    traces = [seed_traces(volume, (seed,))[0] for seed in columns]
    slopes = estimate_slopes(volume, progress=progress.part(0, 0.2, "Estimating slopes"))
    dips = dips_on_traces(slopes, weights, volume.live.shape)
    height = CELL * slopes.coarsening.decimation
    blend, trust = np.zeros_like(volume.data), np.zeros(volume.live.shape)
    parts = progress.part(0.2, 1, "Painting").steps(len(traces))
    for trace, column, part in zip(traces, columns.values(), parts, strict=True):
        route = Route.of(dips, trace)
        trust += route.trust
        painted = paint(dips, route, column, height=height, progress=part)
        painted -= blend
        painted *= (route.trust / trust).astype(np.float32)[..., None]
        blend += painted
    return volume.with_data(blend)


def dips_on_traces(slopes: Slopes, weights: Weights | None, grid: tuple[int, ...]) -> Dips:
    """The slopes between adjacent traces, in the survey's own samples."""
    dips = Dips.of(slopes, fault_weights(slopes.supertraces, weights, None)[0])
    i, x = np.indices(grid)
    cells, offset = np.arange(dips.shift.shape[3]), (1 - dips.stride) / 2
    shift, weight = (np.empty((2, *grid, cells.size), np.float32) for _ in range(2))
    for axis, (a, b) in enumerate([(i + offset, x), (i, x + offset)]):
        shift[axis] = read_cells(dips.shift[axis], dips.stride, a, b, cells)
        weight[axis] = read_cells(dips.weight[axis], dips.stride, a, b, cells)
    shift *= slopes.coarsening.decimation / dips.stride
    return Dips(shift, weight, 1)

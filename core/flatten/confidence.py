"""How far the horizons can be trusted."""

import math
from collections.abc import Iterable

import numpy as np

from ..large.steps import tiled
from ..slopes.destruction import CELL
from ..survey import Floats
from ..survey.cells import CellField, read_cells
from ..survey.lazy import MaybeLazy
from ..survey.smoothing import smooth
from . import tuning
from .analysis import MIDDLE, Analysis
from .bands import Band
from .surfaces import SPACING

_APERTURE = 3.0  # cells


def measure_confidence(
    analysis: Analysis, packages: Iterable[tuple[Analysis, MaybeLazy, MaybeLazy]]
) -> CellField[MaybeLazy]:
    """Semblance along the horizons, times the agreement of the far correlations: from 0 to 1.

    The semblance, over some fifty traces and two periods, is low in noise, in salt and on faults.
    The agreement is low where a correlation is ambiguous or loops do not close. Each of the
    `packages` is its muted analysis, its horizons on the solver's cells, and `Agreement.pilots`.
    """
    coarsening, volume, executor = analysis.slopes.coarsening, analysis.volume, analysis.executor

    def measure() -> MaybeLazy:
        each = [
            executor.run(_confidence, horizons, agreement, muted.bands[MIDDLE], coarsening.period)
            for muted, horizons, agreement in packages
        ]
        return executor.run(_largest, each) if len(each) > 1 else each[0]

    values = executor.stage("confidence", measure)
    height = CELL * coarsening.decimation
    return CellField(values, 2 * coarsening.stride, height, volume.geometry, volume.live)


@tiled(inline_axes=0, stride=1, copies=lambda values: len(values) + 1)
def _largest(values: list[Floats]) -> Floats:
    return np.asarray(np.max(values, axis=0))


@tiled(inline_axes=0, stride=1, copies=16, halo=math.ceil(2 * _APERTURE))
def _confidence(horizons: Floats, agreement: Floats, band: Band, period: float) -> Floats:
    ni, nx, nz = band.signal.shape
    cells = -(-nz // CELL)
    flat = band.along(horizons, np.ones((ni, nx, cells), np.float32))
    sideways, down = (_APERTURE, 0, _APERTURE), (0, period / SPACING / 2, 0)
    power = flat[:, 0] ** 2 + flat[:, 1] ** 2
    stacked = smooth(flat[:, 0], sideways) ** 2 + smooth(flat[:, 1], sideways) ** 2
    total = smooth(power, sideways) * smooth(np.sign(power), sideways)
    semblance = (smooth(stacked, down) / (smooth(total, down) + 1e-6) * (power > 0)).clip(0, 1)
    rows, columns = np.indices((ni, nx))
    by_pilot = np.ascontiguousarray(agreement.transpose(1, 2, 0))
    confidence = read_cells(by_pilot, tuning.PILOT_SPACING, rows, columns, range(len(horizons)))
    confidence *= semblance.transpose(0, 2, 1)
    centres = CELL * np.arange(cells) + (CELL - 1) / 2
    values = np.zeros((ni, nx, cells), np.float32)
    for i, x in np.ndindex(ni, nx):
        if (recorded := power[i, :, x] > 0).any():
            values[i, x] = np.interp(centres, horizons[recorded, i, x], confidence[i, x, recorded])
    values *= band.signal[..., ::CELL] != 0
    return values.clip(0, 1)

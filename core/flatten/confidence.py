"""How well the seismic agrees with the horizons."""

import numpy as np

from ..slopes.destruction import CELL
from ..survey.cells import CellField
from ..survey.smoothing import smooth
from .analysis import MIDDLE, Analysis
from .stack import SPACING
from .strata import Strata

_APERTURE = 3.0  # cells


def measure_confidence(analysis: Analysis, strata: Strata) -> CellField:
    """Semblance along the horizons, over some fifty traces and two periods, from 0 to 1.

    It is low in noise, in salt, on faults, and where a horizon changes to another reflector.
    """
    binning, band = analysis.slopes.bins.binning, analysis.bands[MIDDLE]
    ni, nx, nz = band.signal.shape
    stride, cells = 2 * binning.stride, -(-nz // CELL)
    i, x = (np.indices((ni, nx)) + 0.5) * stride - 0.5
    by_cell = strata.samples(i, x, strata.levels) / np.float32(binning.decimation)
    depths = np.ascontiguousarray(by_cell.transpose(2, 0, 1))
    flat = band.along(depths, np.ones((ni, nx, cells), np.float32))
    sideways, down = (_APERTURE, 0, _APERTURE), (0, binning.period / SPACING / 2, 0)
    power = flat[:, 0] ** 2 + flat[:, 1] ** 2
    stacked = smooth(flat[:, 0], sideways) ** 2 + smooth(flat[:, 1], sideways) ** 2
    total = smooth(power, sideways) * smooth(np.sign(power), sideways)
    semblance = (smooth(stacked, down) / (smooth(total, down) + 1e-6) * (power > 0)).clip(0, 1)
    centres = CELL * np.arange(cells) + (CELL - 1) / 2
    values = np.empty((ni, nx, cells), np.float32)
    for a, b in np.ndindex(ni, nx):
        recorded = power[a, :, b] > 0
        known = (
            (by_cell[a, b, recorded], semblance[a, recorded, b]) if recorded.any() else ([0], [0])
        )
        values[a, b] = np.interp(centres, *known)
    values *= band.signal[..., ::CELL] != 0
    return CellField(values, stride, CELL * binning.decimation, strata.geometry, strata.live)

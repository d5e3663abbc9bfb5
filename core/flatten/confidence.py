"""How well the seismic agrees with the horizons."""

import math

import numpy as np

from ..large.streaming import tiled
from ..large.workspace import stage
from ..slopes.bins import Binning
from ..slopes.destruction import CELL
from ..survey import Floats
from ..survey.cells import CellField, read_cells
from ..survey.smoothing import smooth
from .analysis import MIDDLE, Analysis
from .reflectors import Reflectors
from .stack import SPACING
from .strata import Strata

_APERTURE = 3.0  # cells


def measure_confidence(analysis: Analysis, strata: Strata) -> CellField:
    """Semblance along the horizons, over some fifty traces and two periods, from 0 to 1.

    It is low in noise, in salt, on faults, and where a horizon changes to another reflector.
    """
    binning, band = analysis.slopes.bins.binning, analysis.bands[MIDDLE]
    values = stage("confidence", lambda: _semblance(strata.depths, band, binning))
    height = CELL * binning.decimation
    return CellField(values, 2 * binning.stride, height, strata.geometry, strata.live)


@tiled(halo=lambda binning, **_: 2 * binning.stride * (1 + math.ceil(2 * _APERTURE)))
def _semblance(by_trace: Floats, band: Reflectors, binning: Binning) -> Floats:
    ni, nx, nz = band.signal.shape
    stride, cells = 2 * binning.stride, -(-nz // CELL)
    i, x = (np.indices((ni, nx)) + 0.5) * stride - 0.5
    by_cell = read_cells(by_trace, 1, i, x, np.arange(by_trace.shape[2]))
    by_cell /= np.float32(binning.decimation)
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
    return values

"""The structure map of a horizon, as the window colours it."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps

from ..faults.sticks import Fault
from ..framework.contours import covered, trace_contours
from ..framework.cutoffs import fault_polygons
from ..framework.map_sheet import ColourKey, MapSheet
from ..horizons.horizon import Horizon
from ..horizons.thicken import is_sparse, thickened


def structure_sheet(
    horizon: Horizon, faults: Sequence[Fault], title: str, interval: float = 0.0
) -> MapSheet:
    """Time or depth with warm colours on highs, contoured every `interval` or at a round one."""
    geometry, polygons = horizon.geometry, fault_polygons(horizon, faults)
    z = np.where(covered(geometry, polygons), np.float32(np.nan), horizon.z)
    low, high = np.nanpercentile(horizon.z, [0.2, 99.8]).tolist()
    high = max(high, low + geometry.z.step)
    colours = colormaps["Spectral"]
    label = f"{'Depth' if geometry.is_depth else 'Time'} ({geometry.z.unit})"
    return MapSheet(
        title=title,
        geometry=geometry,
        pixels=np.asarray(colours((thickened(z) - low) / (high - low), bytes=True)),
        values=z,
        key=ColourKey(colours(np.arange(colours.N), bytes=True), low, high, label),
        contours=None if is_sparse(z) else trace_contours(geometry, z, interval, polygons),
        polygons=polygons,
    )

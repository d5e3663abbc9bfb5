"""Making sparse picks visible on a map."""

import numpy as np
from scipy import ndimage

from ..survey import Floats

_REACH = 1 / 180  # of the map's longer side


def is_sparse(values: Floats, *, once_thickened: bool = False) -> bool:
    """Whether most of a map's values lie at the edge of a gap, as on picked lines."""
    known = np.isfinite(values)
    if 2 * known.sum() > known.size:
        return False
    width = 3 + 2 * int(once_thickened * _REACH * max(values.shape))
    return bool(2 * ndimage.minimum_filter(known, width).sum() < known.sum())


def thickened(values: Floats) -> Floats:
    """Picks on single lines, drawn wide enough to be seen. A dense map is returned as it is."""
    if not is_sparse(values):
        return values
    distance, nearest = ndimage.distance_transform_edt(np.isnan(values), return_indices=True)
    near = distance <= _REACH * max(values.shape)
    return np.where(near, values[tuple(nearest)], np.float32(np.nan))

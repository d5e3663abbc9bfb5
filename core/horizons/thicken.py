"""Making sparse picks visible on a map."""

import numpy as np
from scipy import ndimage

from ..survey import Floats


def is_sparse(values: Floats) -> bool:
    """Whether most of a map's values lie at the edge of a gap, as on picked lines."""
    known = np.isfinite(values)
    if 2 * known.sum() > known.size:
        return False
    return bool(2 * ndimage.minimum_filter(known, 3).sum() < known.sum())


def thickened(values: Floats) -> Floats:
    """Picks on single lines, drawn wide enough to be seen. A dense map is returned as it is."""
    if not is_sparse(values):
        return values
    distance, nearest = ndimage.distance_transform_edt(np.isnan(values), return_indices=True)
    return np.where(distance <= max(values.shape) / 180, values[tuple(nearest)], np.float32(np.nan))

"""Many points at once from time or depth to the domain on show."""

import numpy as np
from numpy.typing import ArrayLike

from ....core.survey import Doubles
from ...model.pictures.snapshot import Snapshot


def shown_points(snapshot: Snapshot, points: ArrayLike) -> Doubles:
    """Points (n, 3) with a level in place of z. Outside the survey, the nearest trace's."""
    shown, geometry = np.array(points, np.float64).reshape(-1, 3), snapshot.geometry
    if shown.size:
        i, x = (
            np.rint(axis.index(lines)).clip(0, axis.count - 1).astype(np.intp)
            for axis, lines in ((geometry.inlines, shown[:, 0]), (geometry.crosslines, shown[:, 1]))
        )
        shown[:, 2] = snapshot.domain.levels(i, x, shown[:, 2:].astype(np.float32))[:, 0]
    return shown

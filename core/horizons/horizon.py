"""One horizon on a survey's grid."""

from dataclasses import dataclass, field

import numpy as np

from ..survey import Floats, Geometry, Mask


@dataclass(frozen=True, eq=False)
class Horizon:
    """Time or depth at each (inline, crossline): positive down, and NaN where there is no pick.

    `manual` is true where a person made the pick, and None if nobody made any.
    """

    name: str
    z: Floats = field(repr=False)
    geometry: Geometry
    manual: Mask | None = field(default=None, repr=False)

    @property
    def manual_picks(self) -> Mask:
        """Where there is a pick that a person made. Tracking and snapping never move these."""
        if self.manual is None:
            return np.zeros(self.z.shape, bool)
        return np.asarray(self.manual & np.isfinite(self.z))

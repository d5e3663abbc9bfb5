"""One horizon on a survey's grid."""

from dataclasses import dataclass, field

import numpy as np

from ..survey import Floats, Geometry, Mask


@dataclass(frozen=True, eq=False)
class Horizon:
    """A surface on the traces of a survey.

    name: what it is called in files and in the window.
    z: float32 time or depth (inline, crossline), in the survey's vertical unit and positive down;
        NaN where there is no pick.
    geometry: the survey's.
    manual: booleans of the same shape, true where a person made the pick; None if nobody made any.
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

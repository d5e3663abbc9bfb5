"""What is measured on the seismic alone, and so serves every later edit."""

from dataclasses import dataclass, field, replace

from ..faults.detect import detect_faults
from ..large.workspace import stage
from ..slopes.estimate import Slopes
from ..survey import Floats, Progress, Volume
from .bands import Band, split_bands

# The low band reaches far and follows packages of beds. The high band is the more exact.
LOW, MIDDLE, HIGH = range(3)
_TILTS = (-1.5, 0.0, 2.0)


@dataclass(frozen=True, eq=False)
class Analysis:
    """A survey's slopes, its frequency bands and, once asked for, its detected faults.

    `stacked` is the seismic on the solver's cells: (inline cell, crossline cell, coarse sample).
    """

    volume: Volume
    slopes: Slopes = field(repr=False)
    stacked: Floats = field(repr=False)
    bands: list[Band] = field(repr=False)
    detected: Floats | None = field(default=None, repr=False)

    @classmethod
    def of(cls, volume: Volume, slopes: Slopes, progress: Progress) -> "Analysis":
        return cls(volume, slopes, *stage("bands", lambda: split_bands(slopes, _TILTS, progress)))

    @property
    def period(self) -> float:
        """The dominant period, in coarse samples."""
        return self.slopes.coarsening.period

    def with_faults(self, progress: Progress) -> "Analysis":
        if self.detected is not None:
            return self
        return replace(self, detected=stage("faults", lambda: detect_faults(self.slopes, progress)))

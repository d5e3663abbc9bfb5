"""What the interpreter declares: a surface that parts two packages, and how the lower is filled."""

import hashlib
from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

from ...survey import Floats, Geometry, StratalError


class Fill(StrEnum):
    """What the horizons of a package follow. All but the first ignore the seismic."""

    REFLECTIONS = "reflections"
    PROPORTIONAL = "proportional"
    PARALLEL_TO_TOP = "parallel-to-top"
    PARALLEL_TO_BASE = "parallel-to-base"


class PickedSurface(Protocol):
    """A `Horizon`: time or depth at each (inline, crossline), and NaN where there is no pick."""

    @property
    def name(self) -> str: ...
    @property
    def z(self) -> Floats: ...
    @property
    def geometry(self) -> Geometry: ...


@dataclass(frozen=True, repr=False)
class Unconformity:
    """A surface that no horizon crosses. The packages above and below it are solved apart.

    horizon: a `Horizon` in the survey's line numbers and vertical unit. It may have gaps, and may
        reach beyond the survey.
    fill: a `Fill`, or its name, for the package below. That reaches to the next unconformity, or
        else to the end of the record.
    """

    horizon: PickedSurface
    fill: Fill = Fill.REFLECTIONS

    def __post_init__(self) -> None:
        if self.fill not in list(Fill):
            raise StratalError(f"There is no fill {self.fill!r}; choose from {', '.join(Fill)}.")

    def __repr__(self) -> str:
        """It changes with any pick, since an interrupted run is recognised by its settings."""
        digest = hashlib.sha256(self.horizon.z.tobytes()).hexdigest()[:16]
        return f"Unconformity({self.horizon.name!r}, {str(self.fill)!r}, picks {digest})"

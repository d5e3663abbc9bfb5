"""One horizon on a survey's grid."""

from dataclasses import dataclass, field

from ..survey import Floats, Geometry


@dataclass(frozen=True, eq=False)
class Horizon:
    """Time or depth at each (inline, crossline): positive down, and NaN where there is no pick."""

    name: str
    z: Floats = field(repr=False)
    geometry: Geometry

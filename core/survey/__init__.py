"""What every part shares: axes, volumes, errors, progress and work done block by block."""

from .arrays import Doubles, Floats, Indices, Mask
from .axis import Axis
from .blocks import map_blocks
from .errors import Cancelled, StratalError
from .geometry import Geometry, MapTransform, Point
from .progress import SILENT, Progress
from .volume import AnyVolume, Volume

__all__ = [
    "SILENT",
    "AnyVolume",
    "Axis",
    "Cancelled",
    "Doubles",
    "Floats",
    "Geometry",
    "Indices",
    "MapTransform",
    "Mask",
    "Point",
    "Progress",
    "StratalError",
    "Volume",
    "map_blocks",
]

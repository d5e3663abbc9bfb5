"""A map as it is handed over: its picture, its values, its contours and its faults."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..survey import Doubles, Floats, Geometry
from .contours import Contours
from .cutoffs import FaultPolygon


class ColourKey(NamedTuple):
    """Colours (shade, 4) from the value `low` to the value `high`, and what those measure."""

    table: NDArray[np.uint8]
    low: float
    high: float
    label: str


@dataclass(frozen=True, eq=False, kw_only=True)
class MapSheet:
    """`pixels` are red, green, blue and opacity (inline, crossline, 4), at any resolution.

    `values` (inline, crossline) are what they show, if that is one number a trace.
    """

    title: str
    geometry: Geometry
    pixels: NDArray[np.uint8] = field(repr=False)
    values: Floats | None = field(default=None, repr=False)
    key: ColourKey | None = None
    contours: Contours | None = field(default=None, repr=False)
    polygons: Sequence[FaultPolygon] = field(default=(), repr=False)

    def on_map(self, lines: Doubles) -> Doubles:
        """Map x and y (point, 2) of points whose first two columns are inline and crossline."""
        return np.column_stack(self.geometry.to_map(lines[:, 0], lines[:, 1]))

    @property
    def corners(self) -> Doubles:
        """Map x and y (4, 2) of the outer corners of the bins, in order round the survey."""
        inlines, crosslines = (
            axis.value([-0.5, axis.count - 0.5])
            for axis in (self.geometry.inlines, self.geometry.crosslines)
        )
        return self.on_map(np.column_stack([inlines[[0, 0, 1, 1]], crosslines[[0, 1, 1, 0]]]))

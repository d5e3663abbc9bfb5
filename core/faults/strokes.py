"""What the brush and the eraser leave behind."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from ..survey import Doubles, Geometry, Point, StratalError


class StrokePlane(StrEnum):
    """The kind of slice on which something is drawn. A stratal slice counts as horizontal."""

    INLINE = "inline"
    CROSSLINE = "crossline"
    HORIZONTAL = "horizontal"

    @property
    def axis(self) -> int:
        """The array axis that points out of the slice."""
        return list(StrokePlane).index(self)


@dataclass(frozen=True, kw_only=True)
class Stroke:
    """One drag of the brush, which marks a fault, or of the eraser, which says there is none.

    `size` is the diameter in traces and samples. `reach` is the number of further slices on each
    side that get the same paint. `strength` runs from 0, which hands the samples back to
    detection, to 1.
    """

    points: tuple[Point, ...]
    plane: StrokePlane
    size: float = 5.0
    strength: float = 1.0
    reach: int = 0
    erase: bool = False

    def __post_init__(self) -> None:
        check_points(self.points, "stroke")
        if not (0 < self.size < math.inf and 0 <= self.strength <= 1 and self.reach >= 0):
            raise StratalError(
                f"A stroke has size {self.size:g}, strength {self.strength:g} and reach "
                f"{self.reach}; give a positive size, a strength of 0 to 1 and a reach from 0 up."
            )


def check_points(points: Sequence[Point], what: str) -> None:
    """Refuse a stroke or stick that is nowhere."""
    if not points or not np.isfinite(points).all():
        raise StratalError(f"A {what} needs at least one point, and finite numbers for each.")


def to_indices(points: Sequence[Point], geometry: Geometry) -> Doubles:
    """Fractional array indices (point, 3), in which a trace and a sample are the same length."""
    axes = geometry.inlines, geometry.crosslines, geometry.z
    columns = np.reshape(points, (-1, 3)).T
    return np.column_stack([axis.index(c) for axis, c in zip(axes, columns, strict=True)])


def to_survey(indices: Doubles, geometry: Geometry) -> Doubles:
    """Inline, crossline and time or depth (point, 3) of fractional array indices."""
    axes = geometry.inlines, geometry.crosslines, geometry.z
    return np.column_stack([axis.value(c) for axis, c in zip(axes, indices.T, strict=True)])

"""Places on a survey's grid, the parts of it, and its proportions on the screen."""

from collections.abc import Sequence

import numpy as np

from ...core.flatten.settings import Seed
from ...core.survey import Axis, Geometry, Point

NOMINAL_BIN = 25.0


def axes_of(geometry: Geometry) -> tuple[Axis, Axis, Axis]:
    """In the order of the arrays."""
    return geometry.inlines, geometry.crosslines, geometry.z


def nearest_trace(geometry: Geometry, place: Sequence[float]) -> tuple[int, int]:
    """Array indices for an inline and a crossline number, which may be outside the survey."""
    return geometry.inlines.nearest(place[0]), geometry.crosslines.nearest(place[1])


def lines_of(geometry: Geometry, i: int, x: int) -> tuple[float, float]:
    """The inline and crossline numbers of a trace."""
    return float(geometry.inlines.value(i)), float(geometry.crosslines.value(x))


def box_of(part: Geometry, whole: Geometry) -> tuple[slice, ...]:
    """Where a part lies in the arrays of the whole. It may reach beyond them."""
    pairs = zip(axes_of(part), axes_of(whole), strict=True)
    starts = [round(float(axis.index(inner.first))) for inner, axis in pairs]
    return tuple(slice(k, k + n, 1) for k, n in zip(starts, part.shape, strict=True))


def holds(geometry: Geometry, place: Point | Seed) -> bool:
    """Whether a point, or a seed's trace, is within half a step of a cube."""
    return all(axis.covers(value) for axis, value in zip(axes_of(geometry), place, strict=False))


def position_within(geometry: Geometry, point: Point) -> Point:
    """The nearest sample; along an axis that lacks the point, where the slices are at first."""
    axes = zip(axes_of(geometry), point, first_position(geometry), strict=True)
    return Point(*(float(a.value(a.nearest(at))) if a.covers(at) else mid for a, at, mid in axes))


def first_position(geometry: Geometry) -> Point:
    """Where the slices meet when a survey is opened."""
    ni, nx, nz = geometry.shape
    return Point(
        float(geometry.inlines.value(ni // 2)),
        float(geometry.crosslines.value(nx // 2)),
        float(geometry.z.value(3 * nz // 4)),
    )


def line_spacing(geometry: Geometry) -> tuple[float, float]:
    """Map distance for one inline number and for one crossline number.

    The first is negative where inlines must run down the page for a map not to be a mirror image.
    Without coordinates, bins are taken to be square.
    """
    if transform := geometry.transform:
        inline, crossline = complex(*transform.per_inline), complex(*transform.per_crossline)
        if turn := (crossline.conjugate() * inline).imag:
            return float(np.copysign(abs(inline), turn)), abs(crossline)
    return NOMINAL_BIN / geometry.inlines.step, NOMINAL_BIN / geometry.crosslines.step


def natural_exaggeration(geometry: Geometry) -> float:
    """The vertical exaggeration that makes a survey about half as tall as it is wide."""
    per_inline, per_crossline = line_spacing(geometry)
    height, length, width = (
        axis.step * axis.count for axis in (geometry.z, geometry.inlines, geometry.crosslines)
    )
    ratio = 0.6 * max(abs(per_inline) * length, per_crossline * width) / height
    return float(f"{np.clip(ratio, 0.1, 100):.2g}")

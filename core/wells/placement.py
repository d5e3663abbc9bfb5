"""Wells on a survey's axes: line numbers, and its time or depth."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..survey import Doubles, Geometry, Indices, Mask, StratalError
from .logs import FOOT, Log, cell_means
from .path import descending
from .well import Well

MAX_DISTANCE = 500.0  # metres from a 2-D line within which a well is projected onto it
_STEP = 2.0  # metres between the points of a placed path


@dataclass(frozen=True, eq=False)
class PlacedWell:
    """A well as points from its datum to its total depth. Each array has a value for each point.

    md: measured depth, in metres.
    inline, crossline: fractional line numbers; on a 2-D line, those of the nearest place on it.
    z: time or depth in the survey's unit, with the well's tie.
    distance: metres from the point to a 2-D line; zero in a cube.
    inside: whether the point is over the survey, or near enough to its line.
    """

    well: Well
    geometry: Geometry = field(repr=False)
    md: Doubles = field(repr=False)
    inline: Doubles = field(repr=False)
    crossline: Doubles = field(repr=False)
    z: Doubles = field(repr=False)
    distance: Doubles = field(repr=False)
    inside: Mask = field(repr=False)

    @property
    def name(self) -> str:
        return self.well.name

    def points(self, md: ArrayLike) -> Doubles:
        """Inline, crossline and z (..., 3) at depths `md` in metres; NaN outside the survey."""
        md = np.asarray(md, np.float64)
        lines = [np.interp(md, self.md, column) for column in (self.inline, self.crossline)]
        points = np.stack([*lines, vertical_position(self.well, self.geometry, md)], axis=-1)
        inside = np.asarray(np.interp(md, self.md, self.inside) >= 0.5)
        return np.where(inside[..., None], points, np.nan)

    def lines_at(self, z: Doubles) -> tuple[Doubles, Doubles, Mask]:
        """Inline and crossline where the hole first reaches each `z`, and whether it is inside."""
        down = descending(self.z)
        inline, crossline, inside = (
            np.interp(z, self.z[down], column[down])
            for column in (self.inline, self.crossline, self.inside)
        )
        return inline, crossline, inside >= 0.5

    def sampled(self, log: Log, z: Doubles) -> Doubles:
        """A log's mean round each of the evenly spaced times or depths `z`; NaN in its gaps."""
        positions = vertical_position(self.well, self.geometry, log.md)
        down, half = descending(positions), self.geometry.z.step / 2
        return cell_means(positions[down], log.values[down], np.r_[z - half, z[-1] + half])


def place_well(well: Well, geometry: Geometry, max_distance: float = MAX_DISTANCE) -> PlacedWell:
    """A well on a survey, or an error that says why it has no place there.

    A survey of one trace is taken to have been extracted along the well. `max_distance` is how
    many metres a well may lie from a 2-D line.
    """
    md = np.linspace(0, well.total_depth, 2 + int(well.total_depth / _STEP))
    x, y, _ = well.path.at(md)
    if geometry.shape[:2] == (1, 1):
        inline, crossline = geometry.inlines.first + 0 * md, geometry.crosslines.first + 0 * md
        distance = np.zeros(md.size)
    else:
        _require_coordinates(well, geometry)
        inline, crossline, distance = _lines(geometry, x, y)
    inside = geometry.inlines.covers(inline) & geometry.crosslines.covers(crossline)
    inside &= distance <= max_distance
    if not inside.any() and geometry.is_line:
        raise StratalError(
            f"{well.name} is outside the survey, {distance.min():,.0f} m from the line; wells "
            f"within {max_distance:g} m are projected onto it."
        )
    if not inside.any():
        raise StratalError(
            f"{well.name} is outside the survey, at inline {inline[0]:.0f} and crossline "
            f"{crossline[0]:.0f}; check its map projection if it should be inside."
        )
    if np.isnan(z := vertical_position(well, geometry, md)).all():
        lacks = "datum" if geometry.is_depth else "checkshots and no sonic"
        raise StratalError(f"{well.name} has no {lacks}, so it cannot be placed on the seismic.")
    return PlacedWell(well, geometry, md, inline, crossline, z, distance, inside)


def place_wells(
    wells: Iterable[Well], geometry: Geometry, max_distance: float = MAX_DISTANCE
) -> tuple[list[PlacedWell], list[str]]:
    """The wells that have a place on a survey, and a sentence for each of the others."""
    placed, warnings = [], []
    for well in wells:
        try:
            placed.append(place_well(well, geometry, max_distance))
        except StratalError as error:
            warnings.append(str(error))
    return placed, warnings


def vertical_position(well: Well, geometry: Geometry, md: ArrayLike) -> Doubles:
    """Time or depth in a survey's unit at measured depths in metres; NaN if it is not known."""
    tvdss = well.path.at(md)[2]
    if geometry.is_depth:
        return tvdss / metres_in(geometry.z.unit)
    return well.time_depth.time(tvdss) if well.time_depth else np.full(tvdss.shape, np.nan)


def nearest_traces(
    geometry: Geometry, inline: ArrayLike, crossline: ArrayLike
) -> tuple[Indices, Indices]:
    """The array indices of the traces nearest to line numbers, which may be off the survey."""
    i, x = (
        np.rint(axis.index(numbers)).clip(0, axis.count - 1).astype(np.intp)
        for axis, numbers in ((geometry.inlines, inline), (geometry.crosslines, crossline))
    )
    return i, x


def project(corners: Doubles, points: Doubles) -> tuple[Doubles, Doubles]:
    """The nearest place to each point on a polyline, as a fractional corner, and its distance.

    Both arrays are (n, 2), in one unit.
    """
    from scipy.spatial import KDTree  # slow to import

    nearest = np.asarray(KDTree(corners).query(points)[1])
    legs = (nearest[:, None] + [-1, 0]).clip(0, max(len(corners) - 2, 0))
    start, chord = corners[legs], corners[np.minimum(legs + 1, len(corners) - 1)] - corners[legs]
    offset = points[:, None] - start
    share = ((offset * chord).sum(axis=2) / np.maximum((chord**2).sum(axis=2), 1e-30)).clip(0, 1)
    distance = np.linalg.norm(offset - share[..., None] * chord, axis=2)
    best = np.arange(len(points)), distance.argmin(axis=1)
    return (legs + share)[best], distance[best]


def metres_in(unit: str) -> float:
    """The length of a survey's unit, which is taken for the metre unless it is the foot."""
    return FOOT if unit == "ft" else 1.0


def _require_coordinates(well: Well, geometry: Geometry) -> None:
    if not geometry.has_coordinates or geometry.xy_unit == "deg":
        raise StratalError(
            f"The survey has no projected map coordinates, so {well.name} cannot be placed on it; "
            f"say which header bytes hold X and Y."
        )
    if np.isnan(well.path.x).any():
        raise StratalError(
            f"No file gives the X and Y of {well.name}; add its path, or give --location."
        )


def _lines(geometry: Geometry, x: Doubles, y: Doubles) -> tuple[Doubles, Doubles, Doubles]:
    if geometry.transform and not geometry.is_line:
        return *geometry.transform.to_lines(x, y), np.zeros(x.size)
    track = np.transpose(geometry.to_map(geometry.inlines.first, geometry.crosslines.values))
    # Of a grid of lines, the well is put on the nearest.
    parts = [span.traces for span in geometry.spans if span.geometry.track is not None]
    parts = parts or [slice(0, len(track))]
    found = [(part.start, *project(track[part], np.c_[x, y])) for part in parts]
    start, trace, distance = min(found, key=lambda each: each[2].min())
    trace = start + trace
    inline = np.full(x.size, geometry.inlines.first)
    return inline, geometry.crosslines.value(trace), distance * metres_in(geometry.xy_unit)

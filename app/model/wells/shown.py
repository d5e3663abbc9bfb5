"""Wells as the views draw them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....core.horizons.colours import horizon_colour
from ....core.survey import Doubles, Geometry
from ....core.wells.painting import common_logs, well_log
from ....core.wells.placement import PlacedWell, metres_in, place_wells, project
from ....core.wells.tops import PlacedTop, placed_tops
from ....core.wells.well import Well
from ..sections import SectionPath

_FINE = 2  # points of a log to a sample


class ShownWell(NamedTuple):
    """A well within the record. Each array has a row for each point of the hole.

    points: inline, crossline, and time or depth.
    places: map x and y.
    log: from 0 to 1 across the log's track, and NaN where there is no value.
    tops: each with its colour and the row of the nearest point.
    """

    placed: PlacedWell
    points: Doubles
    places: Doubles
    log: Doubles
    tops: list[tuple[PlacedTop, str, int]]

    @property
    def layer(self) -> str:
        return layer_of(self.placed.name)

    def along(self, path: SectionPath, geometry: Geometry) -> tuple[Doubles, Doubles]:
        """Each point's place on a section's axis, and its distance from the section in metres."""
        if geometry.is_line and not geometry.spans:
            return self.points[:, 1], np.full(len(self.points), self.placed.distance.min())
        lines = geometry.inlines.value(path.i), geometry.crosslines.value(path.x)
        if np.isnan(track := np.transpose(geometry.to_map(*lines))).any():
            return self.points[:, 1], np.full(len(self.points), np.inf)  # a line with no place
        index, distance = project(track, self.places)
        return path.axis.value(index), distance * metres_in(geometry.xy_unit)


class ShownWells(NamedTuple):
    """The wells that have a place on a `geometry`, and the `scale` of their log, in words."""

    geometry: Geometry | None = None
    wells: tuple[ShownWell, ...] = ()
    scale: str = ""


def layer_of(name: str) -> str:
    """The key of a well's row in the layers."""
    return f"well/{name}"


def show_wells(wells: Sequence[Well], geometry: Geometry, curve: str, reach: float) -> ShownWells:
    """For a worker. `reach` is how many metres from a 2-D line a well may be."""
    placed = place_wells(wells, geometry, reach)[0]
    logs = common_logs(placed, curve)[0] if any(well_log(e.well, curve) for e in placed) else []
    values = np.concatenate([log.values for _, log in logs] or [np.arange(2.0)])
    low, high = np.nanpercentile(values, [1, 99])
    log_of, markers, shown = dict(logs), placed_tops(placed), []
    for each in placed:
        md = np.linspace(0, each.md[-1], 2 * _FINE * geometry.z.count)
        z = each.points(md)[:, 2]
        if (inside := np.flatnonzero(geometry.z.covers(z))).size < 2:
            continue
        md = np.linspace(
            md[inside[0]], md[inside[-1]], 2 + int(_FINE * np.ptp(z[inside]) / geometry.z.step)
        )
        track = np.full(md.size, np.nan)
        if log := log_of.get(each):
            track = (log.averaged(md) - low) / ((high - low) or 1)
        tops = [
            (top, horizon_colour(n), int(np.abs(md - top.md).argmin()))
            for n, listed in enumerate(markers.values())
            for top in listed
            if top.well == each.name
        ]
        places = np.transpose(each.well.path.at(md)[:2])
        shown.append(ShownWell(each, each.points(md), places, track.clip(-0.1, 1.1), tops))
    ends = " to ".join(f"{float(f'{end:.3g}'):,.10g}" for end in (low, high))
    scale = f"{ends} {logs[0][1].unit}" if logs else ""
    return ShownWells(geometry, tuple(shown), scale)


def section_corners(wells: Sequence[ShownWell], geometry: Geometry) -> list[tuple[float, float]]:
    """A line through two or more wells, in their order along their longest spread.

    It follows each deviated well, and goes on a little beyond the first and the last.
    """
    ends = []
    for well in wells:
        inside = well.points[np.isfinite(well.points).all(axis=1), :2]
        ends.append(inside[[0, len(inside) // 2, -1]])
    places = np.stack(geometry.to_map(*np.moveaxis(np.array(ends), -1, 0)), axis=-1)
    middles = places[:, 1] - places[:, 1].mean(axis=0)
    heading = np.linalg.svd(middles)[2][0]
    along = places @ (heading * np.sign(heading[np.abs(heading).argmax()]))
    ordered = [ends[n][:: 1 if along[n, 0] <= along[n, 2] else -1] for n in along[:, 1].argsort()]
    corners = np.array(list(dict.fromkeys(map(tuple, np.vstack(ordered).round(1).tolist()))))
    if len(corners) > 1:
        margin = 0.12 * np.linalg.norm(np.diff(corners, axis=0), axis=1).sum()
        outward = corners[[0, -1]] - corners[[1, -2]]
        beyond = corners[[0, -1]] + margin * outward / np.linalg.norm(outward, axis=1)[:, None]
        corners = np.vstack([beyond[0], corners, beyond[1]])
    return [(inline, crossline) for inline, crossline in corners.tolist()]

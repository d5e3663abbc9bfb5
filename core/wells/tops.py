"""Tops on a survey: as ties, as names for horizons, and as a measure of their misfit."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ..flatten.settings import Tie
from ..horizons.horizon import Horizon
from ..survey import SILENT, AnyVolume, Doubles, Floats, Geometry, Point, Progress
from .placement import PlacedWell, place_wells
from .well import Well

_NAMING_SAMPLES = 3  # within which a top gives its name to a horizon
_BEYOND = 50.0  # metres below the last checkshot or sonic value, to which times are given


class PlacedTop(NamedTuple):
    """A top, with its measured depth and TVDSS in metres, and its `point` in the survey."""

    well: str
    name: str
    md: float
    tvdss: float
    point: Point


class TopMisfit(NamedTuple):
    """A horizon at a top. `z` and `misfit` are in the survey's unit, and NaN if it has no pick."""

    horizon: str
    top: PlacedTop
    z: float

    @property
    def misfit(self) -> float:
        """Positive where the horizon is below the top."""
        return self.z - self.top.point.z


def top_key(name: str) -> str:
    """What is compared of two names: "Top_Hugin Fm." and "hugin fm top" are one marker."""
    words = re.findall(r"[^\W\d_]+|\d+", name.casefold())
    return " ".join(word for word in words if word != "top") or name


def placed_tops(wells: Iterable[PlacedWell]) -> dict[str, list[PlacedTop]]:
    """The tops that are present and within the record, by name, from the top down.

    Where a fault or the path repeats a marker, the shallowest along the hole counts.
    """
    found: dict[str, list[PlacedTop]] = {}
    for placed in wells:
        seen = set()
        for name, md, is_present, _ in placed.well.tops:
            point, key = Point(*placed.points(md).tolist()), top_key(name)
            z = placed.geometry.z
            if is_present and z.first <= point.z <= z.last and key not in seen:
                seen.add(key)
                tvdss = float(placed.well.path.at(md)[2])
                found.setdefault(key, []).append(PlacedTop(placed.name, name, md, tvdss, point))
    ordered = sorted(found.values(), key=lambda tops: np.mean([top.point.z for top in tops]))
    return {tops[0].name: tops for tops in ordered}


def ties_from_tops(wells: Iterable[Well], geometry: Geometry) -> tuple[Tie, ...]:
    """A tie for each marker that two or more of the `wells` have in a survey of this `geometry`."""
    return marker_ties(placed_tops(place_wells(wells, geometry)[0]))


def marker_ties(markers: Mapping[str, Sequence[PlacedTop]]) -> tuple[Tie, ...]:
    """The same, for tops that have been placed."""
    shared = {name: tops for name, tops in markers.items() if len(tops) > 1}
    return tuple(Tie(name, tuple(top.point for top in tops)) for name, tops in shared.items())


def ages_of_tops(rgt: AnyVolume, markers: Mapping[str, Sequence[PlacedTop]]) -> dict[str, float]:
    """The RGT of the horizon that best fits each marker: the median of its RGT in the wells."""
    geometry, ages = rgt.geometry, {}
    for name, tops in markers.items():
        traces = [(geometry.trace_at(*top.point[:2]), top.point.z) for top in tops]
        found = [np.interp(z, geometry.z.values, rgt.data[at]) for at, z in traces if rgt.live[at]]
        if found:
            ages[name] = float(np.median(found))
    return ages


def horizons_at(
    rgt: AnyVolume, ages: Mapping[str, float], progress: Progress = SILENT
) -> list[Horizon]:
    """The named surfaces of equal RGT, with gaps at dead traces and off the record."""
    geometry, levels = rgt.geometry, np.array(list(ages.values()))
    z, times = np.full((levels.size, *rgt.live.shape), np.nan, np.float32), geometry.z.values
    for i, live in enumerate(rgt.live):
        progress.update(i / len(rgt.live))
        section = rgt.data[i]
        for x in np.flatnonzero(live):
            z[:, i, x] = np.interp(levels, section[x], times, np.nan, np.nan)
    return [Horizon(name, picks, geometry) for name, picks in zip(ages, z, strict=True)]


def misfits(horizon: Horizon, tops: Sequence[PlacedTop]) -> list[TopMisfit]:
    """A horizon at each of the tops of one marker."""
    inline, crossline, _ = np.transpose([top.point for top in tops])
    z = map_values(horizon.z, horizon.geometry, inline, crossline).tolist()
    return [TopMisfit(horizon.name, top, value) for top, value in zip(tops, z, strict=True)]


def marker_named(name: str, markers: Iterable[str]) -> str | None:
    """The marker that has a horizon's name."""
    return next((marker for marker in markers if top_key(marker) == top_key(name)), None)


def nearest_marker(horizon: Horizon, markers: dict[str, list[PlacedTop]]) -> str | None:
    """The marker whose median distance from a horizon is least, if that is a few samples."""
    distances = {}
    for name, tops in markers.items():
        sizes = np.abs([each.misfit for each in misfits(horizon, tops)])
        if np.isfinite(sizes).any():
            distances[name] = float(np.nanmedian(sizes))
    best = min(distances, key=distances.__getitem__, default="")
    return best if best and distances[best] <= _NAMING_SAMPLES * horizon.geometry.z.step else None


def map_values(
    values: Floats | Doubles, geometry: Geometry, inline: Doubles, crossline: Doubles
) -> Doubles:
    """A map (inline, crossline) at fractional line numbers: bilinear, among its finite values."""
    at = [geometry.inlines.index(inline), geometry.crosslines.index(crossline)]
    total, weight = (
        ndimage.map_coordinates(np.asarray(part, np.float64), at, order=1, mode="nearest")
        for part in (np.nan_to_num(values), np.isfinite(values))
    )
    return np.asarray(total / np.where(weight > 0.01, weight, np.nan))


def checkshot_times(well: Well) -> Doubles:
    """The two-way ms of a well's tops, by the checkshots and with no tie; NaN where not known.

    Below the last checkshot the sonic is followed, as far as it goes.
    """
    if not well.calibrated or any(top.twt is not None for top in well.tops):
        return np.array([top.twt for top in well.tops], np.float64)
    tvdss = well.path.at([top.md for top in well.tops])[2]
    is_reached = tvdss <= well.calibrated.tvdss[-1] + _BEYOND
    twt = np.where(is_reached, well.calibrated.time(tvdss), np.nan)
    if shots := well.checkshots:
        twt = np.where(tvdss <= shots.tvdss[-1], shots.time(tvdss), twt)
    return twt

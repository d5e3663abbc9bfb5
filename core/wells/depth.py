"""Horizons and faults from time to depth, corrected to the wells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..faults.sticks import Fault, Stick
from ..horizons.horizon import Horizon
from ..survey import SILENT, AnyVolume, Axis, Doubles, Geometry, Point, Progress, StratalError
from .painting import map_positions
from .placement import PlacedWell, metres_in, nearest_traces, place_wells
from .tops import PlacedTop, map_values, marker_named, nearest_marker, placed_tops
from .velocity import DepthModel
from .well import Well
from .well_velocity import well_model


class DepthResidual(NamedTuple):
    """A horizon at a well. Depths are below sea level, in the unit of the conversion.

    top: the marker; empty where the horizon has none, and the well's time-depth curve stands in.
    twt: the horizon's time at the well, in ms.
    depth: that of the well's top.
    residual: the well's depth less the horizon's, before the correction.
    corrected: the same after it.
    left_out: the same if the well is used for neither velocity nor correction; NaN if nothing else
        gives a velocity.
    """

    horizon: str
    well: str
    top: str
    x: float
    y: float
    twt: float
    depth: float
    residual: float
    corrected: float
    left_out: float


@dataclass(frozen=True)
class DepthConversion:
    """The result of `convert_to_depth`.

    horizons, faults: in depth below sea level, positive down.
    geometry: the survey's lines, with a vertical axis in the unit of those depths.
    residuals: one for each horizon at each well.
    velocity: what was used, and of which kind.
    warnings: sentences on what was left out or assumed.
    """

    horizons: tuple[Horizon, ...]
    faults: tuple[Fault, ...]
    geometry: Geometry
    residuals: tuple[DepthResidual, ...]
    velocity: str
    warnings: tuple[str, ...]


def convert_to_depth(
    horizons: Sequence[Horizon],
    velocity: DepthModel | AnyVolume,
    *,
    wells: Sequence[Well | PlacedWell] = (),
    faults: Sequence[Fault] = (),
    markers: Mapping[str, str] | None = None,
    unit: str = "m",
    progress: Progress = SILENT,
) -> DepthConversion:
    """Convert along vertical rays, and correct each horizon to the tops of its name.

    horizons: one or more in two-way time, on one survey.
    velocity: a model from `velocity_model`, or an RGT volume along which to paint the wells'.
    wells: their residuals are interpolated by kriging with a linear variogram, and added.
    faults: in time. They move with the corrections of the horizons above and below them.
    markers: the name of the top, for horizons that are named otherwise.
    unit: "m" or "ft".
    progress: follows the work, and can cancel it.
    """
    if not horizons or unit not in ("m", "ft"):
        raise StratalError('Give at least one horizon, and the unit "m" or "ft".')
    geometry, scale = horizons[0].geometry, 1 / metres_in(unit)
    placed, warnings = place_wells([each for each in wells if isinstance(each, Well)], geometry)
    placed += [each for each in wells if isinstance(each, PlacedWell)]
    model = velocity if isinstance(velocity, DepthModel) else well_model(placed, velocity)
    without = {each.name: _model_without(each, placed, velocity) for each in placed}
    times = np.stack([horizon.z for horizon in horizons], axis=-1).astype(np.float64)
    i, x = np.nonzero(np.isfinite(times).any(axis=2))
    depths, corrections = np.full(times.shape, np.nan), np.zeros(times.shape)
    depths[i, x] = model.depths(i, x, times[i, x], progress)
    if lost := int((np.isnan(depths) & np.isfinite(times)).sum()):
        warnings.append(f"{lost:,} picks lie beside the velocity, and so have no depth.")
    if np.isnan(depths).all():
        raise StratalError("No pick lies within the velocity; give one that covers the horizons.")
    residuals = []
    for n, horizon in enumerate(horizons):
        converted = replace(horizon, z=np.where(np.isnan(depths[..., n]), np.nan, horizon.z))
        tops = _control(converted, placed, (markers or {}).get(horizon.name), warnings)
        if tops:
            corrections[..., n], rows = _correct(horizon, depths[..., n], tops, without, scale)
            residuals += rows
    warnings += _crossings(horizons, times, depths + corrections)
    depths = scale * (depths + corrections)
    top, base = np.nanmin(depths), np.nanmax(depths)
    in_depth = replace(geometry, z=Axis(np.floor(top), 1, int(base - top) + 3, unit))
    return DepthConversion(
        tuple(
            Horizon(horizon.name, depths[..., n].astype(np.float32), in_depth)
            for n, horizon in enumerate(horizons)
        ),
        tuple(_fault(fault, geometry, model, times, corrections, scale) for fault in faults),
        in_depth,
        tuple(residuals),
        model.description,
        tuple(warnings),
    )


def _model_without(
    well: PlacedWell, wells: Sequence[PlacedWell], velocity: DepthModel | AnyVolume
) -> DepthModel | None:
    if isinstance(velocity, DepthModel):
        return velocity
    try:
        return well_model([other for other in wells if other is not well], velocity)
    except StratalError:  # no other well has a velocity
        return None


def _control(
    horizon: Horizon, wells: Sequence[PlacedWell], marker: str | None, warnings: list[str]
) -> list[PlacedTop]:
    """The horizon's tops or, if it has none, the places at which the wells cross it."""
    markers = placed_tops(wells)
    if name := marker_named(marker or horizon.name, markers):
        tops = markers[name]
    elif marker:
        raise StratalError(f"No well has a top {marker!r} in the survey; check its spelling.")
    else:
        tops = [top for well in wells if (top := _crossing(horizon, well))]
        if tops and markers:
            near = nearest_marker(horizon, markers)
            hint = f"; the nearest top is {near}" if near else ""
            warnings.append(
                f"No top is named {horizon.name}, so it was corrected to the checkshots{hint}."
            )
    if not tops:
        return []
    inline, crossline, _ = np.transpose([top.point for top in tops])
    picked = np.isfinite(map_values(horizon.z, horizon.geometry, inline, crossline))
    warnings += [
        f"{horizon.name} has no pick at {top.well}, so that well does not correct it."
        for top, has_pick in zip(tops, picked, strict=True)
        if not has_pick
    ]
    return [top for top, has_pick in zip(tops, picked, strict=True) if has_pick]


def _crossing(horizon: Horizon, placed: PlacedWell) -> PlacedTop | None:
    picks = map_values(horizon.z, horizon.geometry, placed.inline, placed.crossline)
    below = np.where(placed.inside, placed.z - picks, np.nan)
    if not (found := np.flatnonzero((below[:-1] <= 0) & (below[1:] > 0))).size:
        return None
    pair = slice(found[0], found[0] + 2)
    md = float(np.interp(0, below[pair], placed.md[pair]))
    tvdss = float(placed.well.path.at(md)[2])
    return PlacedTop(placed.name, "", md, tvdss, Point(*placed.points(md).tolist()))


def _correct(
    horizon: Horizon,
    depth: Doubles,
    tops: list[PlacedTop],
    without: Mapping[str, DepthModel | None],
    scale: float,
) -> tuple[Doubles, list[DepthResidual]]:
    """The correction of a map of depths, in metres, and the residuals times `scale`."""
    geometry = horizon.geometry
    inline, crossline, _ = np.transpose([top.point for top in tops])
    places, true = (
        np.c_[map_positions(geometry, inline, crossline)],
        np.array([t.tvdss for t in tops]),
    )
    twt = map_values(horizon.z, geometry, inline, crossline)
    residual = true - map_values(depth, geometry, inline, crossline)
    lines = np.meshgrid(geometry.inlines.values, geometry.crosslines.values, indexing="ij")
    correction = _kriged(places, residual, np.stack(map_positions(geometry, *lines), axis=-1))
    corrected = residual - map_values(correction, geometry, inline, crossline)
    rows = []
    for n, top in enumerate(tops):
        left_out = np.nan
        if model := without[top.well]:
            traces = nearest_traces(geometry, inline, crossline)
            errors = true - model.depths(*traces, twt[:, None])[:, 0]
            others = np.arange(len(tops)) != n
            left_out = errors[n] - float(_kriged(places[others], errors[others], places[n]))
        lengths = scale * np.array([true[n], residual[n], corrected[n], left_out])
        numbers = np.r_[places[n], twt[n], lengths].tolist()
        rows.append(DepthResidual(horizon.name, top.well, top.name, *numbers))
    return correction, rows


def _kriged(places: Doubles, values: Doubles, wanted: Doubles) -> Doubles:
    """Ordinary kriging with a linear variogram, from `places` (n, 2) to `wanted` (..., 2)."""
    count = len(values)
    system = np.ones((count + 1, count + 1))
    system[:count, :count] = np.linalg.norm(places[:, None] - places, axis=2)
    system[count, count] = 0
    # Least squares, since a sidetrack may share a top with its parent.
    *weights, mean = np.linalg.lstsq(system, np.r_[values, 0], rcond=1e-14)[0]
    out = np.full(wanted.shape[:-1], mean)
    for place, weight in zip(places, weights, strict=True):
        out += weight * np.linalg.norm(wanted - place, axis=-1)
    return out


def _crossings(horizons: Sequence[Horizon], times: Doubles, depths: Doubles) -> list[str]:
    """A sentence for each two neighbouring horizons that the corrections have made to cross."""
    order = np.argsort(np.nanmean(times, axis=(0, 1)))
    swapped = (np.diff(times[..., order]) > 0) & (np.diff(depths[..., order]) < 0)
    return [
        f"Corrected to the wells, {horizons[order[k]].name} lies below "
        f"{horizons[order[k + 1]].name} on {count:,} traces; check their tops."
        for k, count in enumerate(swapped.sum(axis=(0, 1)).tolist())
        if count
    ]


def _fault(
    fault: Fault,
    geometry: Geometry,
    model: DepthModel,
    times: Doubles,
    corrections: Doubles,
    scale: float,
) -> Fault:
    sticks = []
    for stick in fault.sticks:
        inline, crossline, twt = np.transpose(stick.points)
        i, x = nearest_traces(geometry, inline, crossline)
        depth = model.depths(i, x, twt[:, None])[:, 0]
        for n, (levels, moves) in enumerate(zip(times[i, x], corrections[i, x], strict=True)):
            order = np.argsort(levels)[: np.isfinite(levels).sum()]
            depth[n] += np.interp(twt[n], np.r_[0, levels[order]], np.r_[0, moves[order]])
        points = np.c_[inline, crossline, scale * depth].tolist()
        if points := [Point(*point) for point in points if np.isfinite(point[2])]:
            sticks.append(Stick(tuple(points)))
    return replace(fault, sticks=tuple(sticks))

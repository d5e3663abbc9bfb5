"""Tracking a horizon outwards from the picks that it has. Manual picks are never changed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...flatten.strata import Strata
from ...survey import Mask, Point, StratalError, Volume
from ..fill import nearest_surface, where_ended
from ..horizon import Horizon
from ..snap import Event, snap_picks
from ..spread import spread
from .areas import bounding_window, traces_in
from .drawing import PickPath, draw_picks

_MARGIN = 4  # traces round an area, whose picks are tracked from


def track_area(
    volume: Volume, strata: Strata, horizon: Horizon, area: Mask, event: Event | None
) -> Horizon:
    """The horizon tracked afresh in an area, from its manual picks and the picks round the area.

    The guide is the RGT's horizon through those picks, plus their misfit to it spread like a
    membrane. With an `event`, the best continuous one near the guide is taken. To fill the gaps,
    give them as the area. A gap stays where the horizon has ended against an unconformity.
    """
    area = area & volume.live & ~horizon.manual_picks
    if not area.any():
        return horizon
    known = np.where(area | ~volume.live, np.float32(np.nan), horizon.z)
    if np.isnan(known).all():
        raise StratalError(
            f"No pick of {horizon.name} would be left to track from; select less, or draw some."
        )
    window = bounding_window(area, _MARGIN)
    if np.isnan(known[window]).all():
        window = slice(None), slice(None)
    near = np.full_like(known, np.nan)
    near[window] = known[window]
    axis, fixed = volume.geometry.z, np.isfinite(known[window])
    around = replace(horizon, z=near)
    area &= ~(np.isnan(horizon.z) & where_ended(around, strata))
    surface = axis.value(nearest_surface(around, strata)[window]).astype("f4")
    guide = surface + spread(known[window] - surface)
    guide[~(fixed | area[window]) | (guide < axis.first) | (guide > axis.last)] = np.nan
    if event:
        guide = snap_picks(volume, traces_in(window, known.shape), guide, event, fixed)
    z = horizon.z.copy()
    z[area] = guide[area[window]]
    return replace(horizon, z=z, manual=horizon.manual_picks)


def track_from_points(
    volume: Volume, strata: Strata, points: Sequence[Point], event: Event | None, name: str
) -> Horizon:
    """A new horizon through a few points, which are snapped and become its manual picks."""
    horizon = Horizon(name, np.full(volume.live.shape, np.nan, np.float32), volume.geometry)
    for point in points:
        horizon = draw_picks(volume, horizon, PickPath.through(volume.geometry, [point]), event)
    return track_area(volume, strata, horizon, volume.live, event)


def with_manual_picks(tracked: Horizon, edited: Horizon) -> Horizon:
    """A horizon that was tracked afresh, with the manual picks of its `edited` forerunner."""
    manual = edited.manual_picks
    return replace(tracked, z=np.where(manual, edited.z, tracked.z), manual=manual)

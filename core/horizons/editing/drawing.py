"""Picks that a person draws."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from ...survey import Floats, Geometry, Indices, Mask, Point, StratalError, Volume
from ..horizon import Horizon
from ..snap import Event, snap_picks
from ..spread import spread
from .areas import bounding_window, traces_in

_TREMOR = 2.0  # traces over which a hand's line is smoothed before it is snapped
_CLICK_REACH = 0.5  # periods
_JOIN_REACH = 1.5  # periods


@dataclass(frozen=True, eq=False)
class PickPath:
    """A time or depth `z` on each of a run of neighbouring traces, with array indices (i, x)."""

    i: Indices
    x: Indices
    z: Floats

    @classmethod
    def through(cls, geometry: Geometry, points: Sequence[Point]) -> "PickPath":
        """Straight from each point to the next. Points off the survey move to its edge."""
        inlines, crosslines, z = np.array(points, np.float64).T
        axes = (geometry.inlines, inlines), (geometry.crosslines, crosslines)
        places = np.rint([axis.index(lines).clip(0, axis.count - 1) for axis, lines in axes])
        along = np.r_[0, np.abs(np.diff(places)).max(axis=0).cumsum()]
        steps = np.arange(along[-1] + 1)
        i, x = (np.rint(np.interp(steps, along, index)).astype(np.intp) for index in places)
        return cls(i, x, np.interp(steps, along, z).astype(np.float32))

    def area(self, shape: tuple[int, ...]) -> Mask:
        """Its traces, on a map of `shape`."""
        area = np.zeros(shape, bool)
        area[self.i, self.x] = True
        return area


def draw_picks(
    volume: Volume, horizon: Horizon, path: PickPath, event: Event | None, *, clicked: bool = False
) -> Horizon:
    """The horizon with manual picks along a path, on its live traces and within the record.

    With an `event`, they go to the best continuous one near the path. A `clicked` path is only a
    straight line between two clicks: its ends go to the nearest event, and between them the picks
    may stray further from it.
    """
    usable = volume.live[path.i, path.x] & volume.geometry.z.covers(path.z)
    if not usable.any():
        raise StratalError("There is no seismic there; draw on live traces, within the record.")
    drawn = path.z.clip(volume.geometry.z.first, volume.geometry.z.last)
    if event:
        traces = np.ravel_multi_index((path.i, path.x), volume.live.shape)
        drawn = (_joined if clicked else _followed)(volume, traces, drawn, event)
    z, manual = horizon.z.copy(), horizon.manual_picks
    places = path.i[usable], path.x[usable]
    z[places], manual[places] = drawn[usable], True
    return replace(horizon, z=z, manual=manual)


def carry_edit(
    volume: Volume, before: Horizon, after: Horizon, event: Event | None, radius: int
) -> Horizon:
    """The edited horizon, with the tracked picks within `radius` traces following the edit.

    The change is spread like a membrane that is held at that radius and at manual picks, and the
    result is snapped if there is an `event`. Gaps stay gaps.
    """
    changed = np.abs(after.z - before.z) > 0
    if not changed.any():
        return after
    window, z = bounding_window(changed, radius + 1), after.z.copy()
    near = ndimage.distance_transform_edt(~changed[window]) <= radius
    free = near & ~after.manual_picks[window] & np.isfinite(z[window])
    axis = volume.geometry.z
    change = spread(np.where(free, np.float32(np.nan), z[window] - before.z[window]))
    guide = z[window] + np.where(free, change, np.float32(0))
    if event:
        fixed = ~free & np.isfinite(guide)
        guide = snap_picks(volume, traces_in(window, z.shape), guide, event, fixed)
    z[window][free] = guide[free].clip(axis.first, axis.last)
    return replace(after, z=z)


def _followed(volume: Volume, traces: Indices, z: Floats, event: Event) -> Floats:
    steadied = ndimage.gaussian_filter1d(z, _TREMOR, mode="nearest")
    return snap_picks(volume, traces[None], steadied[None], event).ravel()


def _joined(volume: Volume, traces: Indices, z: Floats, event: Event) -> Floats:
    ends = 0, z.size - 1
    first, last = (
        snap_picks(volume, traces[None, [n]], z[None, [n]], event, reach=_CLICK_REACH).item() - z[n]
        for n in ends
    )
    guide = (z + np.linspace(first, last, z.size)).astype(np.float32)
    fixed = np.isin(np.arange(z.size), ends)
    return snap_picks(volume, traces[None], guide[None], event, fixed[None], _JOIN_REACH).ravel()

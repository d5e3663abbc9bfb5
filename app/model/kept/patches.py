"""Horizons that cover only part of a survey: seen from another part, and changed from there."""

from dataclasses import replace

import numpy as np

from ....core.horizons.horizon import Horizon
from ....core.survey import Axis, Floats, Geometry, Indices
from ....core.survey.boxes import Box
from ....core.survey.lazy import LazyArray
from ..grid import box_of


class PaddedMap(LazyArray):
    """A horizon's map on a larger grid, which takes no memory for the NaN round it."""

    def __init__(self, horizon: Horizon, grid: Geometry) -> None:
        super().__init__(grid.shape[:2])
        self._z, self._box = horizon.z, box_of(horizon.geometry, grid)

    def read(self, box: Box) -> Floats:
        return self._at(*np.ix_(*(np.arange(s.start, s.stop, s.step) for s in box)))

    def gather(self, i: Indices, x: Indices, box: Box) -> Floats:
        return self._at(i, x)

    def _at(self, i: Indices, x: Indices) -> Floats:
        i, x = i - self._box[0].start, x - self._box[1].start
        rows, columns = i.clip(0, self._z.shape[0] - 1), x.clip(0, self._z.shape[1] - 1)
        return np.where((rows == i) & (columns == x), self._z[rows, columns], np.float32(np.nan))


def cut_to(horizon: Horizon, region: Geometry) -> Floats:
    """The map of the picks that lie within a region, on its grid."""
    z = PaddedMap(horizon, region)[:, :]
    if region.z != horizon.geometry.z:
        z[~region.z.covers(z)] = np.nan
    return z


def within(horizon: Horizon, region: Geometry) -> Horizon:
    """The part of a horizon that lies within a region, on its grid."""
    manual = None if horizon.manual is None else np.isfinite(cut_to(_manual_only(horizon), region))
    return Horizon(horizon.name, cut_to(horizon, region), region, manual)


def merged(horizon: Horizon, part: Horizon) -> Horizon:
    """With `part` in place of what `within` gives of it. The grid grows to hold both."""
    stored, region = horizon.geometry, part.geometry
    inlines, crosslines = (
        _both(stored.inlines, region.inlines),
        _both(stored.crosslines, region.crosslines),
    )
    grid = replace(stored, inlines=inlines, crosslines=crosslines)
    z = PaddedMap(horizon, grid)[:, :]
    manual = np.isfinite(PaddedMap(_manual_only(horizon), grid)[:, :])
    window = box_of(region, grid)[:2]
    unseen = np.isfinite(z[window]) & np.isnan(cut_to(horizon, region))
    # A pick above or below the region stays, unless a person has drawn another in its place.
    taken = ~unseen | part.manual_picks
    z[window][taken], manual[window][taken] = part.z[taken], part.manual_picks[taken]
    return Horizon(part.name, z, grid, manual)


def _manual_only(horizon: Horizon) -> Horizon:
    return replace(horizon, z=np.where(horizon.manual_picks, horizon.z, np.float32(np.nan)))


def _both(first: Axis, second: Axis) -> Axis:
    low, high = min(first.first, second.first), max(first.last, second.last)
    return replace(first, first=low, count=round((high - low) / first.step) + 1)

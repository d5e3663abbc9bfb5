"""Where a fault's surface crosses the lines of a survey, in array indices."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np
from contourpy import contour_generator

from ..faults.sticks import Fault, Stick
from ..faults.surface import fault_patches
from ..survey import Doubles, Geometry, Indices

_EDGES = [[0, 1], [2, 3], [0, 2], [1, 3]]
_SAMPLES_APART = 2

Profile = tuple[Doubles, Doubles]


@dataclass(frozen=True, eq=False)
class FaultWires:
    """A surface as the `fault_patches` between its sticks, in a survey of the given `shape`.

    `axis` is the axis of the map that lies most nearly across its strike. A section is a line of
    the survey that runs along it.
    """

    patches: Doubles = field(repr=False)
    axis: int
    area: float
    shape: tuple[int, int, int]

    @cached_property
    def profiles(self) -> dict[int, Profile]:
        """For each section that it cuts: rising samples, and its index along `axis` at each."""
        if not self.patches.size:
            return {}
        edges, strike, found = self.patches[:, _EDGES].reshape(-1, 2, 3), 1 - self.axis, {}
        first, last = round(edges[..., strike].min()), round(edges[..., strike].max())
        for section in range(max(first, 0), min(last + 1, self.shape[strike])):
            before, after = (edges[..., strike] - section).T
            start, end = edges[through := before * after < 0].swapaxes(0, 1)
            share = before[through, None] / (before - after)[through, None]
            on_it = edges[np.abs(edges[..., strike] - section) < 0.5]
            if (points := np.concatenate([start + share * (end - start), on_it])).size:
                points = points[np.argsort(points[:, 2])]
                found[section] = points[:, 2], points[:, self.axis]
        return found

    def distance(self, i: float, x: float, sample: float) -> float:
        """Traces along `axis` from a point to the fault; infinite beyond the fault's edges."""
        section, along = (i, x) if self.axis else (x, i)
        samples, places = self.profiles.get(round(section), (np.zeros(1), np.full(1, np.inf)))
        return abs(float(np.interp(sample, samples, places, np.inf, np.inf)) - along)

    def traces_on(self, i: Indices, x: Indices) -> list[Doubles]:
        """Lines (point, 2) in which the fault cuts a vertical section through any traces (i, x).

        A point is a fractional index of those traces, and a sample.
        """
        sections, along = (i, x) if self.axis else (x, i)
        cut = [each for each in np.unique(sections).tolist() if each in self.profiles]
        if not cut or sections.size < 2:
            return []
        if np.ptp(sections) == 0 and np.array_equal(along, np.arange(along.size)):
            samples, on_section = self.profiles[cut[0]]
            rows = np.union1d(samples, np.arange(samples[0], samples[-1], _SAMPLES_APART))
            line = np.column_stack([np.interp(rows, samples, on_section), rows])
            line = line[(line[:, 0] >= 0) & (line[:, 0] <= along.size - 1)]
            return [line] if line.size else []
        top = min(self.profiles[each][0][0] for each in cut)
        bottom = max(self.profiles[each][0][-1] for each in cut)
        rows = np.linspace(top, bottom, int((bottom - top) / _SAMPLES_APART) + 2)
        places = np.full((len(cut) + 1, rows.size), np.nan)
        for row, section in zip(places, cut, strict=False):
            row[:] = np.interp(rows, *self.profiles[section], np.nan, np.nan)
        near = (along >= np.nanmin(places) - 2) & (along <= np.nanmax(places) + 2)
        if (traces := np.flatnonzero(near & np.isin(sections, cut))).size < 2 or top == bottom:
            return []
        traces = np.arange(traces[0], traces[-1] + 1)
        which = np.where(np.isin(sections[traces], cut), np.searchsorted(cut, sections[traces]), -1)
        beside = np.ma.masked_invalid(places[which] - along[traces, None])
        lines = contour_generator(traces, rows, beside.T, line_type="Separate").lines(0)
        return [np.asarray(line) for line in lines]


def fault_wires(fault: Fault, geometry: Geometry) -> FaultWires:
    """Of any fault, drawn or found. The recent ones are cached, whatever they are named."""
    return _wires(fault.sticks, geometry)


@lru_cache(maxsize=128)
def _wires(sticks: tuple[Stick, ...], geometry: Geometry) -> FaultWires:
    patches = fault_patches(Fault("", sticks), geometry)
    normals = np.cross(patches[:, 3] - patches[:, 0], patches[:, 2] - patches[:, 1]) / 2
    facing = np.abs(normals[:, :2]).sum(axis=0)
    area = facing.max()
    if area < 1e-6:  # a lone stick lies across the strike
        *facing, area = np.abs(patches[:, 1] - patches[:, 0]).sum(axis=0)
    axis = 1 if geometry.is_line else int(facing[1] >= facing[0])
    return FaultWires(patches, axis, float(area), geometry.shape)

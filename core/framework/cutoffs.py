"""Where a horizon ends against a fault, on both sides, and the polygon between those ends.

A migrated fault is a smear, through which a tracked horizon ramps from one side to the other. On
each section across the fault, a straight line is fitted to the horizon on each side, clear of the
smear, and carried on until it meets the fault. Those two points are the cut-offs.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ..faults.sticks import Fault
from ..horizons.horizon import Horizon
from ..horizons.spread import local_median
from ..survey import Doubles, Floats, Geometry, Indices, Mask
from .intersections import FaultWires, fault_wires

_SMEAR = 6  # traces from the fault, within which a horizon is not believed
_FITTED = 10  # traces beyond those, to which a line is fitted
_FADE = 4  # traces
_MISPLACED = 20  # traces from a fault, at most, at which a horizon may take its step
_WIDEST_RAMP = 20  # traces
_LEAST_STEP = 2.0  # samples in five traces
_IN_NOISE = 6.0  # times the usual change in five traces, which a step must also exceed
_STEEP = 0.4  # of the steepest part of a ramp
_REACH = 40  # traces of gap, at most, between a fault and the picks beside it
_NARROWEST = 1.0  # traces of heave that a polygon has, even on an upright fault
_LEAST_THROW = 0.5  # samples
_SMOOTHING = 5  # sections
_SHORTEST = 3  # sections


@dataclass(frozen=True, eq=False)
class FaultPolygon:
    """The gap that one fault leaves in a horizon, on consecutive sections across its strike.

    name: the fault's.
    footwall, hanging_wall: the cut-offs (section, 3) of the upthrown and the downthrown side, as
        inline, crossline and time or depth.
    """

    name: str
    footwall: Doubles = field(repr=False)
    hanging_wall: Doubles = field(repr=False)

    @property
    def throws(self) -> Doubles:
        """On each section, in the vertical unit."""
        return np.asarray(self.hanging_wall[:, 2] - self.footwall[:, 2])

    @property
    def largest_throw(self) -> float:
        """The throw that a tenth of the sections exceed, so that no stray pick decides."""
        return float(np.quantile(self.throws, 0.9))

    @property
    def outline(self) -> Doubles:
        """A closed ring (point, 2) of inline and crossline."""
        return np.concatenate([self.footwall, self.hanging_wall[::-1], self.footwall[:1]])[:, :2]


class _Run(NamedTuple):
    """A fault's cut-offs on consecutive `sections`, in array indices.

    The arrays are (section, side), with the side of the lower indices first: where the horizon
    ends along the section, its sample there, its slope in samples a trace, and the nearest trace
    whose pick was believed.
    """

    name: str
    axis: int
    sections: range
    places: Doubles
    samples: Doubles
    slopes: Doubles
    starts: Doubles


class _Crossing(NamedTuple):
    """A fault's profile on one section, and about where along that it meets the horizon."""

    depths: Doubles
    places: Doubles
    place: float


def fault_polygons(horizon: Horizon, faults: Iterable[Fault]) -> list[FaultPolygon]:
    """The polygons of the faults that move a horizon of a cube. A fault may have several."""
    return [
        _polygon(run, horizon.geometry) for run in _runs(horizon, faults) if len(run.sections) > 1
    ]


def cut_at_faults(
    horizon: Horizon, faults: Iterable[Fault], *, live: Mask | None = None
) -> Horizon:
    """The horizon carried straight up to each fault, with no picks between its cut-offs.

    Gaps beside a fault are filled, on the `live` traces if those are given. Manual picks stay.
    """
    z, axis = horizon.z.copy(), horizon.geometry.z
    gaps = np.zeros(z.shape, bool)
    for run in _runs(horizon, faults):
        sections = (a if run.axis else a.T for a in (z, gaps))
        for profile, gap, *cutoffs in zip(
            *(a[run.sections.start : run.sections.stop] for a in sections),
            run.places,
            axis.value(run.samples),
            axis.step * run.slopes,
            run.starts,
            strict=True,
        ):
            _straighten(profile, gap, *cutoffs)
    z[gaps | (z < axis.first) | (z > axis.last)] = np.nan
    if live is not None:
        z[~live] = np.nan
    return replace(horizon, z=np.where(horizon.manual_picks, horizon.z, z))


def _straighten(
    profile: Floats, gap: Mask, places: Doubles, z: Doubles, slopes: Doubles, starts: Doubles
) -> None:
    """Put the fitted lines in place of the picks as far as `starts`, and fade into those beyond."""
    traces = np.arange(profile.size)
    gap |= (traces > places[0]) & (traces <= places[1])
    for side, outwards in enumerate((-1, 1)):
        share = outwards * (traces - starts[side]) / _FADE
        near = np.flatnonzero((outwards * (traces - places[side]) >= 0) & (share < 1))
        line = z[side] + slopes[side] * (near - places[side])
        profile[near] = line + share[near].clip(0) * np.nan_to_num(profile[near] - line)


def _runs(horizon: Horizon, faults: Iterable[Fault]) -> Iterator[_Run]:
    geometry, faults = horizon.geometry, list(faults)
    if not faults:
        return
    samples = _denoised(horizon)
    wired = [fault_wires(fault, geometry) for fault in faults]
    crossings = [dict(_crossings(samples, wires)) for wires in wired]
    owners = _nearest_fault(samples.shape, wired, crossings)
    for n, (fault, wires) in enumerate(zip(faults, wired, strict=True)):
        profiles, owned = (a if wires.axis else a.T for a in (samples, owners == n))
        found = (
            (k, crossings[n].get(k) and _cutoffs(profiles[k], owned[k], crossings[n][k]))
            for k in range(len(profiles))
        )
        for is_cut, group in groupby(found, lambda each: each[1] is not None):
            numbers, cutoffs = zip(*group, strict=True)
            if is_cut and len(numbers) >= min(_SHORTEST, len(profiles)):
                yield from _smoothed(fault.name, wires.axis, numbers[0], np.array(cutoffs))


def _denoised(horizon: Horizon) -> Doubles:
    """The median of the samples around each pick, which keeps a step and loses a snap's jitter."""
    size = tuple(5 if count > 5 else 1 for count in horizon.z.shape)
    padded = np.pad(horizon.z, [(n // 2, n // 2) for n in size], "reflect", reflect_type="odd")
    median = local_median(padded, (size[0], size[1]))[size[0] // 2 :, size[1] // 2 :]
    z = np.where(np.isnan(horizon.z), np.nan, median[: len(horizon.z), : horizon.z.shape[1]])
    return horizon.geometry.z.index(z)


def _along_strike(values: Doubles) -> Doubles:
    """Values (section, side) without strays or jitter. A steady trend is kept, to both ends."""
    size = _SMOOTHING + 2
    padded = np.pad(values, ((size, size), (0, 0)), "reflect", reflect_type="odd")
    steady = ndimage.median_filter(padded, (size, 1))
    return np.asarray(ndimage.uniform_filter1d(steady, _SMOOTHING, axis=0)[size:-size])


def _crossings(samples: Doubles, wires: FaultWires) -> Iterator[tuple[int, _Crossing]]:
    """Each section on which a fault reaches about the horizon's depth."""
    profiles = samples if wires.axis else samples.T
    for section, (depths, places) in wires.profiles.items():
        if (picked := np.flatnonzero(np.isfinite(profile := profiles[section]))).size:
            across = np.abs(picked - np.interp(profile[picked], depths, places))
            sample = profile[picked[across.argmin()]]
            if across.min() < _REACH and depths[0] - _REACH < sample < depths[-1] + _REACH:
                yield section, _Crossing(depths, places, float(np.interp(sample, depths, places)))


def _nearest_fault(
    shape: tuple[int, ...], wired: list[FaultWires], crossings: list[dict[int, _Crossing]]
) -> Indices:
    """For each trace, the number of the fault that crosses the horizon nearest to it."""
    numbers = np.full(shape, -1)
    for n, (wires, by_section) in enumerate(zip(wired, crossings, strict=True)):
        sections = numbers if wires.axis else numbers.T
        for section, crossing in by_section.items():
            sections[section, min(max(round(crossing.place), 0), sections.shape[1] - 1)] = n
    if numbers.max() < 0:
        return numbers
    nearest = ndimage.distance_transform_edt(
        numbers < 0, return_distances=False, return_indices=True
    )
    return np.asarray(numbers[tuple(nearest)])


def _smoothed(name: str, axis: int, first: int, cutoffs: Doubles) -> Iterator[_Run]:
    """From (section, quantity, side). A run ends where the throw dies out."""
    places, samples, slopes, starts = (_along_strike(cutoffs[:, n]) for n in range(4))
    throws = ndimage.uniform_filter1d(samples[:, 1] - samples[:, 0], 3 * _SMOOTHING, mode="nearest")
    half = np.maximum(np.diff(places), _NARROWEST) / 2
    places = places.mean(axis=1, keepdims=True) + half * (-1, 1)
    for (part,) in ndimage.find_objects(ndimage.label(np.abs(throws) >= _LEAST_THROW)[0]):
        sections = range(first + part.start, first + part.stop)
        if len(sections) >= min(_SHORTEST, len(cutoffs)):
            yield _Run(
                name, axis, sections, places[part], samples[part], slopes[part], starts[part]
            )


def _cutoffs(profile: Doubles, owned: Mask, crossing: _Crossing) -> Doubles | None:
    """The quantities of a `_Run` (4, side) on one section; None if the fault does not cut it."""
    depths, places, _ = crossing
    picked = np.flatnonzero(np.isfinite(profile))
    across = picked - np.interp(profile[picked], depths, places)  # from the fault, at each pick
    ramp = _ramp(picked, profile[picked], owned, crossing.place)
    sides = []
    for outwards, edge in zip((-1, 1), ramp, strict=True):
        away = outwards * across
        clear = picked[(away >= _SMEAR) & (away < _REACH) & (outwards * (picked - edge) >= 0)]
        nearest = clear[::outwards][:_FITTED]
        if nearest.size < _FITTED / 2:
            return None
        sides.append((nearest[0], *_line(nearest, profile[nearest])))
    cutoffs = []
    for start, sample, slope in sides:
        place = float(start)
        for _ in range(4):
            place = float(np.interp(sample + slope * (place - start), depths, places))
        cutoffs.append((place, sample + slope * (place - start), slope, start))
    found = np.transpose(cutoffs)
    return found if depths[0] <= found[1].mean() <= depths[-1] else None


def _ramp(traces: Indices, samples: Doubles, owned: Mask, place: float) -> tuple[float, float]:
    """The traces between which a horizon takes its step, which may be a little off the fault.

    Only the `owned` traces are searched, lest the step of another fault be taken for this one's.
    """
    around = round(place) + np.arange(-_REACH, _REACH + 1)
    slopes = np.gradient(np.interp(around, traces, samples))
    excess = np.abs(np.convolve(slopes - np.sort(slopes)[_REACH], np.ones(5), "same"))
    usual = np.sort(excess)[_REACH]
    excess *= (np.abs(around - place) <= _MISPLACED) & owned[around.clip(0, owned.size - 1)]
    if excess.max() < max(_LEAST_STEP, _IN_NOISE * usual):
        return place, place
    steep = around[excess >= max(_STEEP * excess.max(), _LEAST_STEP)]
    # A wider ramp is a real slope, such as the flank of a dome.
    return (steep[0] - 2, steep[-1] + 2) if steep.size <= _WIDEST_RAMP else (place, place)


def _line(traces: Indices, samples: Doubles) -> tuple[float, float]:
    """The first pick, and the median slope, which the step of another fault does not change."""
    slopes = np.sort((samples[3:] - samples[:-3]) / (traces[3:] - traces[:-3]))
    return float(samples[0]), float(slopes[slopes.size // 2])


def _polygon(run: _Run, geometry: Geometry) -> FaultPolygon:
    lines = geometry.inlines, geometry.crosslines
    sides = np.empty((2, len(run.sections), 3))
    sides[..., run.axis] = lines[run.axis].value(run.places.T)
    sides[..., 1 - run.axis] = lines[1 - run.axis].value(np.array(run.sections))
    sides[..., 2] = geometry.z.value(run.samples.T)
    footwall, hanging_wall = sides[np.argsort(sides[..., 2].mean(axis=1))]
    return FaultPolygon(run.name, footwall, hanging_wall)

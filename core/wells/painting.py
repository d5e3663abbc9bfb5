"""Painting logs through a survey along its relative geologic time (RGT).

Each well gives its log as a function f_w of RGT. At a sample of RGT τ the painted value is

    Σ_w  p_w(τ) f_w(τ) / d_w²   /   Σ_w  p_w(τ) / d_w²

where d_w is the map distance to the place at which well w meets that horizon, and p_w is 1 where
the well is logged and fades to nearly 0 where it is not. RGT steps across a fault, so the log does.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from ..survey import (
    SILENT,
    AnyVolume,
    Doubles,
    Floats,
    Geometry,
    Indices,
    Progress,
    StratalError,
    Volume,
)
from ..survey.computed import Computed, by_trace, computed
from .logs import IMPEDANCE, Log, bridged, find_log, impedance_log, kind_of, unit_factor
from .path import descending
from .placement import PlacedWell, nearest_traces, place_wells
from .tie import along_traces
from .well import Well

_FADE = 5  # samples over which a well's weight rises from the end of its log
_UNLOGGED = 1e-15  # the weight of a held value, which counts only where no well is logged


@dataclass(frozen=True, eq=False)
class WellProfile:
    """Values down a well against strictly rising `ages`, with weights, map x and y, and z."""

    name: str
    ages: Doubles
    values: Doubles
    weights: Doubles
    x: Doubles
    y: Doubles
    z: Doubles

    @classmethod
    def of(cls, placed: PlacedWell, rgt: AnyVolume, values: Doubles) -> "WellProfile | None":
        """From one value for each sample of `rgt`, NaN in gaps; None if none is on a live trace."""
        geometry = rgt.geometry
        inline, crossline, inside = placed.lines_at(geometry.z.values)
        i, x = nearest_traces(geometry, inline, crossline)
        ages = along_traces(rgt, i, x)
        kept = descending(np.where(inside & rgt.live[i, x], ages, np.nan))
        if not (known := np.isfinite(values[kept])).any():
            return None
        fading = ndimage.uniform_filter1d(known.astype(float), 2 * _FADE + 1, mode="nearest")
        weights = known * (2 * fading - 1).clip(0.1, 1) ** 2
        east, north = map_positions(geometry, inline[kept], crossline[kept])
        z = geometry.z.values[kept]
        if placed.distance.any():  # a well beside a line counts for less than one on it
            down = descending(placed.z)
            east, north, _ = placed.well.path.at(np.interp(z, placed.z[down], placed.md[down]))
        return cls(placed.name, ages[kept], bridged(values[kept]), weights, east, north, z)


@dataclass(frozen=True, eq=False)
class PaintedLog:
    """A log through a survey.

    name, unit: those of the log in the first well that has it.
    volume: its values on the survey's axes, computed as they are indexed.
    profiles: what each well contributes.
    warnings: a sentence for each well that was left out, or whose unit is in doubt.
    """

    name: str
    unit: str
    volume: Volume[Computed]
    profiles: tuple[WellProfile, ...]
    warnings: tuple[str, ...]


def map_positions(
    geometry: Geometry, inline: Doubles, crossline: Doubles
) -> tuple[Doubles, Doubles]:
    """Map x and y or, in a survey that has none, the line numbers."""
    return geometry.to_map(inline, crossline) if geometry.has_coordinates else (inline, crossline)


def blend(
    profiles: Sequence[WellProfile],
    geometry: Geometry,
    i: Indices,
    x: Indices,
    ages: Floats | Doubles,
) -> Doubles:
    """The module's formula, for `ages` (trace, sample) on the traces with array indices (i, x)."""
    east, north = map_positions(geometry, geometry.inlines.value(i), geometry.crosslines.value(x))
    logged = np.concatenate([well.ages[well.weights > 0][[0, -1]] for well in profiles])
    ages = ages.astype(np.float64).clip(
        logged.min(), logged.max()
    )  # beyond all logs, the ends hold
    total, weights = np.zeros(ages.shape), np.zeros(ages.shape)
    for well in profiles:
        dx, dy = (
            here[:, None] - (np.interp(ages, well.ages, there) if np.ptp(there) else there[0])
            for here, there in ((east, well.x), (north, well.y))
        )
        weight = (np.interp(ages, well.ages, well.weights, 0, 0) + _UNLOGGED) / (dx**2 + dy**2 + 1)
        total += weight * np.interp(ages, well.ages, well.values)
        weights += weight
    return total / weights


def paint_placed(wells: Sequence[PlacedWell], rgt: AnyVolume, curve: str) -> PaintedLog:
    """The log named `curve`, from the wells that have it, along an RGT volume."""
    logs, warnings = common_logs(wells, curve)
    geometry, profiles = rgt.geometry, []
    for placed, log in logs:
        if profile := WellProfile.of(placed, rgt, placed.sampled(log, geometry.z.values)):
            profiles.append(profile)
        else:
            warnings.append(f"{log.name} of {placed.name} meets no live seismic, so it is unused.")
    if not profiles:
        raise StratalError(f"No well has values of {curve} within the record, {geometry.z}.")

    def traces(i: Indices, x: Indices, samples: Indices) -> Floats:
        values = blend(profiles, geometry, i, x, rgt.data[i, x][:, samples])
        return np.asarray(values * rgt.live[i, x, None], np.float32)

    volume, first = by_trace(traces, geometry, rgt.live), logs[0][1]
    return PaintedLog(first.name, first.unit, volume, tuple(profiles), tuple(warnings))


def paint_log(
    wells: Sequence[Well], rgt: AnyVolume, curve: str, *, progress: Progress = SILENT
) -> Volume:
    """Spread a log from one well or many along the horizons.

    wells: those that lack the log, or lie outside the survey, are passed over.
    rgt: relative geologic time, as from `Strata.rgt`.
    curve: the log's mnemonic. "AI" is computed from sonic and density where it is not logged.
    progress: follows the work, and can cancel it.

    Gives a volume on the axes of `rgt`, in the unit of the log. Above and below all the logs, their
    end values are held.
    """
    return computed(paint_placed(place_wells(wells, rgt.geometry)[0], rgt, curve).volume, progress)


def well_log(well: Well, curve: str) -> Log | None:
    """A well's log of a name or of its kind. Impedance is computed if it is not logged."""
    log = find_log(well.logs, curve)
    return log or (impedance_log(well.logs) if kind_of(curve) == IMPEDANCE else None)


def curve_names(wells: Sequence[Well]) -> list[str]:
    """The logs that can be shown or painted, each once."""
    names = {log.name.casefold(): log.name for well in wells for log in well.logs}
    if any(well_log(well, "AI") for well in wells):
        names.setdefault("ai", "AI")
    return list(names.values())


def common_logs(
    wells: Sequence[PlacedWell], curve: str
) -> tuple[list[tuple[PlacedWell, Log]], list[str]]:
    """Each well's log in one unit: that of the first that was logged under this name."""
    logs = [(placed, log) for placed in wells if (log := well_log(placed.well, curve))]
    if not logs:
        names = ", ".join(curve_names([placed.well for placed in wells])) or "none"
        raise StratalError(f"No well in the survey has a log {curve!r}; they have {names}.")
    logs.sort(key=lambda pair: pair[1] not in pair[0].well.logs or pair[1].name != curve)
    having, unit = {placed.name for placed, _ in logs}, logs[0][1].unit
    warnings = [f"{each.name} has no log {curve}." for each in wells if each.name not in having]
    for n, (placed, log) in enumerate(logs):
        if np.isfinite(factor := unit_factor(log.unit) / unit_factor(unit)):
            logs[n] = placed, replace(log, unit=unit, values=factor * log.values)
        elif log.unit.casefold() != unit.casefold():
            warnings.append(
                f"{log.name} of {placed.name} is in {log.unit!r}, which was taken for {unit!r}."
            )
    return logs, warnings

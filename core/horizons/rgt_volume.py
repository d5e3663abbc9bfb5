"""Horizons and flattening from an RGT volume that was read from a file, a block at a time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..slopes.period import sample_traces
from ..survey import (
    SILENT,
    AnyVolume,
    Doubles,
    Floats,
    Indices,
    Point,
    Progress,
    StratalError,
    map_blocks,
)
from ..survey.boxes import Box, line_blocks
from ..survey.computed import by_trace
from ..survey.sinc import resample
from .horizon import Horizon


def require_rgt(rgt: AnyVolume) -> None:
    """Refuse a volume whose values do not rise down its traces."""
    typical = sample_traces(rgt)
    steps = np.diff(typical[typical.any(axis=1)])
    if not steps.size or (steps < 0).mean() > 0.01 or (steps > 0).mean() < 0.5:
        raise StratalError(
            "This is not an RGT volume, whose values rise down every trace; "
            "give the rgt.sgy that `stratal flatten` writes."
        )


def flattened_by(rgt: AnyVolume, volume: AnyVolume) -> AnyVolume:
    """A volume on the RGT's grid, with the values of that vertical axis taken as RGT."""
    ages = rgt.geometry.z.values

    def traces(i: Indices, x: Indices, samples: Indices) -> Floats:
        return resample(volume.data[i, x], positions_of(rgt.data[i, x], ages[samples]))

    return by_trace(traces, rgt.geometry, rgt.live & volume.live)


def horizon_from_rgt(
    rgt: AnyVolume,
    through: Point,
    *,
    name: str = "Horizon",
    blocks: Sequence[Box] | None = None,
    progress: Progress = SILENT,
) -> Horizon:
    """The surface of equal RGT through a point, with gaps at dead traces and off the record.

    A lazy volume is read once, in the `blocks` of the map that suit its file. Traces that are all
    zero are dead, whatever its mask says.
    """
    z = rgt.geometry.z
    i, x = rgt.geometry.trace_at(through.inline, through.crossline, "The point")
    trace = rgt.data[i, x]
    require_rgt(rgt)
    if not (rgt.live[i, x] and trace.any()):
        raise StratalError(
            f"The trace at inline {through.inline:g}, crossline {through.crossline:g} is dead or "
            f"missing; choose a point on a live trace."
        )
    if not z.first <= through.z <= z.last:
        raise StratalError(
            f"The point at {through.z:g} {z.unit} is off the record; choose from {z}."
        )
    age = float(np.interp(through.z, z.values, trace))
    return replace(stratal_slices(rgt, [age], progress.part(0, 1, "Reading"), blocks)[0], name=name)


def stratal_slices(
    rgt: AnyVolume,
    ages: Sequence[float],
    progress: Progress = SILENT,
    blocks: Sequence[Box] | None = None,
) -> list[Horizon]:
    """The horizon of each RGT, in one pass over the `blocks` of the map."""
    geometry, parts = rgt.geometry, (blocks or line_blocks(rgt.geometry)) if ages else []
    z = np.empty((*rgt.live.shape, len(ages)), np.float32)

    def read(number: int, _: int) -> None:
        traces = rgt.data[parts[number]]
        found = positions_of(traces.reshape(-1, geometry.z.count), np.array(ages, np.float64))
        found[~rgt.live[parts[number]].ravel()] = np.nan
        z[parts[number]] = geometry.z.value(found).reshape(*traces.shape[:2], -1)

    map_blocks(read, len(parts), 1, progress)
    return [Horizon(f"RGT {age:.10g}", z[..., n], geometry) for n, age in enumerate(ages)]


def positions_of(rgt: Floats, ages: Doubles) -> Floats:
    """The fractional samples (trace, age) at which traces of RGT reach each age.

    They are NaN where a trace lacks the age, or is all zero.
    """
    rising, count = np.maximum.accumulate(rgt, axis=1).astype(np.float64), rgt.shape[1]
    # Each trace is raised above the last, so that one interpolation serves them all.
    raised = (np.ptp(rising) + 1) * np.arange(len(rgt))[:, None]
    found = np.interp(ages + raised, (rising + raised).ravel(), np.arange(rgt.size))
    inside = (rising[:, :1] <= ages) & (ages <= rising[:, -1:]) & rgt.any(axis=1, keepdims=True)
    first = count * np.arange(len(rgt))[:, None]
    return np.where(inside, found - first, np.nan).astype(np.float32)

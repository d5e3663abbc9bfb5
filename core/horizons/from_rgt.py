"""One horizon from an RGT volume that was read from a file."""

from collections.abc import Sequence

import numpy as np

from ..slopes.period import sample_traces
from ..survey import (
    SILENT,
    AnyVolume,
    Floats,
    Mask,
    Point,
    Progress,
    StratalError,
    map_blocks,
)
from ..survey.boxes import Box, line_blocks
from .horizon import Horizon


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
    typical = np.vstack([trace, sample_traces(rgt)])
    steps = np.diff(typical[typical.any(axis=1)])
    if not steps.size or (steps < 0).mean() > 0.01 or (steps > 0).mean() < 0.5:
        raise StratalError(
            "This is not an RGT volume, whose values rise down every trace; "
            "give the rgt.sgy that `stratal flatten` writes."
        )
    if not (rgt.live[i, x] and trace.any()):
        raise StratalError(
            f"The trace at inline {through.inline:g}, crossline {through.crossline:g} is dead or "
            f"missing; choose a point on a live trace."
        )
    if not z.first <= through.z <= z.last:
        raise StratalError(
            f"The point at {through.z:g} {z.unit} is off the record; choose from {z}."
        )
    age = np.float32(np.interp(through.z, z.values, trace))
    samples, parts = np.empty(rgt.live.shape, np.float32), blocks or line_blocks(rgt.geometry)

    def reach(number: int, _: int) -> None:
        at = parts[number]
        for row, section, live in zip(samples[at], rgt.data[at], rgt.live[at], strict=True):
            row[:] = _reach(section, live & section.any(axis=1), age)

    map_blocks(reach, len(parts), 1, progress.part(0, 1, "Reading"))
    return Horizon(name, z.value(samples).astype(np.float32), rgt.geometry)


def _reach(section: Floats, live: Mask, age: np.float32) -> Floats:
    """The fractional sample at which each trace first reaches an age."""
    reached = section >= age
    below = np.maximum(reached.argmax(axis=1), 1)
    top, base = (section[np.arange(len(section)), k] for k in (below - 1, below))
    samples = below - 1 + (age - top) / np.where(base > top, base - top, 1)
    inside = live & reached.any(axis=1) & (section[:, 0] <= age)
    return np.where(inside, samples, np.nan).astype(np.float32)

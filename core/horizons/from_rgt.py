"""One horizon from an RGT volume that was read from a file."""

import numpy as np

from ..slopes.period import sample_traces
from ..survey import Floats, Mask, Point, StratalError, Volume
from .horizon import Horizon


def horizon_from_rgt(rgt: Volume, through: Point, *, name: str = "Horizon") -> Horizon:
    """The surface of equal RGT through a point, with gaps at dead traces and off the record."""
    steps = np.diff(sample_traces(rgt))
    if not steps.size or (steps < 0).mean() > 0.01 or (steps > 0).mean() < 0.5:
        raise StratalError(
            "This is not an RGT volume, whose values rise down every trace; "
            "give the rgt.sgy that `stratal flatten` writes."
        )
    z = rgt.geometry.z
    i, x = rgt.geometry.trace_at(through.inline, through.crossline, "The point")
    if not rgt.live[i, x]:
        raise StratalError(
            f"The trace at inline {through.inline:g}, crossline {through.crossline:g} is dead or "
            f"missing; choose a point on a live trace."
        )
    if not z.first <= through.z <= z.last:
        raise StratalError(
            f"The point at {through.z:g} {z.unit} is off the record; choose from {z}."
        )
    age = np.float32(np.interp(through.z, z.values, rgt.data[i, x]))
    samples = [_reach(section, live, age) for section, live in zip(rgt.data, rgt.live, strict=True)]
    return Horizon(name, z.value(samples).astype(np.float32), rgt.geometry)


def _reach(section: Floats, live: Mask, age: np.float32) -> Floats:
    """The fractional sample at which each trace first reaches an age."""
    reached = section >= age
    below = np.maximum(reached.argmax(axis=1), 1)
    top, base = (section[np.arange(len(section)), k] for k in (below - 1, below))
    samples = below - 1 + (age - top) / np.where(base > top, base - top, 1)
    inside = live & reached.any(axis=1) & (section[:, 0] <= age)
    return np.where(inside, samples, np.nan).astype(np.float32)

"""Arbitrary lines across a survey."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..survey import Axis, Doubles, Geometry, Indices, StratalError


@dataclass(frozen=True, eq=False)
class Traverse:
    """The nearest traces, as array indices (i, x), at even steps along a line with bends.

    `distance` has a value for each, in map units or, if the survey has no coordinates, in traces.
    `bends` are the distances of the line's corners, with its two ends.
    """

    i: Indices = field(repr=False)
    x: Indices = field(repr=False)
    distance: Axis
    bends: Doubles


def traverse(geometry: Geometry, corners: Sequence[tuple[float, float]]) -> Traverse:
    """The line through (inline, crossline) corners. Those outside the survey move to its edge."""
    lines = np.array(corners, np.float64).reshape(-1, 2).T
    axes = geometry.inlines, geometry.crosslines
    places = np.array([a.index(v).clip(0, a.count - 1) for a, v in zip(axes, lines, strict=True)])
    bins = np.eye(2)
    if transform := geometry.transform:
        bins = np.transpose([transform.per_inline, transform.per_crossline]) * [
            a.step for a in axes
        ]
    legs = np.diff(places, axis=1)
    if not np.abs(legs).sum() >= 1:
        raise StratalError("The line has no length in the survey; draw it between two traces.")
    lengths = np.hypot(*(bins @ legs))
    bends = np.r_[0, np.cumsum(lengths)]
    moving = lengths > 0
    step = (lengths[moving] / np.abs(legs[:, moving]).max(axis=0)).min()  # skip no trace
    count = int(np.ceil(bends[-1] / step - 1e-6)) + 1
    distance = Axis(0.0, float(bends[-1]) / (count - 1), count)
    i, x = (np.rint(np.interp(distance.values, bends, index)).astype(np.intp) for index in places)
    return Traverse(i, x, distance, bends)

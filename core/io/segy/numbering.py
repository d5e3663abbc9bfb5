"""The regular axis that a column of line numbers lies on, ignoring strays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...survey import Axis, Doubles, Indices, Mask
from ..scan import Numbers, trace_blocks
from .headers import commonest

_LARGEST = 2**31
_GAP = 3  # steps; a longer gap sets a group of lines apart
_THIN = 0.02  # a group is stray if taking it in adds lines with less than this share of traces


@dataclass(frozen=True, eq=False)
class Numbering:
    """An axis, and each trace's index on it: -1 for a stray."""

    axis: Axis
    index: Indices

    @property
    def placed(self) -> Mask:
        return self.index >= 0

    @cached_property
    def lines_used(self) -> int:
        return len(np.unique(self.index[self.placed]))


def number_lines(values: Doubles, usable: Mask | None = None) -> Numbering:
    """Fit an axis to the bulk of the whole numbers among `values`."""
    axis = fit_axis(values, usable)
    index = index_on(axis, values)
    return Numbering(axis, index if usable is None else np.where(usable, index, -1))


def fit_axis(values: Numbers, usable: Mask | None = None) -> Axis:
    """The axis of `number_lines`, found with little memory."""
    lines, traces = _census(values, usable)
    if not len(lines):
        return Axis(0, 1, 1)
    if len(lines) > 1:
        kept = _near_the_bulk(lines, traces)
        lines, traces = lines[kept], traces[kept]
    if len(lines) > 1:
        lines = lines[_in_step(lines, traces)]
    first, last = int(lines[0]), int(lines[-1])
    step = int(np.gcd.reduce(np.diff(lines))) or 1
    return Axis(first, step, (last - first) // step + 1)


def index_on(axis: Axis, values: Numbers) -> Indices:
    """The index of each line number, or -1 if it is not on the axis."""
    index = axis.index(values)
    is_on = (index >= 0) & (index < axis.count) & (index == np.rint(index))
    return np.where(is_on, index, -1).astype(np.intp)


def _census(values: Numbers, usable: Mask | None) -> tuple[Indices, Indices]:
    """The whole numbers among `values`, and how many traces have each."""
    found = [
        np.unique(values[part][... if usable is None else usable[part]], return_counts=True)
        for part in trace_blocks(len(values))
    ]
    if not found:
        return np.empty(0, np.intp), np.empty(0, np.intp)
    lines, traces = found[0]
    if len(found) > 1:
        lines, slots = np.unique(np.concatenate([each[0] for each in found]), return_inverse=True)
        traces = np.bincount(slots, np.concatenate([each[1] for each in found])).astype(np.intp)
    whole = (lines > -_LARGEST) & (lines < _LARGEST) & (lines == np.rint(lines))
    return lines[whole].astype(np.intp), traces[whole]


def number_places(points: Doubles) -> Indices:
    """A number from 1 for each distinct (x, y), rising eastwards or northwards along a line."""
    runs_east = np.ptp(points[:, 0]) >= np.ptp(points[:, 1])
    return np.unique(points @ ([1, 1j] if runs_east else [1j, 1]), return_inverse=True)[1] + 1


def unnumbered(inlines: Numbers, crosslines: Numbers) -> Mask:
    """Traces whose line numbers are both blank, in a survey that has no line 0."""
    blank = np.asarray(inlines == 0)
    if blank.all() or not np.array_equal(blank, crosslines == 0):
        blank[:] = False
    return blank


def _is_light(traces: Indices) -> Mask:
    """Lines with few traces beside the line on which a typical trace lies."""
    ranked = np.sort(traces)
    typical = ranked[np.searchsorted(ranked.cumsum(), ranked.sum() / 2)]
    return np.asarray(traces < 0.25 * typical)


def _usual_step(lines: Indices, traces: Indices) -> int:
    full = lines[~_is_light(traces)]
    return int(commonest(np.diff(full).astype(np.float64))) if len(full) > 1 else 1


def _near_the_bulk(lines: Indices, traces: Indices) -> slice:
    step = _usual_step(lines, traces)
    starts = np.flatnonzero(np.diff(lines, prepend=-np.inf) > _GAP * step)
    ends = np.r_[starts[1:], len(lines)] - 1
    weights = np.add.reduceat(traces, starts)
    spans = (lines[ends] - lines[starts]) / step + 1
    # A heap of traces on one dummy number must not pass for the survey.
    main = int(np.argmax(weights * np.minimum(ends - starts + 1, 10)))
    least = _THIN * weights[main] / spans[main] / step
    low, high = starts[main], ends[main]
    for group in range(main + 1, len(starts)):
        if weights[group] >= least * (lines[ends[group]] - lines[high]):
            high = ends[group]
    for group in range(main - 1, -1, -1):
        if weights[group] >= least * (lines[low] - lines[starts[group]]):
            low = starts[group]
    return slice(low, high + 1)


def _in_step(lines: Indices, traces: Indices) -> Mask:
    """Leave out the odd trace that falls between the lines of a decimated survey."""
    phase = lines % _usual_step(lines, traces)
    light = _is_light(traces)
    odd = phase != commonest(phase[~light].astype(np.float64))
    are_strays = light[odd].all() and traces[odd].sum() < 0.05 * traces.sum()
    return np.asarray(~(odd & are_strays))

"""Which line of a grid of 2-D lines each pick is on, and on which of its traces.

Results are the fractional trace indices of the lines laid end to end, with NaN off every line.
"""

from collections.abc import Sequence

import numpy as np

from ...survey import Doubles, Geometry, StratalError
from .on_line import named_lines, traces_at, traces_of_picks


def traces_on_grid(geometry: Geometry, x: Doubles, y: Doubles) -> Doubles:
    """Those of map positions, on whichever line is nearest."""
    traces, nearest = np.full(x.shape, np.nan), np.full(x.shape, np.inf)
    for span in geometry.spans:
        if (track := span.geometry.track) is None:
            continue
        margin = np.abs(np.diff(track, axis=0)).max(initial=0)
        (west, south), (east, north) = track.min(axis=0) - margin, track.max(axis=0) + margin
        rows = np.flatnonzero((west <= x) & (x <= east) & (south <= y) & (y <= north))
        numbers = traces_at(span.geometry, x[rows], y[rows])
        apart = np.hypot(*(np.array(span.geometry.to_map(1, numbers)) - (x[rows], y[rows])))
        better = apart < nearest[rows]
        nearest[rows[better]] = apart[better]
        traces[rows[better]] = span.start + span.geometry.crosslines.index(numbers[better])
    return _on_their_lines(geometry, traces)


def locate_on_grid(
    geometry: Geometry,
    lines: tuple[Doubles, Doubles] | None,
    xy: tuple[Doubles, Doubles] | None,
    names: Sequence[str] | None,
    source: str,
    notes: list[str],
) -> Doubles:
    """Those of picks that have inline and trace numbers, map positions, or both.

    A pick is on the line that `names` gives, and otherwise on the nearest. Where it is on two, its
    inline number may say which, counting the lines from 1 as `Geometry.as_recorded` does.
    """
    if xy is None and (names is None or lines is None):
        raise StratalError(
            f"{source} does not say which line each point is on; give it the columns line and "
            f"trace, or x and y."
        )
    traces = traces_on_grid(geometry, *xy) if xy else np.full(len(names or ()), np.nan)
    if names is None:
        return _by_line_numbers(geometry, lines, xy, traces) if lines and xy else traces
    distinct, labels = np.unique([name.removeprefix("'") for name in names], return_inverse=True)
    for label, line in _named(geometry, distinct.tolist()).items():
        span, rows = geometry.spans[line], labels == label
        on_line = lines[1][rows] if lines else None, (xy[0][rows], xy[1][rows]) if xy else None
        said: list[str] = []
        numbers = traces_of_picks(span.geometry, *on_line, [span.name] * rows.sum(), source, said)
        notes += (f"{span.name}: {sentence}" for sentence in said if "taken to be" not in sentence)
        index = span.start + span.geometry.crosslines.index(numbers)
        traces[rows] = np.where(span.geometry.crosslines.covers(numbers), index, np.nan)
    return traces


def _named(geometry: Geometry, names: list[str]) -> dict[int, int]:
    """The line of each name that is one line's alone."""
    claims: dict[int, list[int]] = {}
    for line, span in enumerate(geometry.spans):
        for label in named_lines(span.geometry, names):
            claims.setdefault(label, []).append(line)
    exact = {span.name: line for line, span in enumerate(geometry.spans)}
    found = {label: lines[0] for label, lines in claims.items() if len(lines) == 1}
    return found | {label: exact[name] for label, name in enumerate(names) if name in exact}


def _by_line_numbers(
    geometry: Geometry, lines: tuple[Doubles, Doubles], xy: tuple[Doubles, Doubles], traces: Doubles
) -> Doubles:
    """`traces`, but for the picks whose numbers give a trace that their position bears out."""
    for line, span in enumerate(geometry.spans, 1):
        rows, axis = np.flatnonzero(lines[0] == line), span.geometry.crosslines
        if span.geometry.track is None:
            numbers = np.where(xy[0][rows] == 0, lines[1][rows], np.nan)
        else:
            numbers = traces_at(span.geometry, xy[0][rows], xy[1][rows])
        agree = (np.abs(numbers - lines[1][rows]) <= axis.step) & axis.covers(numbers)
        traces[rows[agree]] = span.start + axis.index(numbers[agree])
    return traces


def _on_their_lines(geometry: Geometry, traces: Doubles) -> Doubles:
    """Those just beyond the end of a line are moved onto it."""
    ends = np.array([(span.start, span.traces.stop - 1) for span in geometry.spans])
    return np.asarray(traces.clip(*ends[geometry.line_of(traces)].T))

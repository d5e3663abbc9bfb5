"""Where 2-D lines meet on the map."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import spatial

from ..survey import SILENT, Doubles, Indices, Progress, Volume

REACH = 3.0  # trace spacings within which two lines meet
_ALONGSIDE = 200  # traces from one crossing to the next, where two lines run together
_PARALLEL = 0.1  # the sine of the angle below which an intersection is ill defined


class Crossing(NamedTuple):
    """Two lines that meet.

    lines: their indices, the lower first.
    traces: the fractional array index of the place on each.
    """

    lines: tuple[int, int]
    traces: tuple[float, float]

    @property
    def key(self) -> tuple[int, int, int]:
        """What a saved project knows it by."""
        return *self.lines, round(self.traces[0])


@dataclass(frozen=True, eq=False)
class _Track:
    """The map positions (trace, 2) of a line, and a tree of those of its `live` traces."""

    points: Doubles
    live: Indices
    tree: "spatial.KDTree"
    spacing: float


def trace_spacing(track: Doubles) -> float:
    """The usual distance from trace to trace along positions (trace, 2); 0 if they are all one."""
    steps = np.hypot(*np.diff(track, axis=0).T)
    return float(np.median(steps[steps > 0])) if (steps > 0).any() else 0.0


def find_crossings(lines: Sequence[Volume], progress: Progress = SILENT) -> tuple[Crossing, ...]:
    """Every place where live traces of two lines come within `REACH` trace spacings.

    So crooked lines may cross several times, and a line that ends on another, or carries on from
    it, meets it too. A line with no `track` meets none.
    """
    tracks = {}
    for n, line in enumerate(lines):
        points, live = line.geometry.track, np.flatnonzero(line.live[0])
        if points is not None and live.size and (spacing := trace_spacing(points)):
            tracks[n] = _Track(points, live, spatial.KDTree(points[live]), spacing)
    crossings = []
    for a, b in combinations(tracks, 2):
        progress.check()
        crossings += [Crossing((a, b), traces) for traces in _meetings(tracks[a], tracks[b])]
    return tuple(crossings)


def _meetings(a: _Track, b: _Track) -> Iterator[tuple[float, float]]:
    reach = REACH * max(a.spacing, b.spacing)
    if (a.tree.mins - reach > b.tree.maxes).any() or (b.tree.mins - reach > a.tree.maxes).any():
        return
    near = np.sort(a.tree.sparse_distance_matrix(b.tree, reach, output_type="ndarray"), order="i")
    if not near.size:
        return
    for run in np.split(near, 1 + np.flatnonzero(np.diff(near["i"]) > 1)):
        for part in np.array_split(run, 1 + np.ptp(run["i"]) // _ALONGSIDE):
            nearest = part[part["v"].argmin()]
            yield _intersection(a, b, a.live[nearest["i"]], b.live[nearest["j"]])


def _intersection(a: _Track, b: _Track, i: int, j: int) -> tuple[float, float]:
    """Where the tangents at two traces meet, if that is between live neighbours of both."""
    headings = np.column_stack([_heading(a.points, i), -_heading(b.points, j)])
    if abs(np.linalg.det(headings)) <= _PARALLEL * np.prod(np.hypot(*headings)):
        return float(i), float(j)
    along = np.linalg.solve(headings, b.points[j] - a.points[i])
    first, second = (
        float(n + np.clip(step, -float(n - 1 in track.live), float(n + 1 in track.live)))
        for n, step, track in zip((i, j), along, (a, b), strict=True)
    )
    return first, second


def _heading(points: Doubles, n: int) -> Doubles:
    before, after = max(n - 1, 0), min(n + 1, len(points) - 1)
    return np.asarray((points[after] - points[before]) / (after - before))

"""Which column of a table holds Z, among times, depths and other numbers."""

import numpy as np

from ...survey import Doubles, Geometry
from ..text import Table
from ..text.headings import SYNONYMS, is_measured_depth, key_of, vertical_of, words_of
from ..text.vertical import DOMAIN_OF, TIME

_Z_KEYS = SYNONYMS["z"].split()
_CLEAR = {"twt", "twtt", "tvdss", "sstvd"}
_NOT_Z = (
    "error err uncertainty shift misfit mistie residual thickness isochron delta diff difference "
    "water kb datum total stamp date window gate velocity"
)
_WEAK = "t", "t0", "depth", "tvd", "elevation"  # these give way to a plain "z"
_NOT_PICKS = {"sp", "shot", "shotpoint", "ffid"}


def headed_z(table: Table, geometry: Geometry) -> int | None:
    """The column in the survey's domain, or else a plain Z, or else one that will be refused."""
    ranks = {
        k: (rank if table.has_values(k) else rank + 4, key_of(heading) == "tvd", k)
        for k, heading in enumerate(table.header)
        if (rank := _rank(heading, DOMAIN_OF.get(geometry.z.unit, TIME))) is not None
        and (table.has_values(k) or key_of(heading) in _Z_KEYS)
    }
    return min(ranks, key=ranks.__getitem__, default=None)


def _rank(heading: str, ours: str) -> int | None:
    key, words, stated = key_of(heading), set(words_of(heading)), vertical_of(heading)
    if is_measured_depth(heading) or words.intersection(_NOT_Z.split()):
        return None
    if not stated.domain:
        return 1 if key in _Z_KEYS else None
    is_usual = key in _Z_KEYS or bool(words & _CLEAR)
    # A length in metres may be anything, and milliseconds are seldom anything else.
    if not (is_usual or stated.domain == TIME or vertical_of(key_of(heading, " ")).domain):
        return None
    if stated.domain != ours:
        return 3
    return 0 if is_usual and key not in _WEAK else 2


def guess_z(table: Table, free: list[int], places: Doubles | None, line: int | None) -> int | None:
    """The first of the `free` columns that does not number lines or traces.

    Only picks along lines have such columns. For them, `places` are the rows' (x, y) or trace
    numbers, and `line` is any column of the lines' names.
    """
    free = [k for k in free if not is_measured_depth(table.heading(k))]
    free = [k for k in free if key_of(table.heading(k)) not in _NOT_PICKS]
    if places is None:
        return next(iter(free), None)
    values = [table.numbers(k) for k in free[:5]]
    skipped = 0
    for n, column in enumerate(values[:-1]):
        is_round = np.mean(4 * column % 1 == 0) > 0.9  # unlike shotpoints that follow the name
        if (is_round or free[n] - 1 == line) and _counts_traces(column, places):
            skipped = n + 1
        elif not _labels_lines(column):
            break
    return free[skipped] if free else None


def _counts_traces(values: Doubles, places: Doubles) -> bool:
    """Whether numbers go up or down in step with the distance along a line."""
    steps, distances = np.abs(np.diff(values)), np.linalg.norm(np.diff(places, axis=0), axis=1)
    rates = steps[distances > 0] / distances[distances > 0]
    if not len(rates) or not (usual := np.median(rates)) > 0:
        return False
    is_steady = np.mean(np.abs(rates / usual - 1) < 0.2) > 0.7
    is_by_one = np.mean(steps == 1) > 0.9  # lines may differ in their spacing
    return bool(is_steady or is_by_one)


def _labels_lines(values: Doubles) -> bool:
    return bool((values % 1 == 0).all() and np.count_nonzero(np.diff(values)) < 0.2 * len(values))

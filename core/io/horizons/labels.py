"""The columns of a table that hold names: of the horizon or top, of the well, of the 2-D line."""

import numpy as np

from ...survey import Doubles, Geometry, Indices
from ..text import Table
from ..text.headings import key_of, words_of
from ..text.on_line import lines_along, named_lines, traces_at

_NUMBERED = "horizon", "horizon name", "surface", "surface name", "fault", "fault name", "tie"
_HORIZONS = (
    "horizon horizons surface marker formation fm top tops pick event reflector fault "
    "stratigraphy strat zone"
)
_NOT_NAMES = {"type", "quality", "source", "interpreter", "date", "status", "remark", "comment"}
_WELLS = {"well", "wellname", "wellid", "wellbore", "borehole", "uwi", "api", "boreholename"}
_LINES = "line name", "line id", "2d line", "line 2d", "seismic line", "profile", "line"


def headed_name(table: Table) -> int | None:
    """The column whose heading says that it names horizons, tops or faults."""
    if (column := table.find(*_NUMBERED)) is not None:
        return column
    headings = {k: set(words_of(table.heading(k))) for k in table.text_columns()}
    for word in _HORIZONS.split():
        for k, words in headings.items():
            if (
                word in words or key_of(table.heading(k)) == f"{word}name"
            ) and not words & _NOT_NAMES:
                return k
    return None


def headed_well(table: Table) -> int | None:
    """The column whose heading says that it names wells."""
    name = headed_name(table)
    for k, heading in enumerate(table.header):
        words = words_of(heading)
        is_named = words[:1] == ["well"] and not table.is_numeric(k) and not _NOT_NAMES & set(words)
        if k != name and (key_of(heading) in _WELLS or is_named):
            return k
    return None


def headed_line(table: Table, geometry: Geometry) -> int | None:
    """The column that names 2-D lines. In a cube, numbers under "line" are inlines."""
    column = table.find(*_LINES)
    is_inline = column is not None and table.is_numeric(column) and not geometry.is_line
    return None if is_inline else column


def guess_line(table: Table, geometry: Geometry, x: int | None, y: int | None) -> int | None:
    """The column of words that names 2-D lines, in a table with no headings."""
    for k in table.text_columns():
        if y is not None and k == y + 1 and sum(map(table.is_numeric, range(k, table.width))) > 1:
            return k  # X, Y, line, trace, Z, as Kingdom writes
        if not geometry.is_line:
            continue
        names, labels = np.unique(table.texts(k), return_inverse=True)
        ours = [span.geometry for span in geometry.spans] or [geometry]
        if any(named_lines(line, names.tolist()) for line in ours):
            return k
        if x is not None and y is not None and geometry.track is not None and not geometry.spans:
            mapped = traces_at(geometry, table.numbers(x), table.numbers(y))
            if 0 < len(lines_along(geometry, labels, mapped)) < len(names):
                return k
    return None


def guess_name(table: Table, places: Doubles, taken: set[int | None]) -> int | None:
    """The column of words that tells apart the rows of one well, or at one of the `places`.

    Failing that, it is the one under "name", or the first in a table with no headings.
    """
    texts = [k for k in table.text_columns() if k not in taken]
    labels = {k: _labels(table, k) for k in texts}
    well = headed_well(table)
    is_well_named = well is not None
    if well is None and len(texts) > 1:
        spreads = {k: _spread(labels[k], places) for k in texts}
        well = next((k for k in sorted(texts, key=spreads.__getitem__) if spreads[k] < 0.2), None)
    spots = (
        np.unique(places, axis=0, return_inverse=True)[1] if well is None else _labels(table, well)
    )
    repeats = len(np.unique(spots)) < 0.7 * len(table)
    distinct = {k: len(np.unique(spots + 1j * labels[k])) for k in texts if k != well}
    # Of columns that tell them apart alike, one of remarks has the more values.
    best = max(distinct, key=lambda k: (distinct[k], -labels[k].max()), default=None)
    if best is not None and (repeats or is_well_named) and distinct[best] > 0.8 * len(table):
        is_plain = repeats or not _NOT_NAMES & set(words_of(table.heading(best)))
        if is_plain and (repeats or labels[best].max() + 1 < len(table)):
            return best
    if (name := table.find("name")) is not None:
        return name
    if table.header or not texts:
        return None
    return (
        texts[0] if texts[0] == 0 or (len(texts) == 1 and _is_grouped(labels[texts[0]])) else None
    )


def _labels(table: Table, column: int) -> Indices:
    return np.unique(table.texts(column), return_inverse=True)[1]


def _is_grouped(labels: Indices) -> bool:
    """Whether there are several labels, each on one run of rows."""
    return bool(0 < np.count_nonzero(np.diff(labels)) == labels.max() < len(labels) / 2)


def _spread(labels: Indices, places: Doubles) -> float:
    """How far rows lie from the others of their label, as a share of how far they lie from all."""
    counts = np.bincount(labels)
    if counts.max() < 2:
        return 1.0
    means = np.column_stack([np.bincount(labels, each) / counts for each in places.T])
    whole = np.linalg.norm(places - places.mean(axis=0))
    return float(np.linalg.norm(places - means[labels]) / whole) if whole else 1.0

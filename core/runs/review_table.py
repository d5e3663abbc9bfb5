"""The places to check, as a table for a spreadsheet."""

import csv
from collections.abc import Iterable
from pathlib import Path

from ..flatten.review import Place
from ..io.horizons.names import name_cell
from ..lines.loops import LoopPlace
from ..survey import Geometry

_COLUMNS = (
    *("rank", "inline", "crossline", "z", "agreement"),
    *("from_inline", "from_crossline", "from_z", "to_inline", "to_crossline"),
    *("to_z", "correlation", "other_z", "other_correlation"),
)


def write_review(path: Path, places: Iterable[Place]) -> None:
    """One row a place, in their order. docs/command-line.md explains the columns."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(_COLUMNS)
        for rank, place in enumerate(places, 1):
            (present, first), (other, second) = place.choices
            numbers = *place.centre, place.agreement, *place.start, *present, first, other.z, second
            writer.writerow([rank, *map(_cell, numbers)])


def write_grid_review(path: Path, places: Iterable[Place], geometry: Geometry) -> None:
    """The same for a grid of lines, in each line's own trace numbers and time or depth."""
    rows = [
        "rank,line,trace,z,agreement,from_trace,from_z,to_trace,to_z,correlation,other_z,"
        "other_correlation,misclosure"
    ]
    for rank, place in enumerate(places, 1):
        span, ((to, first), (other, second)) = geometry.span_at(place.centre[1]), place.choices
        centre, start, end, rival = (
            span.to_line(point)[1:] for point in (place.centre, place.start, to, other)
        )
        numbers = *centre, place.agreement, *start, *end, first, rival[1], second
        loop = _cell(place.misclosure) if isinstance(place, LoopPlace) else ""
        rows.append(",".join([str(rank), name_cell(span.name), *map(_cell, numbers), loop]))
    path.write_text("\n".join([*rows, ""]), "utf-8", "replace")


def _cell(number: float) -> str:
    return f"{round(number, 2) + 0.0:.12g}"

"""The places to check, as a table for a spreadsheet."""

import csv
from collections.abc import Iterable
from pathlib import Path

from ..flatten.review import Place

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
            writer.writerow([rank, *(f"{round(number, 2) + 0.0:.12g}" for number in numbers)])

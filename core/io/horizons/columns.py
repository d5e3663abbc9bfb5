"""Which column of a table is which."""

from dataclasses import asdict, dataclass, replace
from itertools import pairwise
from typing import Self

import numpy as np

from ...survey import Doubles, Geometry, StratalError
from ..text import Table
from ..text.picks import lines_at
from .labels import guess_line, guess_name, headed_line, headed_name, headed_well
from .z_column import guess_z, headed_z

_SAMPLE_ROWS = 2000
_LABELLED_ROWS = 100_000  # more than any table of well tops


@dataclass(frozen=True, kw_only=True)
class Columns:
    """The column, counted from 0, that holds each thing; None if there is none.

    `name` is that of the horizon, and `line` that of the 2-D line.
    """

    inline: int | None = None
    crossline: int | None = None
    x: int | None = None
    y: int | None = None
    z: int | None = None
    name: int | None = None
    line: int | None = None

    @classmethod
    def parse(cls, order: str) -> Self:
        """From words in the file's order, like "name,x,y,-,z"; "-" skips a column."""
        words = [word.strip().lower() for word in order.split(",")]
        named = [word for word in words if word not in ("", "-")]
        roles = list(asdict(cls()))
        if not set(named) <= set(roles) or len(set(named)) < len(named):
            raise StratalError(
                f"The columns {order!r} cannot be used; list them in order, each at most once, "
                f"from {', '.join(roles)}, with - for one to skip."
            )
        return cls(**{word: words.index(word) for word in named})

    def __str__(self) -> str:
        used = sorted((column, role) for role, column in asdict(self).items() if column is not None)
        return ", ".join(f"{column + 1} as {role}" for column, role in used)

    @property
    def locating(self) -> dict[str, int]:
        """Those of inline, crossline, x and y that there are."""
        roles = {"inline": self.inline, "crossline": self.crossline, "x": self.x, "y": self.y}
        return {role: k for role, k in roles.items() if k is not None}

    def can_locate(self, geometry: Geometry) -> bool:
        lines = self.crossline is not None and (self.inline is not None or geometry.is_line)
        return lines or (self.x is not None and self.y is not None)


def named_columns(table: Table, geometry: Geometry) -> Columns:
    """The columns that the header names."""
    line = headed_line(table, geometry)
    found = {role: table.find(role) for role in ("inline", "crossline", "x", "y")}
    found = {r: k for r, k in found.items() if k is not None and k != line and table.is_numeric(k)}
    if (name := headed_name(table)) is None and table.find("name") != headed_well(table):
        name = table.find("name")
    return Columns(**found, z=headed_z(table, geometry), name=name, line=line)


def guess_columns(table: Table, geometry: Geometry) -> Columns:
    """The columns by their headings and, failing those, by how their values fit the survey."""
    columns = named_columns(table, geometry)
    labels = columns.name, columns.line, headed_well(table)
    numeric = [k for k in range(table.width) if table.is_numeric(k) and k not in labels]
    sample = table.rows(slice(None, None, max(1, len(table) // _SAMPLE_ROWS)))
    if not columns.can_locate(geometry):
        values = {k: sample.numbers(k) for k in numeric[:8] if k != columns.z}
        found = _locating(values, geometry)
        found = _on_a_line(found, values, geometry) if geometry.is_line else found
        line = found.line if columns.line is None else columns.line
        columns = replace(found, z=columns.z, name=columns.name, line=line)
    if columns.line is None and not table.header:
        columns = replace(columns, line=guess_line(sample, geometry, columns.x, columns.y))
    if not columns.can_locate(geometry):
        return columns
    used = list(columns.locating.values())
    if headed_name(table) is None and table.text_columns():
        head = table.rows(slice(_LABELLED_ROWS))
        name = guess_name(head, np.nan_to_num(_places(head, columns)), {columns.line})
        columns = replace(columns, name=name)
    if columns.z is None:
        free = [k for k in numeric if k not in (*used, columns.line)]
        free = [k for k in free if k > min(used)] or free
        is_on_lines = geometry.is_line or columns.line is not None
        z = guess_z(sample, free, _places(sample, columns) if is_on_lines else None, columns.line)
        columns = replace(columns, z=z)
    return columns


def _places(table: Table, columns: Columns) -> Doubles:
    """(row, 1 or 2) values of X and Y, or else of the line numbers."""
    return np.column_stack([table.numbers(k) for k in list(columns.locating.values())[-2:]])


def _on_a_line(columns: Columns, values: dict[int, Doubles], geometry: Geometry) -> Columns:
    """What is not this line's inline number is a line's name, or beside X and Y anything else."""
    if columns.inline is None or geometry.inlines.covers(values[columns.inline]).any():
        return columns
    if columns.x is not None:
        return Columns(x=columns.x, y=columns.y)
    return Columns(line=columns.inline, crossline=columns.crossline)


def _locating(values: dict[int, Doubles], geometry: Geometry) -> Columns:
    """Line numbers, X and Y, or both, in neighbouring columns."""
    order = list(values)
    pairs = list(pairwise(order))
    if not pairs:
        return Columns()
    if geometry.is_line and len(order) == 2 and geometry.crosslines.covers(values[order[0]]).any():
        return Columns(crossline=order[0])
    fits = [_fit(pair, values, geometry) for pair in pairs[: max(1, len(pairs) - 1)]]
    # The first pair that fits: Z and an attribute further on may fit by chance.
    best = max(share for share, _ in fits)
    at = next(n for n, (share, _) in enumerate(fits) if share >= 0.5 * best)
    if at >= 2 and _follows(pairs[at - 2], pairs[at], values):
        at -= 2
    first = fits[at][1]
    if at + 2 >= len(fits):
        return first
    share, second = fits[at + 2]
    if first.x is not None and share < 0.5:
        later_share, later = _fit(pairs[at + 3], values, geometry)
        if later_share > 0.5 and later.inline is not None:  # X, Y, Z, inline, crossline
            return replace(later, x=first.x, y=first.y)
        if any(np.nansum(values[k] % 1) for k in pairs[at + 2]):
            return first
    if not (_follows(pairs[at], pairs[at + 2], values) or (share > 0.5 and second.x is not None)):
        return first
    if (first.x is None) == (second.x is None):  # one of them does not fit the survey
        first, (a, b) = (second, pairs[at]) if share > fits[at][0] else (first, pairs[at + 2])
        second = Columns(x=a, y=b) if first.x is None else Columns(inline=a, crossline=b)
    lines, place = (first, second) if first.x is None else (second, first)
    return replace(lines, x=place.x, y=place.y)


def _fit(
    pair: tuple[int, int], values: dict[int, Doubles], geometry: Geometry
) -> tuple[float, Columns]:
    """The reading of two columns that puts most points on the survey, and their share."""
    a, b = pair
    whole = all(np.nansum(values[k] % 1) == 0 for k in pair)

    def share(inline: Doubles, crossline: Doubles) -> float:
        return float(
            np.mean(geometry.inlines.covers(inline) & geometry.crosslines.covers(crossline))
        )

    # Inline before crossline, and X before Y, unless the other order fits far better.
    orders = ((a, b, 1.0), (b, a, 0.5))
    as_lines = [
        (trust * whole * share(values[p], values[q]), Columns(inline=p, crossline=q))
        for p, q, trust in orders
    ]
    as_places = [
        (trust * share(*lines_at(geometry, values[p], values[q])), Columns(x=p, y=q))
        for p, q, trust in orders
    ]
    small = not (np.abs(values[a]) + np.abs(values[b]) > 200_000).any()
    readings = as_lines + as_places if whole and small else as_places + as_lines
    return max(readings, key=lambda reading: reading[0])


def _follows(first: tuple[int, int], second: tuple[int, int], values: dict[int, Doubles]) -> bool:
    """Whether two pairs are linear in each other, as line numbers and coordinates are."""
    table = np.column_stack([values[k] for k in (*first, *second)])
    table = table[np.isfinite(table).all(axis=1)]
    if not len(table):
        return False
    table -= table.mean(axis=0)
    given, wanted = table[:, :2], table[:, 2:]
    residual = wanted - given @ np.linalg.lstsq(given, wanted, rcond=1e-9)[0]
    return bool((residual.std(axis=0) <= 0.02 * wanted.std(axis=0).max() + 1e-9).all())

"""The formats that are plain rows of points: CSV, Charisma and OpendTect."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...horizons.horizon import Horizon
from ...survey import Doubles, Floats
from ..text import Table, parse_table
from ..text.rows import NumberColumn, format_rows

_CHARISMA_LABEL = re.compile(r"(?:IN|X|CROSS)LINE[ \t]*:", re.IGNORECASE)
_SLAB_TRACES = 50_000


class Points(NamedTuple):
    """A horizon's picks, inline by inline. X and Y are NaN if the survey has none."""

    inline: Doubles
    crossline: Doubles
    x: Doubles
    y: Doubles
    z: Floats

    @classmethod
    def of(cls, horizon: Horizon, first: int = 0, stop: int | None = None) -> "Points":
        """Those on the inlines from index `first` up to `stop`."""
        geometry, z = horizon.geometry, horizon.z[first:stop]
        i, k = np.nonzero(np.isfinite(z))
        inline, crossline = geometry.inlines.value(first + i), geometry.crosslines.value(k)
        x, y = geometry.to_map(inline, crossline)
        inline, crossline, picks = geometry.as_recorded(inline, crossline, z[i, k])
        return cls(inline, crossline, x, y, picks.astype(np.float32))

    @classmethod
    def by_slab(cls, horizon: Horizon) -> Iterator["Points"]:
        """A few inlines at a time, since a pick takes twenty times its room on the map."""
        inlines, crosslines = horizon.z.shape
        size = max(1, _SLAB_TRACES // crosslines)
        return (cls.of(horizon, first, first + size) for first in range(0, inlines, size))


def csv_bytes(horizon: Horizon) -> Iterator[bytes]:
    """A CSV file, with X and Y left blank if the survey has none."""
    n = horizon.geometry.xy_decimals
    yield b"inline,crossline,x,y,z\n"
    for inline, crossline, x, y, z in Points.by_slab(horizon):
        fields = (
            NumberColumn(inline),
            NumberColumn(crossline),
            NumberColumn(x, n),
            NumberColumn(y, n),
            NumberColumn(z, 3),
        )
        yield from delimited_rows(",", *fields)


def opendtect_bytes(horizon: Horizon) -> Iterator[bytes]:
    """An OpendTect ASCII file with a one-line header."""
    first, n = 0 if horizon.geometry.has_coordinates else 2, horizon.geometry.xy_decimals
    headings = "\t".join(f'"{name}"' for name in ("X", "Y", "Inline", "Crossline", "Z")[first:])
    yield f"# {headings}\n#{' -' * 10}\n".encode()
    for inline, crossline, x, y, z in Points.by_slab(horizon):
        fields = (
            NumberColumn(x, n),
            NumberColumn(y, n),
            NumberColumn(inline),
            NumberColumn(crossline),
            NumberColumn(z, 3),
        )
        yield from delimited_rows("\t", *fields[first:])


def charisma_bytes(horizon: Horizon) -> Iterator[bytes]:
    """A Charisma 3D lines file, with X and Y zero if the survey has none."""
    for inline, crossline, x, y, z in Points.by_slab(horizon):
        n = max(5, horizon.geometry.xy_decimals)
        wide = (
            *(NumberColumn(np.nan_to_num(values), n, 16) for values in (x, y)),
            NumberColumn(z, 5, 16),
        )
        lines = "INLINE :", NumberColumn(inline, 0, 7), " XLINE :", NumberColumn(crossline, 0, 7)
        yield from format_rows(*lines, *wide, "\n")


def delimited_rows(delimiter: str, *fields: NumberColumn | str) -> Iterator[bytes]:
    """Rows of fields with a delimiter between them."""
    parts = [part for field in fields for part in (field, delimiter)]
    return format_rows(*parts[:-1], "\n")


def parse_charisma(text: str, source: str) -> Table:
    """The points of a Charisma file, whatever its spacing and letter case."""
    bare = text.replace("INLINE :", " ").replace("XLINE :", " ")
    if ":" in bare:
        bare = _CHARISMA_LABEL.sub(" ", bare)
    table = parse_table(bare, source)
    if table.counts[0] != 5 or table.delimiter != " ":
        return replace(table, header=())
    headings = ("Inline", "Crossline", "X", "Y", "Z")
    return replace(table, header=headings + ("",) * (table.width - 5))

"""The formats that are plain rows of points: CSV, Charisma and OpendTect."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...horizons.horizon import Horizon
from ...survey import Doubles, Floats
from ..text import Table, parse_table
from ..text.rows import Field, format_rows

_CHARISMA_LABEL = re.compile(r"(?:IN|X|CROSS)LINE[ \t]*:", re.IGNORECASE)


class Points(NamedTuple):
    """A horizon's picks, inline by inline. X and Y are NaN if the survey has none."""

    inline: Doubles
    crossline: Doubles
    x: Doubles
    y: Doubles
    z: Floats

    @classmethod
    def of(cls, horizon: Horizon) -> "Points":
        geometry = horizon.geometry
        i, k = np.nonzero(np.isfinite(horizon.z))
        inline, crossline = geometry.inlines.value(i), geometry.crosslines.value(k)
        return cls(inline, crossline, *geometry.to_map(inline, crossline), horizon.z[i, k])


def csv_bytes(horizon: Horizon) -> Iterator[bytes]:
    """A CSV file, with X and Y left blank if the survey has none."""
    inline, crossline, x, y, z = Points.of(horizon)
    yield b"inline,crossline,x,y,z\n"
    fields = Field(inline), Field(crossline), Field(x, 2), Field(y, 2), Field(z, 3)
    yield from delimited_rows(",", *fields)


def opendtect_bytes(horizon: Horizon) -> Iterator[bytes]:
    """An OpendTect ASCII file with a one-line header."""
    inline, crossline, x, y, z = Points.of(horizon)
    columns = {"X": Field(x, 2), "Y": Field(y, 2)} if horizon.geometry.has_coordinates else {}
    columns |= {"Inline": Field(inline), "Crossline": Field(crossline), "Z": Field(z, 3)}
    headings = "\t".join(f'"{heading}"' for heading in columns)
    yield f"# {headings}\n#{' -' * 10}\n".encode()
    yield from delimited_rows("\t", *columns.values())


def charisma_bytes(horizon: Horizon) -> Iterator[bytes]:
    """A Charisma 3D lines file, with X and Y zero if the survey has none."""
    inline, crossline, x, y, z = Points.of(horizon)
    wide = (Field(np.nan_to_num(values), 5, 16) for values in (x, y, z))
    lines = "INLINE :", Field(inline, 0, 7), " XLINE :", Field(crossline, 0, 7)
    return format_rows(*lines, *wide, "\n")


def delimited_rows(delimiter: str, *fields: Field | str) -> Iterator[bytes]:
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

"""Reading horizons from a file in any of the formats, which is recognised by its content."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...horizons.horizon import Horizon
from ...survey import Floats, Geometry, Indices, StratalError
from ..text import Placed, Table, parse_table, place_picks, read_text
from ..text.picks import lines_at
from ..text.point_types import is_seisworks
from .columns import Columns, guess_columns, named_columns
from .formats import HorizonFormat
from .grid import Grid, trace_positions
from .iesx import parse_iesx
from .irap import is_irap_binary, parse_irap, read_irap_binary
from .points import parse_charisma
from .table_picks import guess_note, holds_sticks, lacking, place_rows
from .zmap import parse_zmap

MAX_HORIZONS = 200

_SIGNS: dict[HorizonFormat, tuple[str, Callable[[str, str], Table | Grid]]] = {
    HorizonFormat.ZMAP: (r"@[^\n]*,[ \t]*GRID", parse_zmap),
    HorizonFormat.IESX: (r"PROFILE [^\n]*(?:TYPE|ifdf)|SNAPPING PARAM", parse_iesx),
    HorizonFormat.CHARISMA: (
        r"INLINE[ \t]*:[^\n]*LINE[ \t]*:(?:[ \t,;]*[-+\d.]+){3}",
        parse_charisma,
    ),
    HorizonFormat.IRAP: (r"-996(?:[ \t]+\S+){3}\s+(?:\S+\s+){8}(?:\d\s+){7}", parse_irap),
}


@dataclass(frozen=True)
class Imported:
    """The horizons of a file, the number of its points outside the survey, and notes to show."""

    horizons: tuple[Horizon, ...]
    outside: int
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class HorizonFile:
    """A file that has been read but not yet placed, so that its columns can be shown and chosen."""

    path: Path
    format: HorizonFormat
    content: Table | Grid
    notes: tuple[str, ...] = ()

    def place(self, geometry: Geometry, *, columns: Columns | None = None) -> Imported:
        """Put points on their nearest traces, or sample a grid at the traces."""
        if isinstance(self.content, Grid):
            return _place_grid(self.content, geometry, self.path)
        notes = list(self.notes)
        if columns is None:
            columns = guess_columns(self.content, geometry)
            if columns != named_columns(self.content, geometry):
                notes.append(guess_note(self.content, columns))
        return _place_table(self.content, columns, geometry, self.path.stem, notes)


def read_horizons(
    path: str | Path, geometry: Geometry, *, columns: Columns | None = None
) -> Imported:
    """The horizons in a file, each as a time or depth for every (inline, crossline) of a survey.

    path: a CSV, Charisma, OpendTect, IESX, ZMAP+ or IRAP file. Its content decides the format.
    geometry: the survey on whose traces, and in whose vertical unit, the picks are placed.
    columns: which column of a table holds what, in place of what its headings and values suggest.
    """
    return open_horizon_file(Path(path)).place(geometry, columns=columns)


def open_horizon_file(path: Path) -> HorizonFile:
    """Read a file and recognise its format."""
    if is_irap_binary(path):
        return HorizonFile(path, HorizonFormat.IRAP_BINARY, read_irap_binary(path))
    text, notes = read_text(path)
    if _shows(text, r"INLINE-[ \t]*-?\d"):
        raise holds_sticks(path.name)
    if format := text_format(text):
        return HorizonFile(path, format, _SIGNS[format][1](text, path.name), notes)
    table = parse_table(text, path.name)
    if not table.header and table.width > 5 and not table.is_numeric(5) and is_seisworks(table):
        raise holds_sticks(path.name)
    format = HorizonFormat.OPENDTECT if table.delimiter == "\t" else HorizonFormat.CSV
    return HorizonFile(path, format, table, notes)


def text_format(text: str) -> HorizonFormat | None:
    """The format whose sign a text shows; None for a plain table."""
    return next((format for format, (sign, _) in _SIGNS.items() if _shows(text, sign)), None)


def _shows(text: str, sign: str) -> bool:
    return re.search(rf"^[ \t]*(?:{sign})", text[:20_000], re.IGNORECASE | re.MULTILINE) is not None


def _place_table(
    table: Table, columns: Columns, geometry: Geometry, name: str, notes: list[str]
) -> Imported:
    if columns.z is None or not columns.can_locate(geometry):
        raise lacking(table, "a Z column, with inline and crossline or X and Y")
    picks = place_rows(table, columns, geometry)
    notes += picks.notes
    horizons = []
    for label, rows in _rows_by_name(table, columns.name, name).items():
        if picks.inside[rows].any():
            z, clashes = _on_traces(picks, rows[picks.inside[rows]], geometry)
            horizons.append(Horizon(label, z, geometry))
            if clashes:
                notes.append(
                    f"{label} has picks more than a sample apart on {clashes:,} of its traces; "
                    f"the one nearest to the trace, or else the first, was kept."
                )
        else:
            notes.append(f"{label} has no point in the survey.")
    return Imported(tuple(horizons), picks.outside, tuple(notes))


def _rows_by_name(table: Table, column: int | None, default: str) -> dict[str, Indices]:
    if column is None:
        return {default: np.arange(len(table))}
    numbers: dict[str, int] = {}
    labels = np.array([numbers.setdefault(n or default, len(numbers)) for n in table.texts(column)])
    if len(numbers) > MAX_HORIZONS:
        raise StratalError(
            f"{table.source} has {len(numbers):,} names in {table.label(column)}, and a file may "
            f"hold {MAX_HORIZONS} horizons; split it, or choose the columns without that one."
        )
    return {name: np.flatnonzero(labels == number) for name, number in numbers.items()}


def _on_traces(picks: Placed, rows: Indices, geometry: Geometry) -> tuple[Floats, int]:
    """Each trace's nearest pick, and the number of traces whose picks disagree."""
    ni, nx, _ = geometry.shape
    u, v = (
        geometry.inlines.index(picks.inline[rows]),
        geometry.crosslines.index(picks.crossline[rows]),
    )
    i, k = np.rint(u).clip(0, ni - 1), np.rint(v).clip(0, nx - 1)
    order = np.argsort(np.hypot(u - i, v - k).round(2), kind="stable")
    traces, values = (i * nx + k).astype(np.intp)[order], picks.z[rows][order]
    kept, first = np.unique(traces, return_index=True)
    z = np.full(ni * nx, np.nan, np.float32)
    z[kept] = values[first]
    clashes = np.unique(traces[np.abs(z[traces] - values) > geometry.z.step]).size
    return z.reshape(ni, nx), clashes


def _place_grid(grid: Grid, geometry: Geometry, path: Path) -> Imported:
    if not geometry.has_coordinates:
        raise StratalError(
            f"{path.name} is a map grid, and the survey has no map coordinates; "
            f"export the horizon with inline and crossline numbers."
        )
    z = grid.at(*trace_positions(geometry))
    if not np.isfinite(z).any():
        raise StratalError(
            f"The grid in {path.name} has no values over the survey; "
            f"check that both have the same map coordinates."
        )
    i, k = np.indices(z.shape)
    inline, crossline = geometry.inlines.value(i), geometry.crosslines.value(k)
    whole = replace(geometry, spans=())  # a map of a grid of lines is in balanced time or depth
    picks = place_picks(
        whole, z, inline=inline, crossline=crossline, stated=grid.stated, source=path.name
    )
    defined = np.isfinite(grid.values)
    inline, crossline = lines_at(geometry, *(a[defined] for a in grid.nodes()))
    beyond = int(np.sum(~(geometry.inlines.covers(inline) & geometry.crosslines.covers(crossline))))
    notes = picks.notes
    if beyond and not geometry.spans:
        notes += (
            f"{beyond:,} of the {inline.size:,} nodes in {path.name} lie outside the survey.",
        )
    horizon = Horizon(
        path.stem, np.where(picks.inside, picks.z, np.nan).astype(np.float32), geometry
    )
    return Imported((horizon,), picks.outside + beyond, notes)

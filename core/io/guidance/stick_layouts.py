"""Recognising a file of fault sticks: Charisma, IESX, SeisWorks, OpendTect, or named columns."""

import re
from dataclasses import asdict, dataclass, replace
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...survey import Doubles, Geometry, StratalError
from ..horizons.columns import Columns, guess_columns, named_columns
from ..horizons.formats import HorizonFormat
from ..horizons.iesx import parse_iesx_faults
from ..horizons.read import text_format
from ..text import Table, parse_table, read_text
from ..text.headings import is_known, vertical_of
from ..text.point_types import FIRST, are_point_types, is_seisworks
from ..text.preamble import Preamble
from ..text.table import Cells

MAX_NODES = 200_000

_TAG = re.compile(r'^([ \t"]*(?:in|x|cross)line) ?-(?=[\s,;"|]|(\d))', re.IGNORECASE | re.MULTILINE)
# In SeisWorks' fixed columns the name may follow the point type with no blank.
_TOUCHING = re.compile(r"^((?: *-?\d+\.\d+){3} +\d+ [123])(?=[A-Za-z_])", re.MULTILINE)
_STICKS = "stick", "stick index", "stick idx", "stick id", "segment", "segment id"
_NODES = "node", "node index", "node idx", "node id", "knot", "knot index"


@dataclass(frozen=True, kw_only=True)
class StickColumns(Columns):
    """Rows are parted into sticks by their `stick` number, or else by their point `type`.

    Nodes follow one another by their `node` number, or else as in the file.
    """

    stick: int | None = None
    node: int | None = None
    type: int | None = None


class StickTable(NamedTuple):
    """A file's rows, the columns that they seem to have, and whether those are a guess."""

    table: Table
    columns: StickColumns
    is_guess: bool
    notes: tuple[str, ...]


def open_sticks(path: Path, geometry: Geometry) -> StickTable:
    """Read a file, whose layout may prove unknown: then the columns have no stick and no type."""
    text, notes = read_text(path)
    format = text_format(text)
    if format and format.is_grid:
        raise StratalError(f"{path.name} is a {format.label} grid, and does not hold fault sticks.")
    text, tags = _TAG.subn(lambda tag: tag[1] + ("- " if tag[2] else "-"), text)
    if format == HorizonFormat.IESX:
        table = parse_iesx_faults(text, path.name)
    else:
        table = parse_table(_TOUCHING.sub(r"\1 ", text), path.name)
    if len(table) > MAX_NODES:
        raise StratalError(
            f"{path.name} has more than the {MAX_NODES:,} nodes allowed in a file of fault "
            f"sticks; export fewer faults."
        )
    table = _charisma(table) if tags else table
    if sum(map(is_known, table.header)) > 1:
        columns = _named(table, geometry)
        if columns.can_locate(geometry):
            return StickTable(table, columns, False, notes)
        guessed = asdict(guess_columns(table, geometry))
        return StickTable(table, replace(columns, **guessed), True, notes)
    table = replace(table, header=())  # it was only a title
    if seisworks := _seisworks(table):
        columns = _guessed(seisworks, geometry, [0, 1, 2], name=5 if seisworks.width > 5 else None)
        return StickTable(seisworks, replace(columns, type=4), True, notes)
    return StickTable(table, _opendtect(table, geometry), True, notes)


def _named(table: Table, geometry: Geometry) -> StickColumns:
    columns = StickColumns(
        **asdict(named_columns(table, geometry)),
        stick=table.find(*_STICKS),
        node=table.find(*_NODES),
    )
    kind = table.find("point type", "ptype", "type")
    is_typed = columns.stick is None and kind is not None and table.is_numeric(kind)
    return replace(columns, type=kind) if is_typed else columns


def _charisma(table: Table) -> Table:
    # A name may hold blanks, so the stick's number is the last cell and not the eighth.
    tails = _tails(table, 6)
    for row, tail in enumerate(tails):
        if len(tail) < 2:
            raise table.error(
                row, "it needs inline, crossline, X, Y, Z, fault name and stick number; correct it"
            )
    header = "", "Inline", "Crossline", "X", "Y", "Z", "Fault", "Stick"
    ends = [[" ".join(tail[:-1]), tail[-1]] for tail in tails]
    return replace(_with_ends(table, 6, ends), header=header)


def _seisworks(table: Table) -> Table | None:
    """X, Y, Z, colour, point type and name, after which may come the domain and other words."""
    if not is_seisworks(table):
        return None
    names, said = [], set()
    for tail in _tails(table, 5):
        domains = [n for n, word in enumerate(tail) if n and word.upper() in ("TIME", "DEPTH")]
        names.append([" ".join(tail[: min(domains, default=len(tail))])])
        said |= {tail[n].upper() for n in domains[:1]}
    if len(said) > 1:
        raise StratalError(f"{table.source} has sticks in time and in depth; export one kind.")
    if said:
        table = replace(table, preamble=Preamble((vertical_of(said.pop()),)))
    if table.width == 5:  # or OpendTect's, if it has three nodes to a stick and counts from 1
        return None if _are_indices(table.numbers(3), table.numbers(4)) else table
    return _with_ends(table, 5, names)


def _opendtect(table: Table, geometry: Geometry) -> StickColumns:
    """A name or none; two or four columns of position; Z; the stick; and the node or none."""
    numeric = [k for k in range(table.width) if table.is_numeric(k)]
    name = next(iter(table.text_columns()), None)
    may_be_numbered = (
        name is None and bool(numeric) and _are_indices(table.numbers(numeric[0]), rising=False)
    )
    for skip, size in product(range(1 + may_be_numbered), (2, 4)):
        placing, indices = numeric[skip : skip + size + 1], numeric[skip + size + 1 :]
        if len(indices) not in (1, 2):
            continue
        values = [table.numbers(k) for k in indices]
        roles = dict(zip(("stick", "node"), indices, strict=False))
        if len(values) == 1 and are_point_types(values[0]) and (values[0] == FIRST).sum() > 1:
            roles = {"type": indices[0]}
        elif not _are_indices(values[0], values[1] if len(values) > 1 else None):
            continue
        columns = _guessed(table, geometry, placing, name=numeric[0] if skip else name)
        if len(columns.locating) == size:
            return replace(columns, **roles)
    return StickColumns()


def _are_indices(sticks: Doubles, nodes: Doubles | None = None, *, rising: bool = True) -> bool:
    """Whether runs of rows share a stick number, in each of which the nodes count up by one."""
    if not ((sticks % 1 == 0) & (sticks >= 0)).all():
        return False
    starts = np.flatnonzero(np.diff(sticks)) + 1
    if nodes is None:
        counts_up = np.mean(np.diff(sticks)[starts - 1] > 0) >= 0.5 if len(starts) else True
        return bool(2 * (len(starts) + 1) <= len(sticks) and (counts_up or not rising))
    several = 0
    for run in np.split(nodes, starts):
        numbers, counts = np.unique(run, return_counts=True)
        # The single sticks of several faults follow one another, and all start alike.
        if (numbers % 1).any() or (np.diff(numbers) != 1).any() or (np.diff(counts) > 0).any():
            return False
        if len(run) > 1 and not np.diff(run).all():
            return False
        several += len(run) * (len(numbers) > 1)
    return 2 * several > len(nodes)


def _guessed(
    table: Table, geometry: Geometry, placing: list[int], name: int | None
) -> StickColumns:
    """The columns of position and Z, which are the `placing` ones in that order."""
    if len(placing) == 3 and not geometry.has_coordinates:
        found = {"inline": 0, "crossline": 1}
    else:
        found = guess_columns(replace(table, cells=table.cells[:, placing]), geometry).locating
    return StickColumns(**{role: placing[k] for role, k in found.items()}, z=placing[-1], name=name)


def _tails(table: Table, start: int) -> list[list[str]]:
    return [[cell for cell in row if cell] for row in table.cells[:, start:].tolist()]


def _with_ends(table: Table, start: int, ends: list[list[str]]) -> Table:
    """The table with other cells from column `start` on."""
    cells: Cells = np.hstack([table.cells[:, :start], np.array(ends, table.cells.dtype)])
    return replace(table, cells=cells, counts=np.full(len(table), cells.shape[1]))

"""Fault sticks in Charisma's layout, which Petrel uses, and in OpendTect's."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...disk.atomic import atomic_path
from ...faults.sticks import Fault, Stick
from ...survey import Axis, Doubles, Geometry, Point, StratalError
from ..horizons.columns import Columns, guess_columns
from ..text import Placed, Table, parse_table, place_picks, read_text
from ..text.headings import is_known
from ..text.picks import lines_at

MAX_NODES = 200_000

_TAG = re.compile(r'^([ \t"]*(?:in|x|cross)line) ?-(?=[\s,;"|]|(\d))', re.IGNORECASE | re.MULTILINE)
_MARGIN = 500  # lines or samples by which sticks may miss a survey that their fault cuts


class StickFormat(StrEnum):
    """A layout of stick file."""

    CHARISMA = "charisma"
    OPENDTECT = "opendtect"


class FaultFile(NamedTuple):
    """The faults in a file, and sentences for the user on what was inferred or left out."""

    faults: tuple[Fault, ...]
    warnings: tuple[str, ...]


class _Nodes(NamedTuple):
    """A file's rows. `position` has the keywords of `place_picks`."""

    names: list[str]
    position: dict[str, Doubles]
    z: Doubles
    unit: str
    stick: Doubles
    order: Doubles


def read_faults(path: str | Path, geometry: Geometry) -> FaultFile:
    """Read sticks in either layout, which is recognised by the file's content.

    Nodes outside the survey are kept, since the surface between them may cut it.
    """
    path = Path(path)
    text, notes = read_text(path)
    text, tags = _TAG.subn(lambda tag: tag[1] + ("- " if tag[2] else "-"), text)
    table = parse_table(text, path.name)
    if len(table) > MAX_NODES:
        raise StratalError(
            f"{path.name} has more than the {MAX_NODES:,} nodes allowed in a file of fault "
            f"sticks; export fewer faults."
        )
    nodes = _charisma_nodes(table) if tags else _opendtect_nodes(table, geometry, path.stem)
    placed = _place(nodes, geometry, path.name)
    points = np.column_stack([*_exact_lines(placed, nodes, geometry), placed.z])
    warnings = notes + placed.notes
    if blank := int(np.isnan(points).any(axis=1).sum()):
        warnings += (f"{blank:,} of the nodes in {path.name} have no place or Z, and are unused.",)
    return FaultFile(_faults(nodes, points), warnings)


def _charisma_nodes(table: Table) -> _Nodes:
    # A name may hold blanks, so the stick's number is the last cell and not the eighth.
    tails = [[cell for cell in row if cell] for row in table.cells[:, 6:].tolist()]
    for row, tail in enumerate(tails):
        if len(tail) < 2:
            raise table.error(
                row, "it needs inline, crossline, X, Y, Z, fault name and stick number; correct it"
            )
    cells = table.cells.copy()
    cells[:, 7] = [tail[-1] for tail in tails]
    table = replace(table, cells=cells[:, :8])
    position = {key: table.numbers(k) for k, key in enumerate(("inline", "crossline", "x", "y"), 1)}
    names = [" ".join(tail[:-1]) for tail in tails]
    return _Nodes(
        names, position, table.numbers(5), "", _whole(table, 7), table.lines.astype(float)
    )


def _opendtect_nodes(table: Table, geometry: Geometry, default_name: str) -> _Nodes:
    numeric = [k for k in range(table.width) if table.is_numeric(k)]
    name, z = table.find("name"), table.find("z")
    stick = table.find("stick", "stick index", "stick idx", "stick id")
    node = table.find("node", "node index", "node idx", "node id", "knot", "knot index")
    if not any(map(is_known, table.header)):  # none, or only a title
        table = replace(table, header=())
        if len(numeric) in (6, 8):  # faults that are named by numbers
            numeric = numeric[1:]
        name = 0 if numeric and numeric[0] == 1 else None
        if len(numeric) in (4, 5, 7) and numeric[-1] - numeric[0] < len(numeric):
            z, stick, node = [*numeric[4 if len(numeric) == 7 else 2 :], None][:3]
    if z is None or stick is None:
        raise StratalError(
            f"{table.source} does not hold fault sticks; export them as Charisma fault sticks, "
            f"or from OpendTect with position, Z, stick index and node index."
        )
    table.require_even()
    names = [""] * len(table) if name is None else table.texts(name)
    return _Nodes(
        [name or default_name for name in names],
        _position(table, geometry, [k for k in numeric if k <= z and k != name]),
        table.numbers(z),
        table.unit(z),
        _whole(table, stick),
        table.lines.astype(float) if node is None else _whole(table, node),
    )


def _position(table: Table, geometry: Geometry, up_to_z: list[int]) -> dict[str, Doubles]:
    if not table.header:
        table = replace(table, cells=table.cells[:, up_to_z])
    if table.width == 3 and not geometry.has_coordinates:
        columns = Columns(inline=0, crossline=1)
    else:
        columns = guess_columns(table, geometry)
    roles = {role: getattr(columns, role) for role in ("inline", "crossline", "x", "y")}
    return {role: table.numbers(k) for role, k in roles.items() if k is not None}


def _whole(table: Table, column: int) -> Doubles:
    values = table.numbers(column)
    if (wrong := values != np.rint(values)).any():
        raise table.error(
            int(wrong.argmax()),
            f"{table.label(column)} should number the sticks or nodes; check that the file "
            f"holds fault sticks",
        )
    return values


def _place(nodes: _Nodes, geometry: Geometry, source: str) -> Placed:
    def place(survey: Geometry) -> Placed:
        return place_picks(survey, nodes.z, **nodes.position, unit=nodes.unit, source=source)

    def widened(axis: Axis) -> Axis:
        return replace(axis, first=axis.first - _MARGIN * axis.step, count=axis.count + 2 * _MARGIN)

    try:
        return place(geometry)
    except StratalError as refusal:
        # A part of a survey may lie wholly between two sticks, or between two nodes.
        axes = geometry.inlines, geometry.crosslines, geometry.z
        inlines, crosslines, z = map(widened, axes)
        try:
            placed = place(Geometry(inlines, crosslines, z, geometry.transform))
        except StratalError:
            raise refusal from None
        for axis, values in zip(axes, (placed.inline, placed.crossline, placed.z), strict=True):
            if np.nanmin(values) > axis.last or np.nanmax(values) < axis.first:
                raise
        return placed


def _exact_lines(placed: Placed, nodes: _Nodes, geometry: Geometry) -> Doubles:
    """Line numbers are rounded in a file, so where X and Y agree with them, those say more."""
    lines = np.array([placed.inline, placed.crossline])
    if "x" in nodes.position and geometry.transform is not None:
        mapped = np.array(lines_at(geometry, nodes.position["x"], nodes.position["y"]))
        lines = np.where((np.abs(mapped - lines) < 0.51).all(axis=0), mapped, lines)
    return np.where(np.abs(lines - np.rint(lines)) < 0.02, np.rint(lines), lines)


def _faults(nodes: _Nodes, points: Doubles) -> tuple[Fault, ...]:
    """Group the rows. Where a node's number comes round again, another fault has begun."""
    found: dict[str, list[dict[float, dict[float, Point]]]] = {}
    for row in np.flatnonzero(np.isfinite(points).all(axis=1)):
        point, number, order = Point(*points[row].tolist()), nodes.stick[row], nodes.order[row]
        namesakes = found.setdefault(nodes.names[row], [{}])
        if namesakes[-1].get(number, {}).get(order, point) != point:
            namesakes.append({})
        namesakes[-1].setdefault(number, {})[order] = point
    return tuple(
        Fault(
            f"{name} {n}" if len(namesakes) > 1 else name,
            tuple(Stick(tuple(s[k] for k in sorted(s))) for _, s in sorted(sticks.items())),
        )
        for name, namesakes in found.items()
        for n, sticks in enumerate(namesakes, 1)
    )


def write_faults(
    path: str | Path,
    faults: Sequence[Fault],
    geometry: Geometry,
    *,
    format: str = StickFormat.CHARISMA,
) -> None:
    """Write sticks in the survey's vertical unit, positive down.

    An OpendTect file of several faults starts each row with the fault's name.
    """
    if format not in list(StickFormat):
        raise StratalError(f"There is no format {format!r}; choose {' or '.join(StickFormat)}.")
    faults = [fault for fault in faults if fault.sticks]
    if not faults:
        raise StratalError("There are no fault sticks to export; draw some first.")
    with atomic_path(Path(path)) as partial, partial.open("w", encoding="utf-8") as file:
        file.writelines(_rows(faults, geometry, format))


def _rows(faults: Sequence[Fault], geometry: Geometry, format: str) -> Iterator[str]:
    for fault, name in zip(faults, _distinct_names(faults), strict=True):
        label = f'"{name}"\t' if len(faults) > 1 else ""
        for number, stick in enumerate(fault.sticks):
            for node, (inline, crossline, z) in enumerate(stick.points):
                x, y = np.nan_to_num(geometry.to_map(inline, crossline))
                if format == StickFormat.CHARISMA:
                    place = f"{inline:7.0f} {crossline:6.0f} {x:15.5f} {y:15.5f} {z:15.5f}"
                    yield f"INLINE- {place} {name} {number + 1}\n"
                else:
                    a, b = (x, y) if geometry.has_coordinates else (inline, crossline)
                    yield f"{label}{a:.4f}\t{b:.4f}\t{z:.4f}\t{number}\t{node}\n"


def _distinct_names(faults: Sequence[Fault]) -> list[str]:
    """Names that stay on their row, are no comment or formula, and keep the faults apart."""
    names: list[str] = []
    for fault in faults:
        printable = "".join(c if c.isprintable() and c != '"' else " " for c in fault.name)
        name = stem = " ".join(printable.lstrip(" #=+-@").split()) or "Fault"
        while name in names:
            name = f"{stem}_{len(names) + 1}" if name == stem else f"{name}_"
        names.append(name)
    return names

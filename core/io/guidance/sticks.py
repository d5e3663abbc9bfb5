"""Fault sticks from a file in any of the layouts, and to one in Charisma's or OpendTect's."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...disk.atomic import atomic_path
from ...faults.sticks import Fault, Stick
from ...survey import Axis, Doubles, Geometry, Point, StratalError
from ..horizons.table_picks import guess_note, place_rows
from ..text import Placed, Table
from ..text.picks import lines_at
from ..text.point_types import FIRST, are_point_types
from .stick_layouts import StickColumns, open_sticks

_MARGIN = 500  # lines or samples by which sticks may miss a survey that their fault cuts


class StickFormat(StrEnum):
    """A layout of stick file."""

    CHARISMA = "charisma"
    OPENDTECT = "opendtect"


class FaultFile(NamedTuple):
    """The faults in a file, and sentences for the user on what was inferred or left out."""

    faults: tuple[Fault, ...]
    warnings: tuple[str, ...]


def read_faults(
    path: str | Path, geometry: Geometry, *, columns: StickColumns | None = None
) -> FaultFile:
    """Read sticks by the `columns` given, or in the layout that the file's content shows.

    Nodes outside the survey are kept, since the surface between them may cut it.
    """
    path = Path(path)
    table, found, is_guess, warnings = open_sticks(path, geometry)
    if columns is None:
        columns = found
        warnings += (guess_note(table, found),) * is_guess
    if columns.z is None or (columns.stick is None and columns.type is None):
        raise StratalError(
            f"{path.name} does not hold fault sticks in the Charisma, IESX, OpendTect or SeisWorks "
            f"layout; if it holds fault sticks, choose the columns of position, Z and stick."
        )
    placed = _place(table, columns, geometry)
    points = np.column_stack([*_exact_lines(placed, table, columns, geometry), placed.z])
    warnings += placed.notes
    if blank := int(np.isnan(points).any(axis=1).sum()):
        warnings += (f"{blank:,} of the nodes in {path.name} have no place or Z, and are unused.",)
    names = [""] * len(table) if columns.name is None else table.texts(columns.name)
    names = [name or path.stem for name in names]
    return FaultFile(_faults(names, *_numbering(table, columns, names), points), warnings)


def _numbering(table: Table, columns: StickColumns, names: list[str]) -> tuple[Doubles, Doubles]:
    """Each row's stick, and its place in that stick."""
    if columns.stick is not None:
        sticks = _whole(table, columns.stick)
    elif columns.type is not None and are_point_types(types := _whole(table, columns.type)):
        sticks = np.cumsum(types == FIRST, dtype=np.float64)
    else:
        raise StratalError(
            f"The point types in {table.source} are not 1 for a stick's first node, 2 for the next "
            f"and 3 for its last; choose other columns."
        )
    if columns.node is not None:
        return sticks, _whole(table, columns.node)
    rows = np.arange(len(table), dtype=np.float64)
    is_new = np.r_[True, (np.diff(sticks) != 0) | (np.array(names[1:]) != np.array(names[:-1]))]
    if 2 * is_new.sum() > len(table):  # the rows have been sorted by something else
        return sticks, rows
    return sticks, rows - np.maximum.accumulate(rows * is_new)


def _whole(table: Table, column: int) -> Doubles:
    values = table.numbers(column)
    if (wrong := values != np.rint(values)).any():
        raise table.error(
            int(wrong.argmax()),
            f"{table.label(column)} should number the sticks or nodes; check that the file "
            f"holds fault sticks",
        )
    return values


def _place(table: Table, columns: StickColumns, geometry: Geometry) -> Placed:
    def widened(axis: Axis) -> Axis:
        return replace(axis, first=axis.first - _MARGIN * axis.step, count=axis.count + 2 * _MARGIN)

    try:
        return place_rows(table, columns, geometry)
    except StratalError as refusal:
        # A part of a survey may lie wholly between two sticks, or between two nodes.
        axes = geometry.inlines, geometry.crosslines, geometry.z
        inlines, crosslines, z = map(widened, axes)
        wide = replace(geometry, z=z)
        if geometry.track is None:
            wide = replace(wide, inlines=inlines, crosslines=crosslines)
        try:
            placed = place_rows(table, columns, wide)
        except StratalError:
            raise refusal from None
        for axis, values in zip(axes, (placed.inline, placed.crossline, placed.z), strict=True):
            if np.nanmin(values) > axis.last or np.nanmax(values) < axis.first:
                raise
        return placed


def _exact_lines(
    placed: Placed, table: Table, columns: StickColumns, geometry: Geometry
) -> Doubles:
    """Line numbers are rounded in a file, so where X and Y agree with them, those say more."""
    lines = np.array([placed.inline, placed.crossline])
    if columns.x is not None and columns.y is not None and geometry.has_coordinates:
        mapped = np.array(lines_at(geometry, table.numbers(columns.x), table.numbers(columns.y)))
        lines = np.where((np.abs(mapped - lines) < 0.51).all(axis=0), mapped, lines)
    return np.where(np.abs(lines - np.rint(lines)) < 0.02, np.rint(lines), lines)


def _faults(
    names: list[str], numbers: Doubles, orders: Doubles, points: Doubles
) -> tuple[Fault, ...]:
    """Group the rows. Where a node's number comes round again, another fault has begun."""
    found: dict[str, list[dict[float, dict[float, Point]]]] = {}
    for row in np.flatnonzero(np.isfinite(points).all(axis=1)):
        point, number, order = Point(*points[row].tolist()), numbers[row], orders[row]
        namesakes = found.setdefault(names[row], [{}])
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

    An OpendTect file of several faults starts each row with the fault's name. In Charisma's layout
    a blank would end the name, so it becomes an underscore.
    """
    if format not in list(StickFormat):
        raise StratalError(f"There is no format {format!r}; choose {' or '.join(StickFormat)}.")
    faults = [fault for fault in faults if fault.sticks]
    if not faults:
        raise StratalError("There are no fault sticks to export; draw some first.")
    with atomic_path(Path(path)) as partial, partial.open("w", encoding="utf-8") as file:
        file.writelines(_rows(faults, geometry, format))


def _rows(faults: Sequence[Fault], geometry: Geometry, format: str) -> Iterator[str]:
    blank, n = "_" if format == StickFormat.CHARISMA else " ", max(5, geometry.xy_decimals)
    serial = 0
    for fault, name in zip(faults, _distinct_names(faults, blank), strict=True):
        label = f'"{name}"\t' if len(faults) > 1 else ""
        for number, stick in enumerate(fault.sticks):
            serial += 1  # resqpy parts sticks by this number alone, even those of two faults
            for node, (inline, crossline, z) in enumerate(stick.points):
                x, y = np.nan_to_num(geometry.to_map(inline, crossline))
                inline, crossline, z = map(float, geometry.as_recorded(inline, crossline, z))
                if format == StickFormat.CHARISMA:
                    place = f"{inline:7.0f} {crossline:6.0f} {x:15.{n}f} {y:15.{n}f} {z:15.5f}"
                    yield f"INLINE- {place} {name} {serial}\n"
                else:
                    a, b = (x, y) if geometry.has_coordinates else (inline, crossline)
                    yield f"{label}{a:.{n}f}\t{b:.{n}f}\t{z:.4f}\t{number}\t{node}\n"


def _distinct_names(faults: Sequence[Fault], blank: str) -> list[str]:
    """Names that stay on their row, are no comment or formula, and keep the faults apart."""
    names: list[str] = []
    for fault in faults:
        printable = "".join(c if c.isprintable() and c != '"' else " " for c in fault.name)
        name = stem = blank.join(printable.lstrip(" #=+-@").split()) or "Fault"
        while name in names:
            name = f"{stem}_{len(names) + 1}" if name == stem else f"{name}_"
        names.append(name)
    return names

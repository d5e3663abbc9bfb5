"""Velocity functions in a text table, interpolated to a survey's grid."""

from pathlib import Path

import numpy as np

from ...survey import Axis, Doubles, Floats, Geometry, StratalError
from ...survey.wording import counted
from ..text import Table, read_table
from ..text.picks import lines_at, without_nulls
from ..text.vertical import METRES, in_domain

_RMS = ("vrms", "rms", "rmsvelocity", "velocity", "vel", "v", "vnmo", "vstack", "vmig")
_INTERVAL = ("vint", "interval", "intervalvelocity")
_BY_WIDTH = {
    2: ("z", "velocity"),
    3: ("crossline", "z", "velocity"),
    4: ("inline", "crossline", "z", "velocity"),
    6: ("inline", "crossline", "x", "y", "z", "velocity"),
}
_LONGEST_IN_SECONDS = 30


def read_velocity_table(path: Path, geometry: Geometry, notes: list[str]) -> tuple[Floats, bool]:
    """Velocities that broadcast to the survey's shape, and whether they are headed as interval.

    They are linear down each function, then along each inline that has functions, then between
    those inlines, and constant beyond the ends.
    """
    table = read_table(path)
    table.require_even()
    columns, interval = _columns(table)
    values = {role: table.numbers(column) for role, column in columns.items()}
    inline, crossline = _locations(table, values, geometry)
    z, velocity = values["z"], without_nulls(values["velocity"])
    known = np.isfinite(z) & np.isfinite(velocity)
    if not known.any():
        raise StratalError(f"{table.source} holds no velocities; give rows of time and velocity.")
    if not known.all():
        notes.append(
            f"Left out of {table.source}: {counted(int((~known).sum()), 'row')} with no Z or no "
            f"velocity, first at line {table.lines[known.argmin()]}."
        )
    if (wrong := known & (velocity <= 0)).any():
        row = int(wrong.argmax())
        raise table.error(row, f"the velocity is {velocity[row]:g}; correct it or delete the row")
    z = z * _z_scale(table, columns["z"], z[known], geometry.z, notes)

    rows = np.flatnonzero(known)
    rows = rows[np.lexsort((z[rows], crossline[rows], inline[rows]))]
    moves = (np.diff(inline[rows]) != 0) | (np.diff(crossline[rows]) != 0)
    clashes = ~moves & (np.diff(z[rows]) == 0) & (np.diff(velocity[rows]) != 0)
    if clashes.any() and not interval:  # a blocky interval velocity has two at each boundary
        row = int(rows[1:][clashes][0])
        raise table.error(row, "an earlier row has another velocity at this place; delete one")
    lines: dict[float, dict[float, Doubles]] = {}
    for part in np.split(rows, np.flatnonzero(moves) + 1):
        function = np.interp(geometry.z.values, z[part], velocity[part])
        lines.setdefault(inline[part[0]], {})[crossline[part[0]]] = function
    sections = {number: _between(line, geometry.crosslines) for number, line in lines.items()}
    return np.asarray(_between(sections, geometry.inlines), np.float32), interval


def _columns(table: Table) -> tuple[dict[str, int], bool]:
    """Each role's column, by heading or else by the number of columns."""
    rms, interval = table.find(*_RMS), table.find(*_INTERVAL)
    found = {role: table.find(role) for role in ("inline", "crossline", "x", "y", "z")}
    found["velocity"] = interval if rms is None else rms
    is_interval = rms is None and interval is not None
    named = {role: column for role, column in found.items() if column is not None}
    numeric = [column for column in range(table.width) if table.is_numeric(column)]
    others = [column for column in numeric if column not in named.values()]
    missing = [role for role in ("z", "velocity") if role not in named]
    if not missing or (named and len(missing) == len(others)):
        return named | dict(zip(missing, others, strict=False)), is_interval
    if len(numeric) not in _BY_WIDTH:
        raise StratalError(
            f"Cannot tell the columns of {table.source} apart; head them time (or depth) and "
            f"velocity, with inline and crossline if the velocity changes sideways."
        )
    return dict(zip(_BY_WIDTH[len(numeric)], numeric, strict=True)), is_interval


def _locations(
    table: Table, values: dict[str, Doubles], geometry: Geometry
) -> tuple[Doubles, Doubles]:
    """Each row's line numbers. A blank repeats the row above."""
    given: dict[str, Doubles] = {}
    for role in ("inline", "crossline", "x", "y"):
        if role in values:
            filled = np.where(np.isfinite(values[role]), np.arange(len(table)), 0)
            given[role] = values[role][np.maximum.accumulate(filled)]
    if "x" in given and "y" in given and "crossline" not in given:
        given["inline"], given["crossline"] = lines_at(geometry, given["x"], given["y"])
    elif "crossline" in given and "inline" not in given and not geometry.is_line:
        raise StratalError(
            f"{table.source} has one position in each row, and the gathers are 3-D; give the "
            f"columns inline, crossline, time (or depth) and velocity."
        )
    if geometry.is_line and "inline" in given and np.unique(given["inline"]).size == 1:
        del given["inline"]  # a line's own number is free
    found: list[Doubles] = []
    for role, axis in (("inline", geometry.inlines), ("crossline", geometry.crosslines)):
        numbers = given.get(role, np.full(len(table), axis.first))
        if not np.isfinite(numbers).all():
            row = int(np.isfinite(numbers).argmin())
            raise table.error(row, f"it has no place on the survey; give its {role} number")
        reach = axis.count * axis.step  # coarse functions may lie just outside a small survey
        if numbers.min() > axis.last + reach or numbers.max() < axis.first - reach:
            raise StratalError(
                f"{table.source} is on another grid, with {role}s {numbers.min():g} to "
                f"{numbers.max():g} where the gathers have {axis}; give this survey's velocities."
            )
        found.append(numbers)
    return found[0], found[1]


def _z_scale(table: Table, column: int, z: Doubles, axis: Axis, notes: list[str]) -> float:
    """The factor that puts a column in the survey's vertical unit."""
    stated = in_domain(table.vertical(column), axis, table.source, notes)
    if (unit := stated.unit) in METRES:
        return METRES[unit] / METRES[axis.unit]
    is_small = 0 < np.abs(z).max() < min(_LONGEST_IN_SECONDS, 0.1 * axis.last)
    if not unit and is_small:
        name = "seconds" if axis.unit == "ms" else "thousands of " + axis.unit
        notes.append(f"Z in {table.source} was read as {name}.")
    return (1 + stated.is_one_way) * (1000.0 if unit == "s" or (not unit and is_small) else 1.0)


def _between(known: dict[float, Doubles], axis: Axis) -> Doubles:
    """Arrays at rising line numbers, interpolated along a new first axis (of size 1 for one)."""
    arrays = np.array(np.broadcast_arrays(*known.values()))
    if len(known) == 1:
        return arrays
    places = np.interp(axis.values, list(known), np.arange(len(known)))
    out = np.empty((axis.count, *arrays.shape[1:]))
    for n, place in enumerate(places):
        low = min(int(place), len(known) - 2)
        out[n] = arrays[low] + (place - low) * (arrays[low + 1] - arrays[low])
    return out

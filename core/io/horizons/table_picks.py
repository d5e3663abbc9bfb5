"""The rows of a table as picks on a survey, for horizons, ties and fault sticks alike."""

from dataclasses import asdict

import numpy as np

from ...survey import Doubles, Geometry, StratalError
from ..text import Placed, Table, place_picks
from ..text.headings import is_measured_depth, key_of
from ..text.picks import without_nulls
from .columns import Columns

_PETREL_TIMES = "twtpicked", "twtauto"  # a top may have either


def place_rows(table: Table, columns: Columns, geometry: Geometry) -> Placed:
    """One pick for each row. `columns` must have Z, and be able to locate it."""
    assert columns.z is not None
    if not all(0 <= k < table.width for k in asdict(columns).values() if k is not None):
        raise StratalError(f"{table.source} has only {table.width} columns; choose among those.")
    table.require_even()
    return place_picks(
        geometry,
        _z(table, columns.z),
        **{role: table.numbers(k) for role, k in columns.locating.items()},
        line=None if columns.line is None else table.texts(columns.line),
        stated=table.vertical(columns.z),
        source=table.source,
    )


def lacking(table: Table, needs: str) -> StratalError:
    """The error for a table that has no usable Z or position."""
    hint = ""
    if any(map(is_measured_depth, table.header)):
        hint = " (measured depth runs along the hole, and is neither time nor vertical depth)"
    return StratalError(
        f"{table.source} needs {needs}{hint}; name them in a header, or choose the columns."
    )


def holds_sticks(source: str) -> StratalError:
    """The error for fault sticks that are offered as a horizon."""
    return StratalError(f"{source} holds fault sticks, not a horizon; import it as faults.")


def guess_note(table: Table, columns: Columns) -> str:
    """The sentence that owns up to a guess."""
    return f"The columns of {table.source} were read thus: {columns}; choose them if that is wrong."


def _z(table: Table, column: int) -> Doubles:
    z = table.numbers(column)
    if key_of(table.heading(column)) in _PETREL_TIMES:
        for other in filter(None, map(table.find, _PETREL_TIMES)):
            z = np.where(np.isnan(without_nulls(z)), table.numbers(other), z)
    return z

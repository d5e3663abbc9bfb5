"""A grid's mis-ties and crossings, as tables for a spreadsheet."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ...disk.atomic import atomic_path
from ...lines.grid import LineGrid
from ...lines.misties import Mistie
from ...survey import StratalError
from ..horizons.names import name_cell
from ..text import read_table


def write_misties(path: Path, grid: LineGrid) -> None:
    """A row for each line: its `Mistie`, which is what the balance takes out."""
    rows = (
        f"{name_cell(name)},{shift:.6g},{phase:.6g},{gain:.6g}"
        for name, (shift, phase, gain) in zip(grid.names, grid.balance.misties, strict=True)
    )
    _write(path, "line,shift,phase,gain", rows)


def write_crossings(path: Path, grid: LineGrid) -> None:
    """A row for each crossing. docs/lines.md explains the columns."""
    spans, decimals, rows = grid.geometry.spans, grid.geometry.xy_decimals, []
    for crossing, correlation in zip(grid.crossings, grid.correlations, strict=True):
        ends = [(spans[n], spans[n].start + trace) for n, trace in zip(*crossing, strict=True)]
        cells = [f"{name_cell(span.name)},{span.number(at):.1f}" for span, at in ends]
        cells += (f"{value:.{decimals}f}" for value in grid.geometry.to_map(1, ends[0][1]))
        applied = grid.applied(crossing)
        for shift, phase, gain in (correlation.mistie, correlation.mistie.relative_to(applied)):
            cells.append(f"{round(shift, 2) + 0.0:g},{round(phase, 1) + 0.0:g},{gain:.4g}")
        cells += (f"{correlation.after(each):.2f}" for each in (Mistie(), applied))
        rows.append(",".join(cells))
    header = (
        "line,trace,other_line,other_trace,x,y,shift,phase,gain,"
        "residual_shift,residual_phase,residual_gain,correlation_before,correlation_after"
    )
    _write(path, header, rows)


def read_misties(path: Path, grid: LineGrid) -> tuple[LineGrid, list[str]]:
    """The grid overruled by a table like that of `write_misties`, and any warnings.

    A line, a column or a cell that the table lacks stays as it was measured.
    """
    table = read_table(path)
    table.require_even()
    name = table.find("line", "line name", "name")
    columns = {each: k for each in Mistie._fields if (k := table.find(each)) is not None}
    if name is None or not columns:
        raise StratalError(f"{path.name} needs the header line,shift,phase,gain; add it.")
    lines = {" ".join(each.split()).casefold(): n for n, each in enumerate(grid.names)}
    values, warnings = {each: table.numbers(k) for each, k in columns.items()}, []
    for row, cell in enumerate(table.texts(name)):
        line = lines.get(" ".join(cell.removeprefix("'").split()).casefold())
        if line is None:
            warnings.append(f"{cell!r} in {path.name} is not one of the lines, and is passed over.")
            continue
        for quantity, column in values.items():
            if np.isfinite(column[row]):
                grid = grid.with_balance(grid.overruling(line, quantity, float(column[row])))
    return grid, warnings


def _write(path: Path, header: str, rows: Iterable[str]) -> None:
    with atomic_path(path) as partial:
        partial.write_text("\n".join([header, *rows, ""]), "utf-8", "replace")

"""ZMAP+ grids."""

import math
import re
from collections.abc import Iterator

from ...horizons.horizon import Horizon
from ...survey import StratalError
from ..text.numbers import to_number
from ..text.preamble import read_preamble
from .grid import Grid, grid_of, grid_values, value_rows
from .names import header_name

NULL = -99999.0
_PER_LINE = 5
_COMMENT = re.compile(r"\s*(?:!|\+(?![\d.]))")


def zmap_bytes(horizon: Horizon) -> Iterator[bytes]:
    """A ZMAP+ file. The format cannot rotate, so a rotated survey is regridded."""
    grid = grid_of(horizon, may_rotate=False)
    columns, rows = grid.values.shape
    limits = ", ".join(f"{limit:.{horizon.geometry.xy_decimals + 4}f}" for limit in grid.limits)
    yield (
        f"! Z in {horizon.geometry.z.unit}, positive down\n"
        f"@{header_name(horizon.name, 60)} HEADER, GRID, {_PER_LINE}\n"
        f"15, {NULL:.4f}, , 4, 1\n"
        f"{rows}, {columns}, {limits}\n"
        f"0.0, 0.0, 0.0\n"
        f"@\n"
    ).encode()
    yield from value_rows(grid.values[:, ::-1], _PER_LINE, NULL)


def parse_zmap(text: str, source: str) -> Grid:
    """The grid of a ZMAP+ file."""
    lines = text.split("\n")
    stated = read_preamble(list(filter(_COMMENT.match, lines[:1000]))).vertical()
    lines = ["" if _COMMENT.match(line) else line for line in lines]
    try:
        start, end = [n for n, line in enumerate(lines[:1000]) if line.lstrip()[:1] == "@"][:2]
        header = [line.split(",") for line in lines[start + 1 : end] if line.strip()]
        width, null, null_text = (to_number(cell.strip(), ".") for cell in header[0][:3])
        rows, columns, west, east, south, north = map(float, header[1][:6])
        shape = max(int(columns), 0), max(int(rows), 0)
        spacing = (east - west) / (columns - 1), (north - south) / (rows - 1)
        if not all(0 < abs(step) < math.inf for step in spacing):
            raise ValueError(spacing)
    except (ValueError, IndexError, ArithmeticError):
        raise StratalError(
            f"The ZMAP+ header of {source} does not describe a grid; export the grid again."
        ) from None
    body = [_parted(line, width) for line in lines[end + 1 :]]
    null = null_text if math.isnan(null) else null
    values = grid_values(body, end + 2, shape[0] * shape[1], null, source)
    return Grid(values.reshape(shape)[:, ::-1], (west, south), spacing, stated=stated)


def _parted(line: str, width: float) -> str:
    """The line with blanks between values that fill their fields, and so touch."""
    if not 1 < width < 100 or len(line) % width or len(line.split()) >= len(line) / width:
        return line
    step = int(width)
    fields = [line[k : k + step] for k in range(0, len(line), step)]
    return " ".join(fields) if all(cell[-1].isdigit() for cell in fields) else line

"""IRAP classic ASCII grids."""

from collections.abc import Iterator

import numpy as np

from ...horizons.horizon import Horizon
from ...survey import StratalError
from .grid import Grid, grid_of, grid_values, line_numbers, value_rows

NULL = 9999900.0
_HEADER_VALUES = 19


def irap_bytes(horizon: Horizon) -> Iterator[bytes]:
    """An IRAP file, rotated with the survey so that its nodes are the traces."""
    grid = grid_of(horizon, may_rotate=True)
    columns, rows = grid.values.shape
    west, east, south, north = grid.limits
    yield (
        f"-996 {rows} {grid.spacing[0]:.8f} {grid.spacing[1]:.8f}\n"
        f"{west:.6f} {east:.6f} {south:.6f} {north:.6f}\n"
        f"{columns} {grid.rotation:.8f} {west:.6f} {south:.6f}\n"
        f"0 0 0 0 0 0 0\n"
    ).encode()
    yield from value_rows(grid.values.T.reshape(1, -1), 6, NULL)


def parse_irap(text: str, source: str) -> Grid:
    """The grid of an IRAP file."""
    lines = text.split("\n")
    at = next(n for n, line in enumerate(lines) if line.split()[:1] == ["-996"])
    header: list[float] = []
    while len(header) < _HEADER_VALUES and at < len(lines):
        header += line_numbers(lines[at], at + 1, source)
        at += 1
    if len(header) != _HEADER_VALUES or not np.isfinite(header).all() or not all(header[1:4]):
        raise StratalError(f"The IRAP header of {source} is incomplete; export the grid again.")
    _, rows, dx, dy, west, _, south, _, columns, rotation, x, y = header[:12]
    shape = max(int(rows), 0), max(int(columns), 0)
    values = grid_values(lines[at:], at + 1, shape[0] * shape[1], NULL, source)
    # The grid turns about (x, y), which is nearly always its first node.
    first = complex(x, y) + complex(west - x, south - y) * np.exp(1j * np.radians(rotation))
    return Grid(values.reshape(shape).T, (first.real, first.imag), (dx, dy), rotation)

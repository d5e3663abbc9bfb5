"""IRAP classic grids, in ASCII and in binary."""

import struct
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...horizons.horizon import Horizon
from ...survey import Doubles, StratalError
from ..reading import reading
from ..text.other_formats import IRAP_BINARY
from .grid import (
    Grid,
    defined_values,
    grid_of,
    grid_values,
    line_numbers,
    require_count,
    value_rows,
)

NULL = 9999900.0
_BINARY_NULL = 1e30
_HEADER_VALUES = 19
# Three big-endian Fortran records, each between two counts of its bytes.
_BINARY_HEADER = struct.Struct(">i 2i6f i  i i3f i  i 28x i")


def irap_bytes(horizon: Horizon) -> Iterator[bytes]:
    """An IRAP file, rotated with the survey so that its nodes are the traces."""
    grid = grid_of(horizon, may_rotate=True)
    columns, rows = grid.values.shape
    west, east, south, north = grid.limits
    n = horizon.geometry.xy_decimals + 4
    yield (
        f"-996 {rows} {grid.spacing[0]:.{n + 2}f} {grid.spacing[1]:.{n + 2}f}\n"
        f"{west:.{n}f} {east:.{n}f} {south:.{n}f} {north:.{n}f}\n"
        f"{columns} {grid.rotation:.8f} {west:.{n}f} {south:.{n}f}\n"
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
    if len(header) != _HEADER_VALUES:
        raise _incomplete(source)
    shape = _shape(header, source)
    return _grid(header, grid_values(lines[at:], at + 1, shape[0] * shape[1], NULL, source), shape)


def irap_binary_bytes(horizon: Horizon) -> Iterator[bytes]:
    """As `irap_bytes`, in 4-byte floats with one record for each row."""
    grid = grid_of(horizon, may_rotate=True)
    (columns, rows), limits = grid.values.shape, grid.limits
    first, second = (-996, rows, *limits, *grid.spacing), (columns, grid.rotation, *grid.origin)
    yield _BINARY_HEADER.pack(32, *first, 32, 16, *second, 16, 28, 28)
    count = struct.pack(">i", 4 * columns)
    for row in np.where(np.isfinite(grid.values), grid.values, _BINARY_NULL).T:
        yield count + row.astype(">f4").tobytes() + count


def is_irap_binary(path: Path) -> bool:
    """Whether a file starts as a binary IRAP grid does."""
    with reading(path):
        if not path.is_file():  # a pipe can be read only once
            return False
        with path.open("rb") as file:
            return file.read(len(IRAP_BINARY)) == IRAP_BINARY


def read_irap_binary(path: Path) -> Grid:
    """The grid of a binary IRAP file, whose records may have any lengths."""
    with reading(path), path.open("rb") as file:
        if len(lead := file.read(_BINARY_HEADER.size)) < _BINARY_HEADER.size:
            raise _incomplete(path.name)
        _, mark, rows, west, east, south, north, dx, dy, _, _, *second = _BINARY_HEADER.unpack(lead)
        header = [mark, rows, dx, dy, west, east, south, north, *second[:4]]
        shape = _shape(header, path.name)
        require_count(count := shape[0] * shape[1], path.name)
        body, raw, at = file.read(12 * count), bytearray(), 0
    while (size := int.from_bytes(body[at : at + 4])) and size % 4 == 0:
        if body[at + 4 + size : at + 8 + size] != body[at : at + 4]:
            break
        raw += body[at + 4 : at + 4 + size]
        at += size + 8
    with np.errstate(invalid="ignore"):
        values = np.frombuffer(raw, ">f4").astype(np.float64)
    grid = _grid(header, defined_values(values, count, NULL, path.name), shape)
    return replace(grid, rounding=2 * 2.0**-23 * max(map(abs, grid.limits)))


def _shape(header: Sequence[float], source: str) -> tuple[int, int]:
    """The rows and columns, from the values in the order of the ASCII header."""
    if not np.isfinite(header).all() or not all(header[1:4]):
        raise _incomplete(source)
    return max(int(header[1]), 0), max(int(header[8]), 0)


def _grid(header: Sequence[float], values: Doubles, shape: tuple[int, int]) -> Grid:
    _, _, dx, dy, west, _, south, _, _, rotation, x, y = header[:12]
    # The grid turns about (x, y), which is nearly always its first node.
    first = complex(x, y) + complex(west - x, south - y) * np.exp(1j * np.radians(rotation))
    return Grid(values.reshape(shape).T, (first.real, first.imag), (dx, dy), rotation)


def _incomplete(source: str) -> StratalError:
    return StratalError(f"The IRAP header of {source} is incomplete; export the grid again.")

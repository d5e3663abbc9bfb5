"""Regular map grids, and the way between them and a survey's traces."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ...horizons.horizon import Horizon
from ...survey import Doubles, Geometry, MapTransform, StratalError
from ..text.numbers import NULL_ABOVE, to_number
from ..text.picks import without_nulls
from ..text.rows import NumberColumn, format_rows
from ..text.vertical import UNSTATED, Vertical

MAX_NODES = 50_000_000
_ALIGNED = 0.02  # of a bin, at the survey's far corner


@dataclass(frozen=True, eq=False)
class Grid:
    """Values (column, row), NaN where undefined.

    Columns follow one another by `spacing[0]` along an axis `rotation` degrees anticlockwise from
    east, and rows by `spacing[1]` a further quarter turn on. `origin` is the first node's (x, y).
    `rounding` is how far the file's number format may have moved a node, in map units.
    """

    values: Doubles = field(repr=False)
    origin: tuple[float, float]
    spacing: tuple[float, float]
    rotation: float = 0.0
    rounding: float = 0.0
    stated: Vertical = UNSTATED

    @property
    def transform(self) -> MapTransform:
        """From column and row to the map."""
        cos, sin = math.cos(math.radians(self.rotation)), math.sin(math.radians(self.rotation))
        dx, dy = self.spacing
        return MapTransform(self.origin, (dx * cos, dx * sin), (-dy * sin, dy * cos))

    @property
    def limits(self) -> tuple[float, float, float, float]:
        """Least and greatest X, then Y, before rotation."""
        (x, y), (dx, dy), (columns, rows) = self.origin, self.spacing, self.values.shape
        return x, x + dx * (columns - 1), y, y + dy * (rows - 1)

    def nodes(self) -> tuple[Doubles, Doubles]:
        """X and Y of every node."""
        return self.transform.to_map(*np.indices(self.values.shape))

    def at(self, x: Doubles, y: Doubles) -> Doubles:
        """The surface at map positions; NaN where the nearest node is undefined."""
        u, v = self.transform.to_lines(x, y)
        misses = (
            np.abs(a - np.rint(a)).max() * abs(d) for a, d in zip((u, v), self.spacing, strict=True)
        )
        if self.rounding and max(misses) <= self.rounding:  # the nodes were on these positions
            u, v = np.rint(u), np.rint(v)
        return _interpolate(self.values, u, v)


def grid_of(horizon: Horizon, *, may_rotate: bool) -> Grid:
    """The traces themselves if they form such a grid, and otherwise a new one along the compass."""
    geometry = horizon.geometry
    if geometry.transform is None or min(geometry.shape[:2]) < 2:
        raise StratalError(
            "A grid needs a 3-D survey with map coordinates; choose a format of points, like CSV."
        )
    z = horizon.z.astype(np.float64)
    x, y = trace_positions(geometry)
    for order in ((0, 1), (1, 0)):
        for across, up in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            turned = (a.transpose(order)[::across, ::up] for a in (z, x, y))
            if grid := _exact(*turned, may_rotate=may_rotate):
                return grid
    return _regrid(z, x, y, geometry, geometry.transform)


def trace_positions(geometry: Geometry) -> tuple[Doubles, Doubles]:
    """X and Y, each (inline, crossline)."""
    return geometry.to_map(geometry.inlines.values[:, None], geometry.crosslines.values)


def _exact(z: Doubles, x: Doubles, y: Doubles, *, may_rotate: bool) -> Grid | None:
    place = x + 1j * y
    across, up = place[1, 0] - place[0, 0], place[0, 1] - place[0, 0]
    rotation = float(np.angle(across, deg=True)) % 360 if may_rotate else 0.0
    grid = Grid(z, (float(x[0, 0]), float(y[0, 0])), (abs(across), abs(up)), rotation)
    corners = [0, len(z) - 1, len(z) - 1], [z.shape[1] - 1, 0, z.shape[1] - 1]
    east, north = grid.transform.to_map(*corners)
    error = np.abs(east + 1j * north - place[corners]).max()
    return grid if error <= _ALIGNED * min(grid.spacing) else None


def _regrid(z: Doubles, x: Doubles, y: Doubles, geometry: Geometry, survey: MapTransform) -> Grid:
    # At 0.7 of a bin the node nearest to a trace is always in its bin, so the outline survives.
    fine = 0.7 * min(
        np.hypot(np.diff(x[:2, :2], axis=k), np.diff(y[:2, :2], axis=k)).min() for k in (0, 1)
    )
    digit = 10 ** (math.floor(math.log10(fine)) - 1)
    step = digit * math.floor(fine / digit)
    west, south = (step * math.floor(a.min() / step) for a in (x, y))
    shape = math.ceil((x.max() - west) / step) + 1, math.ceil((y.max() - south) / step) + 1
    if math.prod(shape) > MAX_NODES:
        raise StratalError(
            f"The grid would have more than {MAX_NODES:,} nodes; choose a format of points."
        )
    grid = Grid(np.empty(shape), (west, south), (step, step))
    inline, crossline = survey.to_lines(*grid.nodes())
    grid.values[:] = _interpolate(
        z, geometry.inlines.index(inline), geometry.crosslines.index(crossline)
    )
    return grid


def _interpolate(values: Doubles, u: Doubles, v: Doubles) -> Doubles:
    """Bilinear at fractional indices; NaN where the nearest value is."""
    out = np.full(u.shape, np.nan)
    padded = np.pad(values, 1, constant_values=np.nan)
    nearest = (
        np.rint(a + 1).clip(0, n + 1).astype(np.intp)
        for a, n in zip((u, v), values.shape, strict=True)
    )
    known = np.isfinite(padded[tuple(nearest)])
    rimmed = _with_rim(_with_rim(padded).T).T
    u, v = u[known] + 1, v[known] + 1
    i, k = u.astype(np.intp), v.astype(np.intp)
    sides = [rimmed[i + n, k] * (k + 1 - v) + rimmed[i + n, k + 1] * (v - k) for n in (0, 1)]
    out[known] = sides[0] * (i + 1 - u) + sides[1] * (u - i)
    return out


def _with_rim(values: Doubles) -> Doubles:
    """Continue the dip by one value along the first axis, so that edges are not bent flat."""
    padded = np.pad(values, ((2, 2), (0, 0)), constant_values=np.nan)
    before, after = padded[1:-3], padded[3:-1]
    guesses = (before + after) / 2, 2 * before - padded[:-4], 2 * after - padded[4:], before, after
    for guess in guesses:
        values = np.where(np.isnan(values), guess, values)
    return values


def grid_values(lines: list[str], first_line: int, count: int, null: float, source: str) -> Doubles:
    """The `count` numbers on some lines of a grid file, with NaN for nulls."""
    require_count(count, source)
    try:
        blocks = (" ".join(lines[n : n + 5000]).split() for n in range(0, len(lines) + 1, 5000))
        values = np.concatenate([np.array(words, np.float64) for words in blocks])
    except ValueError:
        numbered = enumerate(lines, first_line)
        values = np.array([v for n, line in numbered for v in line_numbers(line, n, source)])
    return defined_values(values, count, null, source)


def require_count(count: int, source: str) -> None:
    """Refuse a grid of no nodes, or of too many."""
    if not 0 < count <= MAX_NODES:
        raise StratalError(
            f"The header of {source} promises {count:,} nodes, and a grid may have from 1 to "
            f"{MAX_NODES:,}; export a coarser grid."
        )


def defined_values(values: Doubles, count: int, null: float, source: str) -> Doubles:
    """A grid file's values, of which there must be `count`, with NaN for nulls."""
    if values.size != count:
        raise StratalError(
            f"{source} has {values.size:,} values where its header promises {count:,}; "
            f"export it again."
        )
    values[(np.abs(values) > NULL_ABOVE) | np.isclose(values, null, rtol=1e-7, atol=0)] = np.nan
    return without_nulls(values)


def line_numbers(line: str, number: int, source: str) -> list[float]:
    """The numbers on a line of a grid file."""
    try:
        return [to_number(word, "," if "," in word else ".") for word in line.split()]
    except ValueError:
        raise StratalError(
            f"{source}, line {number}: {line.strip()[:40]!r} is not a row of numbers; "
            f"export the grid again."
        ) from None


def value_rows(blocks: Doubles, per_line: int, null: float) -> Iterator[bytes]:
    """Values (block, n) in fields 15 wide, with each block starting a new line."""
    lines = math.ceil(blocks.shape[1] / per_line)
    padded = np.full((len(blocks), lines * per_line), np.nan)
    padded[:, : blocks.shape[1]] = np.where(np.isfinite(blocks), blocks, null)
    fields = (NumberColumn(column, 4, 15) for column in padded.reshape(-1, per_line).T)
    unused = b" " * 15 * (lines * per_line - blocks.shape[1])
    for text in format_rows(*fields, "\n"):
        yield text.replace(unused + b"\n", b"\n")

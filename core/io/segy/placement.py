"""Putting every trace of a file in its bin, and the bins on the map."""

from dataclasses import dataclass, replace

import numpy as np

from ...survey import Axis, Doubles, Geometry, Indices, Mask, StratalError
from ...survey.wording import counted
from ..scan import Numbers, TraceGrid, TraceTable, named_traces, number_type, trace_blocks
from .coordinates import fit_grid
from .grids import MIN_FILL
from .lattice import lattice_indices
from .numbering import fit_axis, index_on, number_lines, unnumbered

_FIT_TRACES = 10_000  # plenty to fix a grid on the map to a small part of the coordinates' rounding


@dataclass(frozen=True, eq=False)
class Placement:
    """Line axes and the traces on them, with sentences on the traces that are left out.

    `used` has a value for each trace of the file. `sample` is enough to put the grid on the map.
    """

    inlines: Axis
    crosslines: Axis
    traces: TraceTable | TraceGrid
    used: Mask
    sample: TraceTable
    warnings: list[str]

    @property
    def cells(self) -> int:
        return self.inlines.count * self.crosslines.count

    @property
    def bins_used(self) -> int:
        if not isinstance(traces := self.traces, TraceTable):
            return len(traces)
        return len(np.unique(traces.inline_index * self.crosslines.count + traces.crossline_index))

    @property
    def fold(self) -> float:
        return len(self.traces) / max(self.bins_used, 1)


@dataclass(frozen=True, eq=False)
class _TraceLines:
    """Each trace's line numbers, and the axes that they lie on."""

    inlines: Numbers
    crosslines: Numbers
    rows: Axis
    columns: Axis

    @classmethod
    def fit(cls, inlines: Numbers, crosslines: Numbers, usable: Mask) -> "_TraceLines":
        return cls(inlines, crosslines, fit_axis(inlines, usable), fit_axis(crosslines, usable))

    def indices(self, traces: Indices | slice) -> tuple[Indices, Indices]:
        rows = index_on(self.rows, self.inlines[traces])
        return rows, index_on(self.columns, self.crosslines[traces])

    def drop_strays(self, placed: Mask) -> bool:
        """Clear the traces that are off the axes, and say whether there were any."""
        before = np.count_nonzero(placed)
        for part in trace_blocks(len(placed)):
            placed[part] &= np.minimum(*self.indices(part)) >= 0
        return bool(np.count_nonzero(placed) < before)

    def table(self, numbers: Indices, offsets: Doubles | None = None) -> TraceTable:
        offset = np.zeros(len(numbers)) if offsets is None else offsets[numbers]
        return TraceTable(numbers, *self.indices(numbers), offset)

    def name(self, trace: int) -> str:
        return f"inline {self.inlines[trace]:.10g}, crossline {self.crosslines[trace]:.10g}"


def place_traces(
    inlines: Numbers, crosslines: Numbers, offsets: Doubles | None, wanted: Mask
) -> Placement:
    """Bin the `wanted` traces by their line numbers. Only gathers have `offsets`.

    There may be a hundred million, so a stack needs only a few bytes for each.
    """
    placed = wanted & ~unnumbered(inlines, crosslines)
    lines = _TraceLines.fit(inlines, crosslines, placed)
    if lines.drop_strays(placed) and placed.any():  # one axis's stray must not stretch the other
        lines = _TraceLines.fit(inlines, crosslines, placed)
        lines.drop_strays(placed)
    warnings = []
    if len(strays := np.flatnonzero(wanted != placed)):
        first = lines.name(strays[0])
        where = "off the grid" if "nan" in first else f"outside the survey, the first at {first}"
        warnings.append(f"Left out as stray: {named_traces(strays)} {where}.")
    is_absurd = np.count_nonzero(placed) < MIN_FILL * lines.rows.count * lines.columns.count
    traces: TraceTable | TraceGrid
    if offsets is not None or is_absurd:  # an absurd grid is refused before it is allocated
        traces = lines.table(np.flatnonzero(placed), offsets)
    else:
        traces, repeats = _grid_of(lines, placed)
        placed[repeats] = False
        if len(repeats):
            warnings.append(
                f"Left out as duplicate: {named_traces(repeats)} in the same place as an earlier "
                f"trace, the first at {lines.name(repeats[0])}."
            )
    sample = lines.table(_some_of(placed) if lines.rows.count > 1 else np.flatnonzero(placed))
    return Placement(lines.rows, lines.columns, traces, placed, sample, warnings)


def _grid_of(lines: _TraceLines, placed: Mask) -> tuple[TraceGrid, Indices]:
    """The first trace at each place, and the later ones."""
    table = np.full((lines.rows.count, lines.columns.count), -1, number_type(len(placed)))
    repeats = []
    for part in trace_blocks(len(placed)):
        numbers = part.start + np.flatnonzero(placed[part])
        rows, columns = lines.indices(numbers)
        new = np.flatnonzero(table[rows, columns] < 0)[::-1]
        table[rows[new], columns[new]] = numbers[new]
        repeats.append(numbers[table[rows, columns] != numbers])
    return TraceGrid.of(table), np.concatenate(repeats)


def _some_of(placed: Mask) -> Indices:
    count = np.count_nonzero(placed)
    if count <= _FIT_TRACES:
        return np.flatnonzero(placed)
    ranks, gaps = np.random.default_rng(0).integers(0, count, _FIT_TRACES), np.flatnonzero(~placed)
    return ranks + np.searchsorted(gaps - np.arange(len(gaps)), ranks, "right")


def place_by_coordinates(
    points: Doubles, offsets: Doubles | None, wanted: Mask
) -> Placement | None:
    """Bin traces on the grid that their coordinates form, numbering its lines from 1."""
    blank = ~points.any(axis=1)
    known = wanted & ~(blank & (blank.sum() > 1))
    found = lattice_indices(points[known]) if known.any() else None
    if found is None:
        return None
    places = np.full(points.shape, np.nan)
    places[known] = found
    for column in places.T:
        column += 1 - number_lines(column).axis.first
    grid = place_traces(places[:, 0], places[:, 1], offsets, wanted)
    used = grid.bins_used
    is_thin = used < 0.45 * grid.cells and used < 2 * (grid.inlines.count + grid.crosslines.count)
    if is_thin or used < 0.1 * grid.cells or len(grid.traces) < 0.7 * known.sum():
        return None
    return replace(
        grid, inlines=Axis(1, 1, grid.inlines.count), crosslines=Axis(1, 1, grid.crosslines.count)
    )


def require_sensible(
    placement: Placement,
    inlines: Numbers,
    crosslines: Numbers,
    wanted: Mask,
    source: str,
    *,
    is_guess: bool,
) -> None:
    """Refuse a grid that would be nearly empty, or that leaves out too many traces."""
    count, numbered = (
        len(placement.traces),
        np.count_nonzero(np.logical_and(inlines, crosslines) & wanted),
    )
    remedy = "set the line-number bytes, or read the file as a 2-D line"
    if count < MIN_FILL * placement.cells or count < (0.75 if is_guess else 0.3) * numbered:
        cause = "too many traces share a place or lie far from the rest"
        if 0 < count < MIN_FILL * placement.cells:
            cause = f"that is {placement.cells:,} places for {counted(count, 'trace')}"
        raise StratalError(
            f"The line numbers at {source} form no usable grid (inlines {inlines.min():.10g} to "
            f"{inlines.max():.10g}, crosslines {crosslines.min():.10g} to "
            f"{crosslines.max():.10g}): {cause}; {remedy}."
        )


def put_on_map(
    geometry: Geometry, traces: TraceTable, points: Doubles | None
) -> tuple[Geometry, list[str]]:
    """The geometry with a track for one inline and a transform for more, and any warnings.

    `points` are the (x, y) of `traces`, or zero where they are not known.
    """
    if points is None or not points.any():
        return geometry, []
    if geometry.is_line:
        known = points.any(axis=1)
        known = known | (np.count_nonzero(~known) == 1 and np.abs(points).min(axis=1).max() < 1e5)
        index = traces.crossline_index[known]
        used, fold = np.unique(index, return_counts=True)
        means = (np.bincount(index, column)[used] / fold for column in points[known].T)
        everywhere = np.arange(geometry.crosslines.count)
        track = np.column_stack([np.interp(everywhere, used, mean) for mean in means])
        return replace(geometry, track=track), []
    lines = np.column_stack(
        [
            geometry.inlines.value(traces.inline_index),
            geometry.crosslines.value(traces.crossline_index),
        ]
    )
    fit = fit_grid(lines, points, (geometry.inlines.step, geometry.crosslines.step))
    if fit is None or fit.agreement < 0.5:
        return geometry, [
            "The coordinates do not lie on the grid of line numbers, so the survey has no place "
            "on the map; set the coordinate bytes if it should."
        ]
    warnings = []
    if fit.agreement < 0.98:
        warnings.append(
            f"The coordinates of {1 - fit.agreement:.0%} of the traces are over half a bin from "
            f"the grid of line numbers; positions on the map follow the grid."
        )
    return replace(geometry, transform=fit.transform), warnings

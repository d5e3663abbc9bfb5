"""Putting every trace of a file in its bin, and the bins on the map."""

from dataclasses import dataclass, replace

import numpy as np

from ...survey import Axis, Doubles, Geometry, Mask, StratalError
from ..scan import TraceTable, counted, named_traces
from .coordinates import fit_grid
from .grids import MIN_FILL
from .lattice import lattice_indices
from .numbering import number_lines, unnumbered

_FIT_TRACES = 10_000  # plenty to fix a grid on the map to a small part of the coordinates' rounding


@dataclass(frozen=True, eq=False)
class Placement:
    """Line axes and the traces on them, with sentences on the traces that are left out."""

    inlines: Axis
    crosslines: Axis
    traces: TraceTable
    warnings: list[str]

    @property
    def cells(self) -> int:
        return self.inlines.count * self.crosslines.count


def place_traces(
    inlines: Doubles, crosslines: Doubles, offsets: Doubles | None, wanted: Mask
) -> Placement:
    """Bin the `wanted` traces by their line numbers. Only gathers have `offsets`."""
    usable = wanted & ~unnumbered(inlines, crosslines)
    rows, columns = number_lines(inlines, usable), number_lines(crosslines, usable)
    placed = rows.placed & columns.placed
    if placed.any() and (placed != usable).any():  # a stray on one axis must not stretch the other
        rows, columns = number_lines(inlines, placed), number_lines(crosslines, placed)
        placed = rows.placed & columns.placed
    warnings = []
    if len(strays := np.flatnonzero(wanted & ~placed)):
        first = f"inline {inlines[strays[0]]:.10g}, crossline {crosslines[strays[0]]:.10g}"
        where = "off the grid" if "nan" in first else f"outside the survey, the first at {first}"
        warnings.append(f"Left out as stray: {named_traces(strays)} {where}.")
    numbers = np.flatnonzero(placed)
    bins = rows.index[numbers] * columns.axis.count + columns.index[numbers]
    if offsets is None and (np.diff(bins) <= 0).any():
        firsts = np.sort(np.unique(bins, return_index=True)[1])
        if len(repeats := np.delete(numbers, firsts)):
            first = f"inline {inlines[repeats[0]]:.10g}, crossline {crosslines[repeats[0]]:.10g}"
            warnings.append(
                f"Left out as duplicate: {named_traces(repeats)} in the same place as an earlier "
                f"trace, the first at {first}."
            )
        numbers = numbers[firsts]
    offset = np.zeros(len(numbers)) if offsets is None else offsets[numbers]
    traces = TraceTable(numbers, rows.index[numbers], columns.index[numbers], offset)
    return Placement(rows.axis, columns.axis, traces, warnings)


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
    used = len(
        np.unique(grid.traces.inline_index * grid.crosslines.count + grid.traces.crossline_index)
    )
    is_thin = used < 0.45 * grid.cells and used < 2 * (grid.inlines.count + grid.crosslines.count)
    if is_thin or used < 0.1 * grid.cells or len(grid.traces) < 0.7 * known.sum():
        return None
    return replace(
        grid, inlines=Axis(1, 1, grid.inlines.count), crosslines=Axis(1, 1, grid.crosslines.count)
    )


def require_sensible(
    placement: Placement, inlines: Doubles, crosslines: Doubles, source: str, *, is_guess: bool
) -> None:
    """Refuse a grid that would be nearly empty, or that leaves out too many traces."""
    count, numbered = len(placement.traces), np.count_nonzero(inlines * crosslines)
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


def put_on_map(placement: Placement, z: Axis, points: Doubles | None) -> tuple[Geometry, list[str]]:
    """The geometry, with a track for one inline and a transform for more, and any warnings."""
    geometry, traces = Geometry(placement.inlines, placement.crosslines, z), placement.traces
    if len(traces) > _FIT_TRACES and not geometry.is_line:
        traces = traces.part(np.random.default_rng(0).integers(0, len(traces), _FIT_TRACES))
    if points is None or not (points := points[traces.numbers]).any():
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

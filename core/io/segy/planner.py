"""Choosing between a cube, a line and gathers, from a few thousand trace headers."""

from dataclasses import replace

import numpy as np

from ...survey import Doubles, StratalError
from ..import_settings import ImportSettings
from .coordinates import is_path
from .grids import PRESETS, Probe, ProbedGrid, candidate_grids, line_fields
from .headers import (
    CROSSLINE,
    HEADER_BYTES,
    INLINE,
    OFFSET,
    RECEIVER,
    SOURCE,
    Field,
    X,
    Y,
    fields_at,
    overlap,
)
from .line_gathers import gather_key, is_plainly_a_line, overrules_gathers
from .line_plan import gathers_by_place, line_plan, numbers_a_line
from .numbering import number_lines
from .plan import Plan, holds_gathers

_STANDARD = INLINE, CROSSLINE
_FINALISTS = 12  # grids that are tried against the coordinates
_MOST_COPIES = 2.5  # more traces to a bin than this are gathers, and not duplicates


def make_plan(probe: Probe, settings: ImportSettings) -> Plan:
    """Follow the settings where they speak, and the evidence in the headers elsewhere."""
    stated = None if np.ptp(probe.headers.values(OFFSET)) else probe.stated.get("offset")
    offset = _given(probe, settings.offset_byte or stated, settings.offset_format) or OFFSET
    offsets = probe.headers.values(offset) * (settings.offset_byte != 0)
    inline = _given(probe, settings.inline_byte, settings.inline_format)
    crossline = _given(probe, settings.crossline_byte, settings.crossline_format)
    kind = settings.kind
    if inline and crossline:
        plan = _plan_for(ProbedGrid.of(probe, (inline, crossline)), offset, offsets, kind)
        return replace(plan, is_certain=True)
    if kind == "2d" or 0 in (settings.inline_byte, settings.crossline_byte):
        return line_plan(probe, settings, offset, offsets, inline, crossline)
    if not (inline or crossline) and _is_plainly_standard(
        standard := ProbedGrid.of(probe, _STANDARD)
    ):
        return _plan_for(standard, offset, offsets, kind)
    key = None if kind == "3d" or inline or crossline else gather_key(probe, offsets)
    if key and "inline" not in probe.stated and is_plainly_a_line(probe, key):
        return line_plan(probe, settings, offset, offsets, None, None)
    grids = _matching(candidate_grids(probe), inline, crossline)
    if key:
        classes = ([grid for grid in grids if grid.is_stacked == each] for each in (True, False))
        finalists = [grid for each in classes for grid in each[:_FINALISTS]]
        grids = [grid for grid in finalists if overrules_gathers(grid, key, offsets)]
    if grid := _choose_grid(probe, grids, offset, offsets, kind):
        plan = _plan_for(grid, offset, offsets, kind)
        if inline or crossline or grid.is_expected:
            return plan
        may_be_grid = bool(probe.coordinates) and _is_weaker_than_coordinates(grid)
        return replace(
            plan, warning=plan.warning or _choice_warning(grid, grids), may_be_grid=may_be_grid
        )
    return line_plan(probe, settings, offset, offsets, inline, crossline)


def _is_plainly_standard(grid: ProbedGrid) -> bool:
    """Whether the usual fields are so clearly right that no others need be tried."""
    is_contested = "inline" in grid.probe.stated and not grid.is_stated
    is_coarse = max(grid.inlines.axis.step, grid.crosslines.axis.step) > 100
    if is_contested or is_coarse or grid.placed.mean() < 0.9 or not grid.is_area:
        return False
    return grid.on_map[1].skew < 0.02 if grid.on_map else not grid.probe.coordinates


def _is_weaker_than_coordinates(grid: ProbedGrid) -> bool:
    """Whether coordinates fail to confirm the bins, or tell apart stacked traces that share one."""
    if grid.on_map is None:
        return True
    places = len(np.unique(grid.on_map[0].points[grid.placed] @ [1, 1j]))
    return grid.is_stacked and places > 1.02 * len(grid.bins) / grid.fold


def _given(probe: Probe, byte: int | None, form: str | None) -> Field | None:
    """The user's byte, in the format in which its values look most like line numbers."""
    if not byte or byte >= HEADER_BYTES:
        return None

    def oddness(field: Field) -> tuple[bool, bool, bool]:
        numbering = number_lines(probe.headers.values(field))
        axis = numbering.axis
        is_sparse = axis.count > 5 * probe.total or axis.step % 256 == 0
        if numbering.placed.mean() < 0.7:
            return True, True, True
        return is_sparse, max(-axis.first, axis.last) > 1e7, axis.count == 1

    fields = fields_at(byte, form)
    if (
        len(fields) > 2
        and oddness(Field(byte + 2, "int16"))[0]
        and probe.headers.values(Field(byte + 2, "int16")).any()
    ):
        del fields[1]  # the top half of a large number is not a line number
    return min(fields, key=oddness)


def _matching(
    grids: list[ProbedGrid], inline: Field | None, crossline: Field | None
) -> list[ProbedGrid]:
    """The grids that use the one field that the user gave, in the role given."""
    if not (given := inline or crossline):
        return grids
    found = []
    for grid in grids:
        if given.byte in grid.bytes:
            other = grid.fields[1 - grid.bytes.index(given.byte)]
            found.append(ProbedGrid.of(grid.probe, (given, other) if inline else (other, given)))
    return found


def _choose_grid(
    probe: Probe, grids: list[ProbedGrid], offset: Field, offsets: Doubles, kind: str | None
) -> ProbedGrid | None:
    stacked = _best([grid for grid in grids if grid.is_stacked and kind != "gathers"])
    repeated = [grid for grid in grids if not grid.is_stacked and _can_bin(grid, offset, offsets)]
    gathered = _best(repeated)
    confirmed = [grid for grid in (stacked, gathered) if grid and (grid.on_map or grid.is_expected)]
    if confirmed:
        return max(confirmed, key=lambda grid: grid.score + 2 * grid.is_stacked * bool(grid.on_map))
    if kind == "3d":
        return stacked or gathered
    if any(each.is_expected and is_path(each.points) for each in probe.coordinates):
        return None
    if numbers_a_line(probe, CROSSLINE) or numbers_a_line(probe, INLINE):
        return None
    if gathered and gathered.fill > 0.4 and holds_gathers(gathered.bins, offsets[gathered.placed]):
        return gathered
    if stacked is None or gather_key(probe, offsets) or gathers_by_place(probe, offsets):
        return None
    skips_lines = len(probe.headers) == probe.total and any(
        each.lines_used < 0.75 * each.axis.count for each in (stacked.inlines, stacked.crosslines)
    )
    return stacked if stacked.fill > 0.4 and stacked.fold < 1.15 and not skips_lines else None


def _best(grids: list[ProbedGrid]) -> ProbedGrid | None:
    return max(grids[:_FINALISTS], key=lambda grid: grid.score, default=None)


def _can_bin(grid: ProbedGrid, offset: Field, offsets: Doubles) -> bool:
    """Whether several traces to a bin can be explained."""
    if grid.is_expected:
        return True
    if any(abs(field.byte - offset.byte) < 4 for field in grid.fields):
        return False
    return not np.ptp(offsets) or holds_gathers(grid.bins, offsets[grid.placed])


def _plan_for(grid: ProbedGrid, offset: Field, offsets: Doubles, kind: str | None) -> Plan:
    coordinates = grid.on_map[0].fields if grid.on_map else None
    is_certain = grid.is_expected and coordinates is not None
    offsets = offsets[grid.placed]
    has_offsets = len(np.unique(grid.bins + 1j * offsets)) >= 1.4 * max(
        len(np.unique(grid.bins)), 1
    )
    are_adjacent = np.count_nonzero(np.diff(grid.bins) == 0) > 0.6 * len(grid.bins)
    has_fold = grid.fold > _MOST_COPIES and grid.is_area
    if kind == "gathers" or (kind is None and (has_offsets or are_adjacent or has_fold)):
        warning = ""
        if not has_offsets and offset == OFFSET and not grid.is_stacked:
            offset, warning = _find_offset(grid)
        return Plan(
            "gathers", *grid.fields, offset, coordinates, warning=warning, is_certain=is_certain
        )
    if kind == "2d" and min(grid.shape) > 1:
        raise StratalError(
            f"Bytes {grid.bytes[0]} and {grid.bytes[1]} both change from trace to trace, which "
            f"they cannot on a 2-D line; give only the crossline byte, or read the file as 3-D."
        )
    kind = kind or ("3d" if min(grid.shape) > 1 else "2d")
    return Plan(kind, *grid.fields, None, coordinates, is_certain=is_certain)


def _find_offset(grid: ProbedGrid) -> tuple[Field, str]:
    """The field with the widest range among those that tell a bin's traces apart, and a sentence.

    A field that only counts a bin's traces, or is part of a coordinate, holds no offsets.
    """
    ranges = {
        field: numbering.axis.last - numbering.axis.first
        for field, numbering in line_fields(grid.probe).items()
        if holds_gathers(grid.bins, numbering.axis.value(numbering.index)[grid.placed])
        and numbering.axis.last < 1e5
        and numbering.axis.last - numbering.axis.first > 2 * numbering.lines_used
        and not overlap([field], (*SOURCE, *RECEIVER, X, Y))
    }
    if not ranges:
        return OFFSET, "Traces share bins, but no header holds their offsets; set the offset byte."
    field = max(ranges, key=ranges.__getitem__)
    return field, (
        f"Traces share bins but not by the usual offset field; offsets are taken from byte "
        f"{field.byte}, so set the offset byte if that is wrong."
    )


def _choice_warning(grid: ProbedGrid, grids: list[ProbedGrid]) -> str:
    """A sentence if the choice of fields could well be wrong."""
    taken = f"Inlines are taken from byte {grid.bytes[0]} and crosslines from {grid.bytes[1]}"
    remedy = "set the line-number bytes if that is wrong."
    if not grid.on_map:
        return f"{taken}, with no coordinates to confirm it; {remedy}"
    for rival in grids[:_FINALISTS]:
        differs = not np.array_equal(rival.lines[grid.placed], grid.lines[grid.placed])
        if differs and rival.score > grid.score - 0.25:
            return f"{taken}, but bytes {rival.bytes[0]} and {rival.bytes[1]} also fit; {remedy}"
    moves = [np.count_nonzero(np.diff(each.index)) for each in (grid.inlines, grid.crosslines)]
    if moves[0] > 2 * moves[1] and grid.bytes not in PRESETS:
        return f"{taken}, but they may be the other way round; {remedy}"
    return ""

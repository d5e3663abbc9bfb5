"""Plans for files in which no two header fields form a grid: lines, and gathers along a line."""

import numpy as np

from ...survey import Doubles, StratalError
from ..import_settings import ImportSettings
from .coordinates import is_path
from .grids import Probe
from .headers import CDP, CROSSLINE, INLINE, Field
from .line_gathers import KEYS, gather_key
from .numbering import number_lines, number_places
from .plan import Plan, holds_gathers

_FEW_TRACES = 4  # too few to call their numbers a grid, absurd or not


def line_plan(
    probe: Probe,
    settings: ImportSettings,
    offset: Field,
    offsets: Doubles,
    inline: Field | None,
    crossline: Field | None,
) -> Plan:
    """A plan for a file in which no two fields form a grid."""
    kind, free = settings.kind, settings.crossline_byte is None
    key = gather_key(probe, offsets) if free and kind in (None, "gathers") else None
    if free and not key and kind in (None, "gathers") and gathers_by_place(probe, offsets):
        return Plan("gathers", offset=offset, may_be_grid=True)
    if kind is None and crossline:
        bins = number_lines(probe.headers.values(crossline)).index
        kind = "gathers" if holds_gathers(bins, offsets) else "2d"
    elif kind is None:
        kind = "gathers" if key or _is_one_gather(probe, offsets) else "2d"
    if free and kind == "gathers":
        crossline = key or _constant(probe, CROSSLINE) or _constant(probe, CDP)
    elif free:
        crossline = line_key(probe) or (_constant(probe, CROSSLINE) if probe.total == 1 else None)
    if crossline == INLINE and settings.inline_byte is None and _constant(probe, CROSSLINE, 0):
        inline, crossline = (INLINE, CROSSLINE) if kind == "gathers" else (CROSSLINE, INLINE)
    elif settings.inline_byte is None and crossline == CROSSLINE:
        inline = _constant(probe, INLINE, 0)
    offset_field = offset if kind == "gathers" else None
    may_be_grid = settings.kind != "2d" and not settings.crossline_byte
    return Plan(kind, inline, crossline, offset_field, may_be_grid=may_be_grid)


def numbers_a_line(probe: Probe, field: Field) -> bool:
    """Whether nearly every trace has its own number, with few numbers missing."""
    numbering = number_lines(probe.headers.values(field))
    is_dense = 0.85 * probe.total <= numbering.axis.count <= 3 * probe.total
    is_dense &= numbering.axis.step <= 100
    return is_dense and numbering.lines_used > max(0.85 * len(probe.headers), 1)


def line_key(probe: Probe) -> Field | None:
    """The field that numbers the traces along a line."""
    return next((field for field in KEYS if numbers_a_line(probe, field)), None)


def gathers_by_place(probe: Probe, offsets: Doubles) -> bool:
    """Whether coordinates, with no numbers beside them, tell several gathers apart."""
    places = [number_places(each.points) for each in probe.coordinates if each.is_expected]
    repeats = any(np.ptp(each) and holds_gathers(each, offsets) for each in places)
    is_one_bin = _constant(probe, CROSSLINE) or _constant(probe, CDP)  # its midpoints may scatter
    return repeats and not is_one_bin and not line_key(probe)


def _constant(probe: Probe, field: Field, least: int = 1) -> Field | None:
    """`field`, if it holds one line number from `least` up."""
    numbering = number_lines(probe.headers.values(field))
    is_constant = numbering.axis.count == 1 and numbering.placed.mean() > 0.8
    return field if is_constant and least <= abs(numbering.axis.first) < 1e7 else None


def _is_one_gather(probe: Probe, offsets: Doubles) -> bool:
    is_spread = len(np.unique(offsets)) > max(0.4 * len(offsets), 1)
    is_small = np.median(np.abs(offsets)) < 1e5 and probe.total < 50_000
    return is_spread and is_small and not line_key(probe)


def line_warning(plan: Plan, probe: Probe, settings: ImportSettings) -> str:
    """A sentence if a file read as a line may be a cube; an error if it cannot be a line."""
    remedy = "set the line-number bytes, or read the file as a 2-D line"
    if settings.kind == "3d" and not (plan.inline and plan.crossline):
        raise StratalError(f"Neither line numbers nor coordinates form a 3-D grid; {remedy}.")
    points = [each.points for each in probe.coordinates if each.fields == plan.coordinates]
    is_told = settings.kind or settings.crossline_byte
    if is_told or plan.offset or plan.inline or probe.total == 1 or any(map(is_path, points)):
        return ""
    lines = np.column_stack([probe.headers.values(field) for field in (INLINE, CROSSLINE)])
    is_walk = is_path(lines) and np.median(np.abs(np.diff(lines, axis=0))) <= 10
    is_scattered = np.ptp(lines, axis=0).all() and not is_walk and settings.crossline_byte is None
    if is_scattered and plan.crossline != CDP and probe.total > _FEW_TRACES:
        (first, left), (last, right) = lines.min(axis=0), lines.max(axis=0)
        raise StratalError(
            f"The headers imply an absurd grid, with inlines {first:.10g} to {last:.10g} and "
            f"crosslines {left:.10g} to {right:.10g} for {probe.total:,} traces; {remedy}."
        )
    wanders = any(len(np.unique(each, axis=0)) > 0.5 * len(each) > 2 for each in points)
    if plan.crossline and not is_scattered and not wanders:
        return ""
    order = f"by the number at byte {plan.crossline.byte}" if plan.crossline else "in file order"
    return (
        f"Neither line numbers nor coordinates form a grid, so the traces are read {order} as a "
        f"2-D line; set the line-number bytes if this is a cube."
    )

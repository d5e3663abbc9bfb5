"""Which pairs of header fields could be inline and crossline numbers, and how likely each is."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from ...survey import Axis, Doubles, Indices, Mask
from .coordinates import USUAL_BYTES, Coordinates, GridFit, best_fit
from .headers import (
    CDP,
    CROSSLINE,
    HEADER_BYTES,
    INLINE,
    OFFSET,
    RECEIVER,
    SOURCE,
    STANDARD_FIELDS,
    Field,
    Headers,
    Pair,
    overlap,
)
from .numbering import Numbering, number_lines, unnumbered

PRESETS = (189, 193), (5, 21), (9, 21), (9, 13), (17, 25), (221, 225), (181, 185)
MIN_FILL = 0.02
_MAX_FIELDS = 30
_STANDARD = frozenset(STANDARD_FIELDS.values())
_OFTEN_FILLED = [Field(byte, "int16") for byte in (29, 35, 71, 89, 109, 115, 117, 215)]


@dataclass(frozen=True, eq=False)
class Probe:
    """Headers from all over a file of `total` traces, and what they hold besides line numbers."""

    headers: Headers
    total: int
    coordinates: list[Coordinates]
    stated: dict[str, int]

    @cached_property
    def has_true_offsets(self) -> bool:
        """Whether the offsets vary with the distance from source to receiver, as before a stack."""
        x, y = (
            self.headers.values(a) - self.headers.values(b)
            for a, b in zip(SOURCE, RECEIVER, strict=True)
        )
        distances, offsets = np.hypot(x, y), np.abs(self.headers.values(OFFSET))
        varies = np.ptp(distances) and np.ptp(offsets)
        return bool(varies and np.corrcoef(distances, offsets)[0, 1] > 0.9)


@dataclass(frozen=True, eq=False)
class ProbedGrid:
    """The probed traces, binned by two fields."""

    probe: Probe
    fields: Pair
    inlines: Numbering
    crosslines: Numbering

    @classmethod
    def of(cls, probe: Probe, fields: Pair) -> "ProbedGrid":
        inlines, crosslines = map(probe.headers.values, fields)
        usable = ~unnumbered(inlines, crosslines)
        return cls(probe, fields, number_lines(inlines, usable), number_lines(crosslines, usable))

    @cached_property
    def placed(self) -> Mask:
        return self.inlines.placed & self.crosslines.placed

    @cached_property
    def bins(self) -> Indices:
        """One number for each placed trace's bin."""
        rows = self.placed
        return self.inlines.index[rows] * self.crosslines.axis.count + self.crosslines.index[rows]

    @cached_property
    def fold(self) -> float:
        return len(self.bins) / max(len(np.unique(self.bins)), 1)

    @property
    def shape(self) -> tuple[int, int]:
        return self.inlines.axis.count, self.crosslines.axis.count

    @property
    def traces_per_cell(self) -> float:
        """Over the whole file."""
        return self.probe.total * float(self.placed.mean()) / (self.shape[0] * self.shape[1])

    @property
    def fill(self) -> float:
        return min(self.traces_per_cell / max(self.fold, 1), 1)

    @property
    def is_stacked(self) -> bool:
        """Whether there is one trace to a bin, allowing for some duplicates."""
        return self.fold < 1.4 and self.traces_per_cell < 1.6

    @property
    def is_area(self) -> bool:
        """Whether the bins cover an area, unlike those along a diagonal or crooked line."""
        used = self.fill * self.shape[0] * self.shape[1]
        is_thin = self.fill < 0.45 and used < 1.5 * (
            self.inlines.lines_used + self.crosslines.lines_used
        )
        is_redundant = used < 1.3 * max(self.inlines.lines_used, self.crosslines.lines_used)
        return not is_redundant and min(self.shape) > 1 and self.fill >= MIN_FILL and not is_thin

    @property
    def bytes(self) -> tuple[int, int]:
        return self.fields[0].byte, self.fields[1].byte

    @property
    def is_stated(self) -> bool:
        return self.bytes == (self.probe.stated.get("inline"), self.probe.stated.get("crossline"))

    @property
    def is_expected(self) -> bool:
        return self.is_stated or self.fields == (INLINE, CROSSLINE)

    @property
    def has_other_meaning(self) -> bool:
        """Whether either field holds coordinates, or is given to something else by the standard."""
        # From byte 29 to 180 the standard has codes, lengths and times.
        is_measured = any(field.span.stop >= 29 and field.byte <= 180 for field in self.fields)
        return not self.is_stated and (is_measured or self.overlaps_coordinates)

    @property
    def overlaps_coordinates(self) -> bool:
        """Whether either field is part of plausible coordinates in a usual place."""
        usual = (each for each in self.probe.coordinates if each.is_expected and each.is_large)
        return any(overlap(self.fields, each.fields) for each in usual)

    @property
    def lines(self) -> Doubles:
        return np.column_stack(
            [each.axis.value(each.index) for each in (self.inlines, self.crosslines)]
        )

    @cached_property
    def on_map(self) -> tuple[Coordinates, GridFit] | None:
        """The coordinates that bear this grid out, if any do."""
        steps = self.inlines.axis.step, self.crosslines.axis.step
        others = [each for each in self.probe.coordinates if not overlap(each.fields, self.fields)]
        return best_fit(others, self.lines, self.placed, steps)

    @cached_property
    def merit(self) -> float:
        """How much the fields look like line numbers, before coordinates are consulted."""
        first, second = self.fields
        axes = self.inlines.axis, self.crosslines.axis
        merit = self.fill + 3 * float(self.placed.mean())
        merit += 3 * self.is_stated + 1.5 * self.is_expected + 0.3 * (self.bytes in PRESETS)
        merit += 0.3 * (first.form == second.form) + 0.2 * (first.span.stop == second.span.start)
        for field, axis in zip(self.fields, axes, strict=True):
            merit += _field_merit(field) - 0.03 * np.log2(axis.step)
            merit -= 0.6 * (max(-axis.first, axis.last) > 65535 and _may_straddle(field))
            merit -= 1.5 * _is_like_coordinate(axis)
            merit -= 0.4 * (axis.first in (0, 1) and axis.step == 1)  # counters start there
        return float(merit)

    @property
    def score(self) -> float:
        return self.merit + (0 if self.on_map is None else 3 - min(4 * self.on_map[1].skew, 1.5))


def _field_merit(field: Field) -> float:
    if field.form == "int16":
        return 0.1 * (field in _STANDARD)
    return 0.15 if field.byte % 4 == 1 else 0


def _may_straddle(field: Field) -> bool:
    """Whether a field is likely to take in a neighbour's bytes as its top half."""
    return field.byte % 4 != 1 or overlap([field], _OFTEN_FILLED)


def line_fields(probe: Probe) -> dict[Field, Numbering]:
    """Fields that step through whole numbers, each shared by several traces."""
    found = {}
    raw = probe.headers.raw
    varies = (raw != raw[0]).any(axis=0)
    for field in _all_fields():
        if not varies[field.span].any():
            continue
        values = probe.headers.values(field)
        if len(np.unique(values)) > 0.75 * probe.total:
            continue
        numbering = number_lines(values, values != 0 if _is_padding(values) else None)
        axis = numbering.axis
        is_shifted = axis.step % 256 == 0  # a neighbouring field's bytes, read too high
        if 1 < axis.count <= 5 * probe.total and numbering.placed.mean() > 0.5 and not is_shifted:
            found[field] = numbering
    return found


def _is_padding(values: Doubles) -> bool:
    """Whether zeros stand apart from the other values."""
    others = np.abs(values[values != 0])
    if not len(others) or others.max() >= 2**31:
        return len(others) > 0
    step = np.gcd.reduce((others - others[0]).astype(np.int64))
    return bool(others.min() > max(np.ptp(others), 20) or (step > 1 and others[0] % step))


def _all_fields() -> Iterator[Field]:
    for form, step in (("int32", 2), ("int16", 2), ("ieee", 4), ("ibm", 4)):
        for byte in range(1, HEADER_BYTES, step):
            if Field(byte, form).span.stop <= HEADER_BYTES:
                yield Field(byte, form)


def candidate_grids(probe: Probe) -> list[ProbedGrid]:
    """Every pair of fields that covers an area, by falling merit."""
    numberings = line_fields(probe)
    known = {byte for pair in PRESETS for byte in pair} | set(probe.stated.values())
    ranked = sorted(numberings, key=lambda field: (field.byte not in known, -_field_merit(field)))
    fields = _without_copies(ranked, numberings)[:_MAX_FIELDS]
    zeros = {field: probe.headers.values(field) == 0 for field in fields}
    grids = []
    for pair in combinations(fields, 2):
        pair = _inline_first(pair, probe.stated)
        grid = ProbedGrid(probe, pair, numberings[pair[0]], numberings[pair[1]])
        if (zeros[pair[0]] & zeros[pair[1]]).any():
            grid = ProbedGrid.of(probe, pair)
        is_possible = grid.traces_per_cell >= MIN_FILL and not overlap(pair[:1], pair[1:])
        if is_possible and grid.is_area and not _are_coordinates(grid):
            grids.append(grid)
    return sorted(grids, key=lambda grid: -grid.merit)


def _without_copies(fields: list[Field], numberings: dict[Field, Numbering]) -> list[Field]:
    """Drop a field that reads the same numbers from the same bytes as a likelier one."""
    kept: dict[tuple[object, ...], Field] = {}
    for field in fields:
        axis, index = numberings[field].axis, numberings[field].index
        is_aligned = field.form == "int32" and field.byte % 4 == 1
        half_of = (field.byte - 1) // 4 if is_aligned or field.form == "int16" else field
        kept.setdefault((half_of, axis, index.tobytes()), field)
    return list(kept.values())


def _inline_first(pair: Pair, stated: dict[str, int]) -> Pair:
    """Nothing in the numbers tells the two apart, so this goes by the text and by custom."""
    low, high = sorted(pair)
    reverse = high.byte, low.byte
    if (low.byte, high.byte) == (stated.get("inline"), stated.get("crossline")):
        return low, high
    if reverse == (stated.get("inline"), stated.get("crossline")) or reverse in PRESETS:
        return high, low
    is_cdp_first = low == CDP and high.span.start != low.span.stop
    return (high, low) if is_cdp_first else (low, high)


def _is_like_coordinate(axis: Axis) -> bool:
    return axis.step >= 5 and max(abs(axis.first), abs(axis.last)) >= 1e5


def _are_coordinates(grid: ProbedGrid) -> bool:
    """X and Y of a survey that runs due north also form a grid, with long steps."""
    axes = grid.inlines.axis, grid.crosslines.axis
    large = list(map(_is_like_coordinate, axes))
    in_usual_place = any(byte in pair for pair in USUAL_BYTES for byte in grid.bytes)
    coarse = max(axis.step for axis in axes) >= 5
    is_suspect = any(large) or (in_usual_place and coarse) or grid.overlaps_coordinates
    return is_suspect and not grid.on_map and (all(large) or not grid.is_expected)

"""Putting a file's traces in bins: fields are chosen from a few headers, then read from all."""

from dataclasses import dataclass, replace

import numpy as np

from ...survey import Doubles, Indices, Mask, Progress, StratalError
from ..import_settings import ImportSettings
from ..scan import Numbers, marked_traces
from .coordinates import bin_centres, coordinate_candidates, is_path
from .grids import Probe
from .headers import (
    CDP,
    COORDINATE_UNIT,
    CROSSLINE,
    DELAY,
    DUMMY,
    INLINE,
    SAMPLE_COUNT,
    SEQUENCE_IN_FILE,
    SHOT,
    TRACE_KIND,
    WEIGHTING,
    Field,
    Headers,
    Pair,
    overlap,
)
from .line_plan import line_warning
from .map_points import (
    FIRST_STEPS,
    Columns,
    MapPoints,
    map_fields,
    map_points,
    raw_points,
    with_midpoints,
)
from .numbering import number_places
from .placement import Placement, place_by_coordinates, place_traces, require_sensible
from .plan import Plan, holds_gathers
from .planner import make_plan
from .presumed import presume_placement
from .several_lines import LineFinder, gathers_warning
from .text import is_from_stratal, stated_bytes
from .trace_codes import auxiliary
from .traces import TraceFile, probe_traces

_MANY_TRACES = 100_000  # beyond this, coordinates are read only where the map needs them
_SU_FLOATS = [Field(byte, "ieee") for byte in range(181, 205, 4)]
_SU_COUNTS = Field(205), Field(209)


@dataclass(frozen=True, eq=False)
class Binned:
    """The fields that place the traces, and where those lie.

    `probed` is a few thousand headers, blank in those fields. `columns` has the delay, sample
    count, trace code and weighting of each trace. `on_map` has the points of `placement.sample`.
    `line` is the one that was taken, from 1, if the file holds several.
    """

    plan: Plan
    placement: Placement
    probed: Headers
    columns: Columns
    on_map: MapPoints | None
    warnings: list[str]
    line: int | None = None


def bin_traces(
    file: TraceFile, text: str, settings: ImportSettings, progress: Progress, *, presume: bool
) -> Binned:
    """With `presume`, the probed headers speak for all, and only a full, sorted cube is taken."""
    # What is given with a line's number describes that line, and not the file.
    of_file = replace(settings, kind=None, inline_byte=None) if settings.line else settings
    search = _PlanSearch(file, text, of_file, range(file.count))
    if presume:
        return search.presumed()
    search.read(progress)
    if not settings.line and (binned := search.by_coordinates()):
        return binned
    lines = [search.span] if settings.line == 0 else search.lines()
    if len(lines) == 1 and not settings.line:
        return search.by_numbers()
    if (line := settings.line or 1) > len(lines):
        raise StratalError(f"{file.path.name} has no line {line}; choose 1 to {len(lines)}.")
    search = _PlanSearch(file, text, settings, lines[line - 1])
    search.read(progress.part(1, 1))
    binned = search.by_numbers()
    if not settings.line:
        spans = ", ".join(f"{each.start + 1}-{each.stop}" for each in lines[:5])
        binned.warnings.insert(
            0,
            f"The file holds {len(lines):,} separate lines (traces {spans}"
            f"{' and more' * (len(lines) > 5)}), and only the first is read; set the line to read "
            f"another, or to 0 if they are one.",
        )
    return replace(binned, line=line)


class _PlanSearch:
    """Plans for the traces in `span`. Call `read` before asking for bins or lines."""

    def __init__(self, file: TraceFile, text: str, settings: ImportSettings, span: range) -> None:
        self._file, self._text, self._settings, self.span = file, text, settings, span
        self._numbers = span.start + probe_traces(len(span), 64, 64)
        self._probed = probed = file.headers(self._numbers)
        seismic = ~auxiliary(probed.narrow(TRACE_KIND))
        headers = Headers(probed.raw[seismic], probed.byte_order)
        headers = _without_su_fields(headers, settings) if file.is_su else headers
        stated, total = stated_bytes(text), round(len(span) * float(seismic.mean()))
        coordinates = coordinate_candidates(headers, settings, stated)
        self._probe = Probe(headers, total, coordinates, stated)
        self._plan = plan = make_plan(self._probe, settings)
        self._pairs = [plan.coordinates] if plan.coordinates else self._unconfirmed_coordinates()
        if not self._pairs:  # nonsense is refused before the whole file is read
            line_warning(plan, self._probe, settings)
        is_settled = plan.coordinates and plan.inline and plan.crossline and not plan.may_be_grid
        self._is_sampled = bool(is_settled) and file.count > _MANY_TRACES
        self._columns: Columns = {}
        self._wanted: Mask = np.empty(0, bool)
        self._warnings: list[str] = []

    def presumed(self) -> Binned:
        self._is_sampled = False
        self._columns = {field: self._probed.narrow(field) for field in self._fields()}
        placement = presume_placement(self._plan, self._probed, self._numbers, self._file.count)
        return self._binned(self._plan, placement)

    def read(self, progress: Progress) -> None:
        """Read the fields of every trace, and leave out those that are not the survey's."""
        columns = self._file.columns(self._fields(), progress)
        if not self._is_sampled:
            columns = with_midpoints(columns, self._plan, self._pairs)
        self._columns, self._wanted = columns, np.zeros(self._file.count, bool)
        self._wanted[self.span.start : self.span.stop] = True
        if overlap([TRACE_KIND], self._plan.fields):
            return
        kinds = columns[TRACE_KIND]
        if is_from_stratal(self._text) and (kinds != DUMMY).any():  # they fill a grid for others
            self._wanted &= kinds != DUMMY
        if (others := auxiliary(kinds) & self._wanted).any():
            self._warnings.append(f"Left out as auxiliary, by byte 29: {marked_traces(others)}.")
            self._wanted &= ~others

    def by_coordinates(self) -> Binned | None:
        """On the grid that the coordinates form, if the line numbers give way to it."""
        plan, offsets = self._plan, self._offsets()
        for pair in self._pairs if plan.may_be_grid else []:
            points = self._map_points(pair, self._columns, []).points
            if plan.crossline and self._follows_numbers(points):
                continue
            if not (grid := place_by_coordinates(points, offsets, self._wanted)):
                continue
            if plan.crossline and offsets is not None and grid.fold < 1.4:
                continue  # the midpoints of a feathered streamer
            warning = (
                f"No line numbers are usable, so the grid is built from the coordinates at bytes "
                f"{pair[0].byte} and {pair[1].byte} and its lines are numbered from 1."
            )
            kind = "gathers" if plan.offset else "3d"
            return self._binned(Plan(kind, None, None, plan.offset, pair, warning=warning), grid)
        return None

    def by_numbers(self) -> Binned:
        plan = replace(self._plan, coordinates=self._coordinates())
        warning = plan.warning or line_warning(plan, self._probe, self._settings)
        plan, wanted, offsets = replace(plan, warning=warning), self._wanted, self._offsets()
        inlines = self._columns[plan.inline] if plan.inline else np.ones(len(wanted))
        if plan.crossline:
            crosslines = self._columns[plan.crossline]
        elif offsets is None:
            crosslines = np.cumsum(wanted, dtype=np.float64)
        else:
            plan, crosslines = self._number_gathers(plan, offsets)
        placement = place_traces(inlines, crosslines, offsets, wanted)
        used = " and ".join(f"byte {each.byte}" for each in (plan.inline, plan.crossline) if each)
        require_sensible(placement, inlines, crosslines, wanted, used, is_guess=bool(plan.warning))
        return self._binned(plan, placement)

    def lines(self) -> list[range]:
        """The traces of each 2-D line; all as one, for a cube or a single line."""
        plan, columns, pair = self._plan, self._columns, self._coordinates()
        is_cube = self._is_cube
        if is_cube and (plan.is_certain or self._is_sampled or not pair):
            return [self.span]
        rows = np.flatnonzero(self._wanted)
        keys = [columns[each][rows] for each in self._line_numbers() if np.ptp(columns[each])]
        offsets = self._offsets()
        if not len(rows) or not (keys or offsets is None):
            return [self.span]
        finder = LineFinder(
            (keys[0] if keys else rows).astype(np.float64),
            self._map_points(pair, columns, []).points[rows] if pair else None,
            None if offsets is None else offsets[rows],
        )
        if is_cube and plan.inline:
            starts = finder.among_inlines(columns[plan.inline][rows])
        else:
            by_line = finder.by_label(columns[SEQUENCE_IN_FILE][rows], is_line_number=True)
            by_inline, by_shots = (
                finder.by_label(columns[INLINE][rows]),
                finder.by_shots(columns[SHOT][rows]),
            )
            starts = max(by_line, by_inline, finder.by_breaks(), by_shots, key=len)
        edges = [0, *rows[starts[1:]].tolist(), self._file.count]
        return list(map(range, edges[:-1], edges[1:]))

    @property
    def _is_cube(self) -> bool:
        inline = self._plan.inline
        return bool(inline and np.ptp(self._probe.headers.values(inline)))

    def _line_numbers(self) -> list[Field]:
        """The fields that may number the traces along a line, likeliest first."""
        return [self._plan.crossline] if self._plan.crossline else [CDP, CROSSLINE]

    def _fields(self) -> list[Field]:
        plan = self._plan
        fields = [plan.inline, plan.crossline, plan.offset, DELAY, SAMPLE_COUNT]
        fields += [TRACE_KIND, WEIGHTING]
        fields += [] if self._is_cube else [SEQUENCE_IN_FILE, SHOT, INLINE, *self._line_numbers()]
        fields += [] if self._is_sampled else map_fields(plan, self._pairs)
        return [field for field in fields if field]

    def _offsets(self) -> Doubles | None:
        return self._columns[self._plan.offset].astype(np.float64) if self._plan.offset else None

    def _unconfirmed_coordinates(self) -> list[Pair]:
        """Coordinates worth scanning when no grid of line numbers vouches for any."""
        plan = self._plan
        free = [c for c in self._probe.coordinates if c.fields != (plan.inline, plan.crossline)]
        free = [each for each in free if each.is_expected or (plan.may_be_grid and each.is_large)]
        # In gathers it is the stations that walk along the line, and not the bins.
        free.sort(
            key=lambda each: (not each.is_expected, not (plan.offset or is_path(each.points)))
        )
        return list(dict.fromkeys(each.fields for each in free))[:6]

    def _coordinates(self) -> Pair | None:
        """Those that the grid confirms, or else any in a usual place, or that follow a line."""
        for pair in [] if self._plan.coordinates else self._pairs:
            each = next(each for each in self._probe.coordinates if each.fields == pair)
            if not overlap(pair, self._plan.fields) and (each.is_expected or is_path(each.points)):
                return pair
        return self._plan.coordinates

    def _follows_numbers(self, points: Doubles) -> bool:
        """Whether the traces, or the gathers that their numbers make, lie along a line."""
        offsets = self._offsets()
        if offsets is None or not self._plan.crossline:
            return is_path(points)
        rows = self._wanted & points.any(axis=1)
        if not rows.any():
            return True
        bins = np.unique(self._columns[self._plan.crossline][rows], return_inverse=True)[1]
        some = np.abs(bins - np.median(bins)) < 200  # sorting every trace's offset is slow
        return holds_gathers(bins[some], offsets[rows][some], least=0.4) and is_path(
            bin_centres(bins, points[rows])
        )

    def _number_gathers(self, plan: Plan, offsets: Doubles) -> tuple[Plan, Numbers]:
        """Numbers for gathers along a line that has none: by their coordinates, or else all 1."""
        numbers, wanted = np.ones(len(offsets)), self._wanted
        for pair in self._pairs:
            places = number_places(raw_points(self._columns, pair)[wanted])
            if np.ptp(places) and holds_gathers(places, offsets[wanted]):
                warning = (
                    f"No CDP numbers are usable, so gathers are told apart by the coordinates at "
                    f"bytes {pair[0].byte} and {pair[1].byte} and numbered from 1 along a line."
                )
                numbers[wanted] = places
                return replace(plan, coordinates=pair, warning=warning), numbers
        return plan, numbers

    def _map_points(self, pair: Pair, columns: Columns, warnings: list[str]) -> MapPoints:
        code = self._probe.headers.without([*self._plan.fields, *pair]).usual(COORDINATE_UNIT)
        return map_points(pair, columns, self._settings.coordinate_scalar, code, warnings)

    def _binned(self, plan: Plan, placement: Placement) -> Binned:
        warnings = [*filter(None, [plan.warning]), *self._warnings, *placement.warnings]
        on_map = None
        if plan.coordinates:
            columns, rows = self._sampled_columns(placement.sample.numbers)
            on_map = self._map_points(plan.coordinates, columns, warnings)
            on_map = on_map._replace(points=on_map.points[rows])
            if (offsets := self._offsets()) is not None and placement.inlines.count == 1:
                bins, numbers = placement.sample.crossline_index, placement.sample.numbers
                warnings += filter(None, [gathers_warning(bins, on_map.points, offsets[numbers])])
        meant = {
            field: np.broadcast_to(0, len(values)) if overlap([field], plan.fields) else values
            for field, values in self._columns.items()
        }
        probed = self._probe.headers.without(plan.fields)
        return Binned(plan, placement, probed, meant, on_map, warnings)

    def _sampled_columns(self, numbers: Indices) -> tuple[Columns, Indices]:
        """Columns with the coordinates of some traces, and the rows of those traces in them."""
        if not self._is_sampled:
            return self._columns, numbers
        headers = self._file.headers(np.r_[:FIRST_STEPS, numbers])
        columns = {field: headers.values(field) for field in map_fields(self._plan, self._pairs)}
        columns = with_midpoints(columns, self._plan, self._pairs)
        return columns, FIRST_STEPS + np.arange(len(numbers))


def _without_su_fields(headers: Headers, settings: ImportSettings) -> Headers:
    """SU keeps its plotting floats from byte 181 on. Integers left by SEG-Y are not such floats."""
    sizes = {field: np.abs(headers.values(field)).max() for field in _SU_FLOATS}
    su_only = [*(field for field, size in sizes.items() if size > 1e-5), *_SU_COUNTS]
    given = [Field(*place) for place in settings.header_fields().values()]
    return headers.without([field for field in su_only if not overlap([field], given)])

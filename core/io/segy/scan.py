"""From the headers of a SEG-Y or SU file to its geometry."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...survey import Doubles, Geometry, Mask, Progress
from ..import_settings import ImportSettings
from ..scan import Numbers, Scan
from .coordinates import coordinate_candidates, is_path
from .damage import sound_traces
from .grids import Probe
from .headers import (
    COORDINATE_SCALAR,
    DELAY,
    DUMMY,
    RECEIVER,
    SAMPLE_COUNT,
    SOURCE,
    TRACE_KIND,
    Field,
    Pair,
    commonest,
    is_scalar,
    overlap,
    scale_factors,
)
from .layout import find_layout
from .line_plan import doubt_about_line
from .mislabelled import with_true_byte_order, with_true_format
from .numbering import number_places
from .placement import Placement, place_by_coordinates, place_traces, put_on_map, require_sensible
from .plan import Plan, holds_gathers
from .planner import make_plan
from .presumed import presume_placement
from .text import is_from_stratal, stated_bytes
from .vertical import vertical_axis

Columns = dict[Field, Numbers]

_MANY_TRACES = 100_000  # beyond this, coordinates are read only where the map needs them
_FIRST_STEPS = 5000  # traces that show whether coordinates are in whole metres


def scan_segy(
    path: Path,
    settings: ImportSettings,
    progress: Progress,
    *,
    first_bytes: int | None = None,
    presume: bool = False,
) -> Scan:
    """Choose fields from a few thousand headers, then read those fields from all of them.

    Two quick looks search for no damage. With `first_bytes`, the file is taken to end there. With
    `presume`, the few thousand speak for all, and anything but a full, sorted cube is refused.
    """
    warnings: list[str] = []
    file, header = find_layout(path, settings)
    sample_count = file.sample_count
    if first_bytes:
        file = replace(file, count=min(file.count, first_bytes // file.stride + 1))
    elif not presume:
        file = sound_traces(file, header, warnings, progress.part(0, 0.1))
    file = with_true_byte_order(file, warnings)
    if not settings.sample_format:
        file = with_true_format(file, header, warnings)
    stated = stated_bytes(header.text)
    probed = file.headers(numbers := file.probe(64, 64))
    probe = Probe(probed, file.count, coordinate_candidates(probed, settings, stated), stated)
    plan = make_plan(probe, settings)

    pairs = [plan.coordinates] if plan.coordinates else _unconfirmed_coordinates(probe, plan)
    if not pairs:
        doubt_about_line(plan, probe, settings)  # refuses nonsense before the whole file is read
    is_settled = plan.coordinates and plan.inline and plan.crossline and not plan.may_be_grid
    is_sampled = is_settled and file.count > _MANY_TRACES and not presume
    fields = [plan.inline, plan.crossline, plan.offset, DELAY, SAMPLE_COUNT, TRACE_KIND]
    fields += [] if is_sampled else _map_fields(plan, pairs)
    if presume:
        columns = {field: probed.narrow(field) for field in fields if field}
        placement = presume_placement(plan, probed, numbers, file.count)
    else:
        columns = file.columns([field for field in fields if field], progress.part(0.1, 1))
        columns = columns if is_sampled else _with_midpoints(columns, plan, pairs)
        wanted = _wanted(columns[TRACE_KIND], header.text)
        plan, placement = _place(plan, probe, pairs, columns, wanted, settings)
    warnings += [*filter(None, [plan.doubt]), *placement.warnings]
    delays = _delays(columns, placement, plan)
    z, shifts = vertical_axis(file.sample_count, header, probed, delays, settings, warnings)
    rows = placement.sample.numbers
    if is_sampled:
        headers = file.headers(np.r_[:_FIRST_STEPS, rows])
        columns = {field: headers.values(field) for field in _map_fields(plan, pairs)}
        columns, rows = _with_midpoints(columns, plan, pairs), _FIRST_STEPS + np.arange(len(rows))
    points, scalar = _map_points(plan.coordinates, columns, settings, warnings)
    grid = Geometry(placement.inlines, placement.crosslines, z)
    geometry, doubts = put_on_map(grid, placement.sample, None if points is None else points[rows])
    guessed = replace(
        _with_fields(settings, plan),
        coordinate_scalar=scalar,
        byte_order=file.byte_order,
        sample_format=file.sample_format,
        sample_count=sample_count,
        z_unit=z.unit,
        first_sample=z.first,
        sample_interval=z.step,
    )
    source = replace(file, shifts=shifts, given_scalar=settings.coordinate_scalar)
    return Scan(
        source, plan.kind, geometry, placement.traces, guessed, warnings + doubts, header.text
    )


def _wanted(kinds: Numbers, text: str) -> Mask:
    """All but the traces with which Stratal fills a grid for other programs."""
    is_filled = is_from_stratal(text) and (kinds != DUMMY).any()
    return kinds != DUMMY if is_filled else np.ones(len(kinds), bool)


def _map_fields(plan: Plan, pairs: list[Pair]) -> list[Field]:
    receivers = RECEIVER if plan.offset and SOURCE in pairs else ()
    return [COORDINATE_SCALAR, *(field for pair in pairs for field in pair), *receivers]


def _with_midpoints(columns: Columns, plan: Plan, pairs: list[Pair]) -> Columns:
    """In gathers, the source's fields stand for the bin, which lies midway to the receiver."""
    if not (plan.offset and SOURCE in pairs and any(columns[field].any() for field in RECEIVER)):
        return columns
    stations = zip(SOURCE, RECEIVER, strict=True)
    return columns | {one: columns[one] / 2 + columns[other] / 2 for one, other in stations}


def _points(columns: Columns, pair: Pair) -> Doubles:
    return np.asarray(np.column_stack([columns[field] for field in pair]), np.float64)


def _unconfirmed_coordinates(probe: Probe, plan: Plan) -> list[Pair]:
    """Coordinates worth scanning when no grid of line numbers vouches for any."""
    free = [each for each in probe.coordinates if each.fields != (plan.inline, plan.crossline)]
    free = [each for each in free if each.is_expected or (plan.may_be_grid and each.is_large)]
    free.sort(key=lambda each: (not each.is_expected, not is_path(each.points)))
    return list(dict.fromkeys(each.fields for each in free))[:6]


def _place(
    plan: Plan,
    probe: Probe,
    pairs: list[Pair],
    columns: Columns,
    wanted: Mask,
    settings: ImportSettings,
) -> tuple[Plan, Placement]:
    """Bin the traces, and return the plan as it turned out."""
    offsets = columns[plan.offset].astype(np.float64) if plan.offset else None
    for pair in pairs if plan.may_be_grid else []:
        points = _map_points(pair, columns, settings, [])[0]
        if points is None or (plan.crossline and is_path(points) and not plan.offset):
            continue
        if grid := place_by_coordinates(points, offsets, wanted):
            doubt = (
                f"No line numbers are usable, so the grid is built from the coordinates at bytes "
                f"{pair[0].byte} and {pair[1].byte} and its lines are numbered from 1."
            )
            kind = "gathers" if plan.offset else "3d"
            return Plan(kind, None, None, plan.offset, pair, doubt=doubt), grid
    if not plan.coordinates:
        free = [pair for pair in pairs if not overlap(pair, plan.fields)]
        plan = replace(plan, coordinates=_likeliest(probe, free))
    plan = replace(plan, doubt=plan.doubt or doubt_about_line(plan, probe, settings))
    inlines = columns[plan.inline] if plan.inline else np.ones(len(wanted))
    if plan.crossline:
        crosslines = columns[plan.crossline]
    elif offsets is None:
        crosslines = np.arange(1.0, len(wanted) + 1)
    else:
        plan, crosslines = _number_gathers(plan, pairs, columns, offsets)
    placement = place_traces(inlines, crosslines, offsets, wanted)
    used = " and ".join(f"byte {field.byte}" for field in (plan.inline, plan.crossline) if field)
    require_sensible(placement, inlines, crosslines, used, is_guess=bool(plan.doubt))
    return plan, placement


def _number_gathers(
    plan: Plan, pairs: list[Pair], columns: Columns, offsets: Doubles
) -> tuple[Plan, Doubles]:
    """Numbers for gathers along a line that has none: by their coordinates, or else all 1."""
    for pair in pairs:
        places = number_places(_points(columns, pair))
        if np.ptp(places) and holds_gathers(places, offsets):
            doubt = (
                f"No CDP numbers are usable, so gathers are told apart by the coordinates at bytes "
                f"{pair[0].byte} and {pair[1].byte} and numbered from 1 along a line."
            )
            return replace(plan, coordinates=pair, doubt=doubt), places.astype(np.float64)
    return plan, np.ones(len(offsets))


def _likeliest(probe: Probe, pairs: list[Pair]) -> Pair | None:
    """Coordinates in a usual place, or else any that follow a line."""
    for pair in pairs:
        each = next(each for each in probe.coordinates if each.fields == pair)
        if each.is_expected or is_path(each.points):
            return pair
    return None


def _delays(columns: Columns, placement: Placement, plan: Plan) -> Doubles:
    """Each trace's delay, or the one that they share.

    Traces that are left out, or whose header is junk, have no say.
    """
    delays, counts, used = columns[DELAY], columns[SAMPLE_COUNT], placement.used
    if overlap([DELAY], plan.fields):
        return np.zeros(1)
    if delays.min() == delays.max():
        return delays[:1].astype(np.float64)
    trusted = used & (counts == commonest(counts[used]))
    if (said := delays[trusted]).min() == said.max():
        return np.full(1, float(said[0]))
    believed = np.full(len(delays), commonest(said))
    believed[trusted] = delays[trusted]
    return believed


def _map_points(
    pair: Pair | None, columns: Columns, settings: ImportSettings, warnings: list[str]
) -> tuple[Doubles | None, float | None]:
    """Scaled (trace, 2) coordinates, and the scalar that most traces use."""
    if pair is None:
        return None, settings.coordinate_scalar
    points, scalars = _points(columns, pair), columns[COORDINATE_SCALAR].astype(np.float64)
    usual = commonest(scalars)
    if settings.coordinate_scalar is not None:
        scalars = np.array([usual := settings.coordinate_scalar])
    elif not is_scalar(usual):
        is_junk = abs(usual) > 1000 or np.median(np.abs(points)) * usual > 2e7
        warnings.append(
            f"The coordinate scalar {usual:g} is not a power of ten, and is "
            f"{'ignored' if is_junk else 'applied'}; set it if that is wrong."
        )
        scalars = np.array([usual := 1.0 if is_junk else usual])
    elif not pair[0].form.startswith("int") and _needs_no_scalar(points, usual):
        scalars = np.array([usual := 1.0])
    elif np.ptp(scalars):
        scalars = np.where(is_scalar(scalars), scalars, usual)
    else:
        scalars = scalars[:1]
    times, over = scale_factors(scalars[:, None])
    return points * times / over, usual or 1


def _needs_no_scalar(points: Doubles, scalar: float) -> bool:
    """Floats are often whole metres beside a leftover scalar, which would make the bins tiny."""
    steps = np.hypot(*np.diff(points[:_FIRST_STEPS], axis=0).T)
    return scalar < -1 and steps.any() and np.percentile(steps[steps > 0], 2) / -scalar < 2


def _with_fields(settings: ImportSettings, plan: Plan) -> ImportSettings:
    absent = Field(0)
    inline, crossline, offset = (
        each or absent for each in (plan.inline, plan.crossline, plan.offset)
    )
    x, y = plan.coordinates or (absent, absent)
    return replace(
        settings,
        kind=plan.kind,
        inline_byte=inline.byte,
        inline_format=inline.form,
        crossline_byte=crossline.byte,
        crossline_format=crossline.form,
        offset_byte=offset.byte,
        offset_format=offset.form,
        x_byte=x.byte,
        y_byte=y.byte,
        coordinate_format=x.form,
    )

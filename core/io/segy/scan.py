"""From the headers of a SEG-Y or SU file to its geometry."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...survey import Doubles, Geometry, Mask, Progress
from ..import_settings import ImportSettings
from ..scan import Scan
from .binning import bin_traces
from .damage import sound_traces
from .headers import DELAY, SAMPLE_COUNT, TRACE_KIND, WEIGHTING, Field, commonest
from .layout import find_layout, is_segy
from .map_points import Columns
from .mislabelled import with_true_byte_order, with_true_format
from .placement import put_on_map
from .plan import Plan
from .trace_codes import find_gains
from .vertical import vertical_axis


def locate(path: Path, settings: ImportSettings) -> Path | None:
    """The file, if it is SEG-Y or SU."""
    return path if path.is_file() and is_segy(path, settings) else None


def scan(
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
    binned = bin_traces(file, header.text, settings, progress.part(0.1, 1), presume=presume)
    plan, placement, columns, on_map = binned.plan, binned.placement, binned.columns, binned.on_map
    warnings += binned.warnings
    delays = _delays(columns, placement.used)
    z, shifts = vertical_axis(file.sample_count, header, binned.probed, delays, settings, warnings)
    gains = find_gains(columns[TRACE_KIND], columns[WEIGHTING], placement.used, warnings)
    unit = "deg" if on_map and on_map.in_degrees else header.length_unit
    grid = Geometry(placement.inlines, placement.crosslines, z, xy_unit=unit)
    geometry, about_map = put_on_map(grid, placement.sample, on_map.points if on_map else None)
    guessed = replace(
        _with_fields(settings, plan),
        line=binned.line or settings.line,
        coordinate_scalar=on_map.scalar if on_map else settings.coordinate_scalar,
        byte_order=file.byte_order,
        sample_format=file.sample_format,
        sample_count=sample_count,
        z_unit=z.unit,
        first_sample=z.first,
        sample_interval=z.step,
    )
    source = replace(file, shifts=shifts, gains=gains, given_scalar=settings.coordinate_scalar)
    return Scan(
        source, plan.kind, geometry, placement.traces, guessed, warnings + about_map, header.text
    )


def _delays(columns: Columns, used: Mask) -> Doubles:
    """Each trace's delay, or the one that they share.

    Traces that are left out, or whose header is junk, have no say.
    """
    delays, counts = columns[DELAY], columns[SAMPLE_COUNT]
    if delays.min() == delays.max():
        return delays[:1].astype(np.float64)
    trusted = used & (counts == commonest(counts[used]))
    if (said := delays[trusted]).min() == said.max():
        return np.full(1, float(said[0]))
    believed = np.full(len(delays), commonest(said))
    believed[trusted] = delays[trusted]
    return believed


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

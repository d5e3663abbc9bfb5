"""What a file turns out to hold under the user's overrides. Workers call these functions."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...core.io.gathers import gathers_of
from ...core.io.import_settings import AUTOMATIC, ImportSettings
from ...core.io.opening import open_survey
from ...core.io.scan import ChunkedCube
from ...core.io.segy.headers import STANDARD_FIELDS, Field, Headers
from ...core.io.segy.layout import find_layout
from ...core.io.segy.original import HeaderSource
from ...core.io.segy.text import TEXT_BYTES, decode_text, is_text
from ...core.io.segy.traces import probe_traces
from ...core.io.survey_file import SurveyFile, recropped, too_large
from ...core.survey import Axis, Doubles, Floats, Indices, Mask, Progress, StratalError
from .domain import Domain
from .large.surveys import can_open

LISTED_TRACES = 12  # from the start of the file, and as many again spread over it
SECTION_SAMPLES = 2_000_000
MAP_SAMPLES = 8_000_000


class HeaderRow(NamedTuple):
    """One field of the trace headers: its use, if any, its range, and the listed traces' values."""

    field: Field
    name: str
    role: str
    low: float
    high: float
    values: Doubles


@dataclass(frozen=True, eq=False)
class Preview:
    """A section (trace, sample), with its axes and their labels. A gather has `offsets`."""

    samples: Floats = field(repr=False)
    axes: tuple[Axis, Axis]
    labels: tuple[str, str]
    offsets: Floats | None = field(default=None, repr=False)


@dataclass(frozen=True, eq=False)
class Inspection:
    """`error` says why the file cannot be opened; `file` may then be None.

    `whole` is the file without the crop. `listed` are the places in the file, from 0, of the traces
    in `rows`. `unplaced` is the start of a file whose traces could be read but not put on a grid.
    """

    settings: ImportSettings
    file: SurveyFile | None = None
    whole: SurveyFile | None = None
    error: str = ""
    text: str = ""
    listed: Indices = field(default_factory=lambda: np.empty(0, np.intp))
    rows: tuple[HeaderRow, ...] = ()
    unplaced: Preview | None = None


def inspect_file(
    path: Path, settings: ImportSettings, known: SurveyFile | None, progress: Progress
) -> Inspection:
    """Scan a file, unless `known` is that file with the same settings but for the crop."""
    layout = settings.uncropped()
    try:
        if known is None or known.settings.uncropped() != layout:
            known = open_survey(path, layout, progress=progress)
    except StratalError as error:
        progress.check()
        return _refused(path, settings, str(error))
    found = Inspection(settings, whole=recropped(known, layout), text=known.text_header)
    if isinstance(known.source, HeaderSource):
        found = _with_headers(found, known.source, known.guessed)
    try:
        file = recropped(known, settings)
    except StratalError as error:
        return replace(found, error=str(error))
    return replace(found, file=file, error="" if can_open(file) else str(too_large(file)))


def may_be_seismic(path: Path) -> bool:
    """Whether a file that was refused has headers, so that overrides might help."""
    found = _refused(path, AUTOMATIC, "")
    return bool(found.rows) or found.text.startswith("C")


def preview_at(file: SurveyFile, i: int, x: int) -> Preview:
    """The inline with array index `i` or, in gathers, the gather nearest the bin (i, x)."""
    geometry = file.geometry
    z = geometry.z
    down = Domain(z).label
    if file.kind == "gathers":
        rows, columns = np.nonzero(file.present)
        nearest = np.hypot(rows - i, columns - x).argmin()
        i, x = int(rows[nearest]), int(columns[nearest])
        [gather] = gathers_of(file).read([i * geometry.crosslines.count + x])
        across = f"Offset in the gather at crossline {geometry.crosslines.value(x):.10g}"
        return Preview(
            gather.traces, (Axis(0, 1, len(gather.traces)), z), (across, down), gather.offsets
        )
    kept = slice(None, None, -(-geometry.crosslines.count * z.count // SECTION_SAMPLES))
    numbers = file.trace_numbers[i, kept]
    samples = np.full((numbers.size, z.count), np.nan, np.float32)
    samples[numbers >= 0] = file.read_traces(numbers[numbers >= 0])
    across = "Trace" if geometry.is_line else "Crossline"
    return Preview(samples, (geometry.crosslines.part(kept), z), (across, down))


def live_traces(file: SurveyFile, progress: Progress) -> Mask:
    """Where traces are present and not all zero. In a large file one trace speaks for a block."""
    present = file.present
    if file.kind == "gathers":
        return present
    share = present.size * file.full_geometry.z.count / MAP_SAMPLES
    if isinstance(file.source, ChunkedCube) and share > 1:  # single traces would take every chunk
        live = file.source.live()
        return present if live is None else live[np.ix_(*file.lines)]
    step = int(np.ceil(share if file.geometry.is_line else np.sqrt(share)))
    numbers = file.trace_numbers[::step, ::step]
    dead = np.zeros(numbers.shape, bool)
    for row, (marks, line) in enumerate(zip(dead, numbers, strict=True)):
        progress.update(row / len(numbers))
        marks[line >= 0] = ~file.read_traces(line[line >= 0]).any(axis=1)
    i, x = (np.arange(count) // step for count in present.shape)
    return np.asarray(present & ~dead[np.ix_(i, x)])


def _refused(path: Path, settings: ImportSettings, error: str) -> Inspection:
    """As much as can be shown of a file that makes no survey."""
    found = Inspection(settings, error=error)
    if not path.is_file():
        return found
    with suppress(OSError, StratalError):
        with path.open("rb") as file:
            lead = file.read(TEXT_BYTES)
        found = replace(found, text=decode_text(lead) if is_text(lead) else "")
        traces, header = find_layout(path, settings)
        found = _with_headers(replace(found, text=header.text), traces, settings)
        count = min(traces.count, 500, max(SECTION_SAMPLES // traces.sample_count, 1))
        samples = np.nan_to_num(traces.samples(np.arange(count)), posinf=0, neginf=0)
        axes = Axis(1, 1, count), Axis(1, 1, traces.sample_count)
        found = replace(found, unplaced=Preview(samples, axes, ("Trace in the file", "Sample")))
    return found


def _with_headers(found: Inspection, traces: HeaderSource, used: ImportSettings) -> Inspection:
    """The fields in use, and then all the others that are not zero throughout."""
    spread = np.linspace(0, traces.count - 1, LISTED_TRACES + 1).astype(np.intp)
    listed = np.union1d(np.arange(min(LISTED_TRACES, traces.count)), spread)
    shown, probed = traces.headers(listed), traces.headers(probe_traces(traces.count, 32, 32))
    sampled = Headers(np.vstack([shown.raw, probed.raw]), shown.byte_order)
    names = {each.byte: name for name, each in STANDARD_FIELDS.items()}
    roles = [(Field(*place), role) for role, place in used.header_fields().items()]
    taken = {each for each, _ in roles}
    rows = []
    for each, role in [*roles, *((f, "") for f in STANDARD_FIELDS.values() if f not in taken)]:
        with suppress(StratalError):  # a byte too near the end for its format
            values = sampled.values(each)
            if role or values.any():
                limits = float(values.min()), float(values.max())
                name = names.get(each.byte, "")
                rows.append(HeaderRow(each, name, role, *limits, values[: len(listed)]))
    return replace(found, listed=listed, rows=tuple(rows))

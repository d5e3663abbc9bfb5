"""Where the traces of a SEG-Y or SU file lie, and how their samples are stored.

Any header value may be wrong, so each reading of them is tried against the file itself: under
the right one, trace headers recur at every stride and resemble each other.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import numpy as np
from segyio import BinField

from ...survey import StratalError
from ..import_settings import AUTOMATIC, BYTE_ORDERS, ImportSettings
from ..signatures import other_kind
from .headers import HEADER_BYTES, SAMPLE_COUNT, SAMPLE_INTERVAL, Field, Headers
from .samples import FORMAT_NAMES, width
from .text import TEXT_BYTES, decode_text, is_text
from .traces import TraceFile

FILE_HEADER_BYTES = 3600
MAX_SAMPLES = 1_000_000
IEEE = 5  # the format code
_MAX_TEXTS = 300
_TAPE_LABEL = 128

BINARY_INTERVAL = Field(BinField.Interval, "uint16")
BINARY_COUNT, WIDE_COUNT = Field(BinField.Samples, "uint16"), Field(BinField.ExtSamples)
FORMAT_CODE = Field(BinField.Format, "uint16")
LENGTH_UNIT = Field(BinField.MeasurementSystem, "int16")
ENSEMBLE_TRACES, FOLD = Field(BinField.Traces, "int16"), Field(BinField.EnsembleFold, "int16")
SORTING = Field(BinField.SortingCode, "int16")
REVISION, FIXED_LENGTH = Field(BinField.SEGYRevision, "uint16"), Field(BinField.TraceFlag, "int16")
_TEXT_COUNT = Field(BinField.ExtendedHeaders, "int16")
# Fields of revision 2 that segyio has no name for.
WIDE_INTERVAL, _FIRST_TRACE, _TRAILERS = Field(3273, "ieee64"), Field(3521, "uint64"), Field(3529)
_EXTRA_HEADERS = Field(3507), Field(3507, "int16")  # revisions 2.0 and 2.1


@dataclass(frozen=True)
class FileHeader:
    """The text and binary headers. Both are blank for SU."""

    text: str
    binary: Headers

    @property
    def revision(self) -> int:
        """The major revision, from either byte because writers disagree; 0 if it is junk."""
        major, minor = self.binary.raw[0, REVISION.span].tolist()
        return int(major or minor) if major <= 2 and minor <= 2 else 0

    def integer(self, field: Field) -> int:
        return int(self.binary.first(field))

    @property
    def sample_format(self) -> str | None:
        return FORMAT_NAMES.get(self.integer(FORMAT_CODE))

    @property
    def sample_count(self) -> int:
        wide = self.integer(WIDE_COUNT) if self.revision == 2 else 0
        return wide if 0 < wide <= MAX_SAMPLES else self.integer(BINARY_COUNT)

    @property
    def length_unit(self) -> str:
        """That of coordinates and offsets: "m", "ft", or empty if it is not stated."""
        return {1: "m", 2: "ft"}.get(self.integer(LENGTH_UNIT), "")

    @property
    def trailer_bytes(self) -> int:
        return max(self.integer(_TRAILERS), 0) * TEXT_BYTES if self.revision == 2 else 0


def is_segy(path: Path, settings: ImportSettings) -> bool:
    """Whether a file has SEG-Y or SU traces, or at least a binary header that names a format."""
    lead, size = _lead(path)
    if not other_kind(path) and any(_file_header(lead, o).sample_format for o in BYTE_ORDERS):
        return True
    return any(_likeliest(path, lead, size, each)[0] for each in (settings, AUTOMATIC))


def _lead(path: Path) -> tuple[bytes, int]:
    """As much of a file as can precede the samples of its first trace, and the file's size."""
    with path.open("rb") as file:
        lead = file.read(FILE_HEADER_BYTES + _MAX_TEXTS * TEXT_BYTES + HEADER_BYTES)
    return lead, path.stat().st_size


def find_layout(path: Path, settings: ImportSettings) -> tuple[TraceFile, FileHeader]:
    """The likeliest layout, or an error that says what is wrong with the file."""
    lead, size = _lead(path)
    best, score = _likeliest(path, lead, size, settings)
    is_forced = settings.byte_order or settings.sample_format or settings.sample_count
    if best is None or (is_forced and _likeliest(path, lead, size, AUTOMATIC)[1] > score + 0.7):
        raise StratalError(f"{path.name} {_diagnosis(lead, size, settings)}.")
    return best


def _likeliest(
    path: Path, lead: bytes, size: int, settings: ImportSettings
) -> tuple[tuple[TraceFile, FileHeader] | None, float]:
    best, best_score = None, 0.0
    for traces, header, prior in _candidates(path, lead, size, settings):
        body = size - traces.start
        trailer = header.trailer_bytes * ((body - header.trailer_bytes) % traces.stride == 0)
        count, spare = divmod(body - trailer, traces.stride)
        if count < 1 or not 0 < traces.sample_count <= MAX_SAMPLES:
            continue
        traces = replace(traces, count=count, trailer_bytes=trailer)
        evidence = _evidence(traces, header, spare == 0)
        if evidence > 0 and evidence + prior > best_score:
            best, best_score = (traces, header), evidence + prior
            if best_score > 2.3:  # everything agrees
                break
    return best, best_score


def _file_header(lead: bytes, byte_order: str) -> FileHeader:
    raw = np.frombuffer(lead[:FILE_HEADER_BYTES].ljust(FILE_HEADER_BYTES, b"\0"), np.uint8)
    return FileHeader(decode_text(lead[:TEXT_BYTES]), Headers(raw[None], byte_order))


def header_of(lead: bytes, byte_order: str) -> tuple[FileHeader, int]:
    """The headers in all that precedes the first trace, and the size of any tape label."""
    skip = _label_bytes(lead) if len(lead) % TEXT_BYTES != FILE_HEADER_BYTES % TEXT_BYTES else 0
    return _file_header(lead[skip:], byte_order), skip


def _label_bytes(lead: bytes) -> int:
    is_labelled = lead[4:6] in (b"SY", "SY".encode("cp037"))
    return _TAPE_LABEL if is_labelled and len(lead) >= _TAPE_LABEL + FILE_HEADER_BYTES else 0


def _candidates(
    path: Path, lead: bytes, size: int, settings: ImportSettings
) -> Iterator[tuple[TraceFile, FileHeader, float]]:
    """Layouts, each with a small credit for what the headers say in its favour."""
    orders = [settings.byte_order] if settings.byte_order else list(BYTE_ORDERS)
    for order in orders:  # SU, which is traces alone
        count = settings.sample_count or _count_at(lead, 0, order)
        traces = TraceFile(path, order, settings.sample_format or "ieee", count, 0, 0)
        yield traces, _file_header(b"", order), 0.3
    for skip in dict.fromkeys((0, _label_bytes(lead))):
        headers = [_file_header(lead[skip:], order) for order in orders]
        for header in [header for header in headers if header.sample_format] or headers:
            for start in _starts(lead, skip + FILE_HEADER_BYTES, header, size):
                yield from _layouts_from(path, lead, start, header, settings)


def _starts(lead: bytes, first: int, header: FileHeader, size: int) -> list[int]:
    """Where the first trace may be: after the extended headers seen, or after those stated."""
    seen = first
    while seen + TEXT_BYTES <= len(lead) and is_text(lead[seen : seen + TEXT_BYTES]):
        seen += TEXT_BYTES
    starts = [seen, first + max(header.integer(_TEXT_COUNT), 0) * TEXT_BYTES, first]
    if header.revision == 2:
        starts.insert(0, header.integer(_FIRST_TRACE))
    return [start for start in dict.fromkeys(starts) if first <= start < size]


def _layouts_from(
    path: Path, lead: bytes, start: int, header: FileHeader, settings: ImportSettings
) -> Iterator[tuple[TraceFile, FileHeader, float]]:
    order, stated = header.binary.byte_order, header.sample_format
    by_width = {width(form): form for form in ("ieee", "int16", "int8", "ieee64", stated or "ieee")}
    forms = sorted(by_width.values(), key=lambda form: form != stated)
    forms = [settings.sample_format] if settings.sample_format else forms
    counts = [header.sample_count, _count_at(lead, start, order)]
    counts = [settings.sample_count] if settings.sample_count else counts
    stated_extras = [n for n in map(header.integer, _EXTRA_HEADERS) if 0 < n < 64]
    extras = [*stated_extras, 0, 1] if header.revision == 2 else [0, *stated_extras]
    for form, count, extra in dict.fromkeys(product(forms, counts, extras)):
        prior = 0.2 * (form == stated) + 0.1 * (extra == extras[0])
        yield TraceFile(path, order, form, count, start, 0, extra), header, prior
    second = start + HEADER_BYTES + counts[-1] * width(forms[0])
    mark = lead[start:][SAMPLE_INTERVAL.span]
    leads_on = any(mark) and lead[second:][SAMPLE_INTERVAL.span] == mark
    if stated and not settings.sample_count and not leads_on:
        count = _recurrence(lead[start:], width(forms[0]))
        yield TraceFile(path, order, forms[0], count, start, 0), header, -0.1


def _count_at(lead: bytes, start: int, byte_order: str) -> int:
    return int.from_bytes(
        lead[start:][SAMPLE_COUNT.span], "big" if byte_order == "big" else "little"
    )


def _recurrence(body: bytes, sample_bytes: int) -> int:
    """The sample count at which the first header best comes round again; 0 if it never does."""
    data = np.frombuffer(body, np.uint8)
    marks = np.flatnonzero(data[:HEADER_BYTES])[:48]
    strides = np.arange(HEADER_BYTES + sample_bytes, len(data) // 3 - HEADER_BYTES, sample_bytes)
    if len(marks) < 4 or not len(strides):
        return 0
    matches = sum(data[k * strides + mark] == data[mark] for k in (1, 2, 3) for mark in marks)
    good = np.flatnonzero(matches >= max(0.8 * np.max(matches), len(marks)))
    return int(good[0]) + 1 if len(good) else 0


def _evidence(traces: TraceFile, header: FileHeader, fills_file: bool) -> float:
    """How well the file bears a layout out, up to 2.3; 0 if it does not."""
    headers = traces.headers(traces.probe(8, 3))
    rows = headers.raw
    matching = (rows[1:] == rows[:-1]).mean(axis=1) if len(rows) > 1 else np.array([0.5])
    counts = headers.values(SAMPLE_COUNT)
    repeated = float(np.mean(counts == traces.sample_count))
    alike = float(matching.mean())
    if len(rows) == 1:
        repeated *= 0.5 * fills_file
    is_stated = header.sample_count == traces.sample_count
    if header.sample_format or is_stated:
        # Damage further on must not hide a file that begins well.
        begins_well = len(rows) > 1 and counts[0] == traces.sample_count and is_stated
        credible = (
            begins_well or (matching[0] > 0.6 and rows[0].any()) or (fills_file and is_stated)
        )
        credible &= bool(header.sample_format) or repeated >= 0.5
    else:  # nothing but trace headers, which plain text and constant bytes must not pass for
        credible = (
            repeated >= (0.6 if len(rows) > 1 else 0.5)
            and alike >= 0.5
            and np.mean(rows == 0) > 0.25
        )
    return alike + repeated + 0.3 * fills_file if credible else 0


def _diagnosis(lead: bytes, size: int, settings: ImportSettings) -> str:
    headers = (_file_header(lead, order) for order in BYTE_ORDERS)
    header = next((each for each in headers if each.sample_format), None)
    form, count = (header.sample_format, header.sample_count) if header else (None, 0)
    if form and size < FILE_HEADER_BYTES + HEADER_BYTES + max(count, 1) * width(form):
        return "has SEG-Y headers but ends before its first whole trace; copy or export it again"
    if settings.byte_order or settings.sample_format or settings.sample_count:
        return "does not fit the byte order, sample format or count given; change or omit them"
    if form:
        return (
            f"has a SEG-Y header, but no traces of {count} {form} samples follow it; give the "
            f"sample count and format, or export it again"
        )
    return "has no SEG-Y or SU headers; copy or export it again"

"""The headers of a converted survey: the source's own, changed only where the standard form needs.

That form is big-endian IEEE, with line numbers at bytes 189 and 193 and coordinates at 181 and 185.
"""

from dataclasses import replace

import numpy as np

from ...survey import Doubles, Indices, Mask
from ..import_settings import AUTOMATIC
from ..selection import Selection, Traces
from . import headers as field
from . import layout
from .coordinates import is_path
from .file_header import file_header, put_axis
from .headers import HEADER_BYTES, Field, Headers, overlap
from .layout import FILE_HEADER_BYTES, FileHeader
from .original import Original
from .outgoing import HeaderMaker, axis_fields, displaced, some_headers
from .samples import Bytes
from .text import TEXT_BYTES, compose_text, stated_bytes
from .vertical import vertical_axis

_STANDARD = {"inline": field.INLINE, "crossline": field.CROSSLINE, "x": field.X, "y": field.Y}
_LARGEST = 2**31 - 1
_BINARY_FIELDS = (
    *map(Field, (3201, 3205, 3209, 3261, 3265, 3269, 3289, 3293, 3297, 3507, 3529)),
    *(Field(byte, "int16") for byte in (*range(3213, 3261, 2), 3503, 3505, 3511)),
    *(Field(byte, "uint64") for byte in (3273, 3281, 3513, 3521)),
)
_TRACE_COUNT = Field(3513, "uint64")


class NewHeaders:
    """Headers for a source that has none."""

    def __init__(self, selection: Selection) -> None:
        self._selection, file = selection, selection.file
        self._maker = HeaderMaker(file.geometry, file)
        self.lead = file_header(file.geometry, file, _history(selection), gathers=False)
        self.trailer, self.header_bytes, self.sample_count = (
            b"",
            HEADER_BYTES,
            file.geometry.z.count,
        )

    @property
    def warnings(self) -> list[str]:
        return []

    def restore(self, traces: Traces, numbers: Indices, lines: Doubles) -> Traces:
        """The traces as they are written. `lines` is (2, trace), and NaN where off the grid."""
        headers = self._maker.make(lines[0], lines[1], numbers)
        for counter in (field.SEQUENCE_IN_LINE, field.SEQUENCE_IN_FILE):
            headers.put(counter, self._selection.positions(numbers) + 1)
        is_live = (traces.samples != 0).any(axis=1)
        headers.put(field.TRACE_KIND, np.where(is_live, field.SEISMIC, field.DEAD))
        return Traces(headers.raw, traces.samples)


class OldHeaders:
    """The source's headers. For a file that is in the standard form, nothing changes."""

    def __init__(self, selection: Selection, original: Original) -> None:
        self._selection, self._original, file = selection, original, selection.file
        assert selection.source
        self._geometry, self._maker = file.geometry, HeaderMaker(file.geometry, file)
        self._found = {name: Field(*at) for name, at in file.guessed.header_fields().items()}
        probed = some_headers(file, selection.source)
        meant = probed.without(self._found.values())
        self._axis_fields = axis_fields(file.geometry.z, meant)
        header, self._label = layout.header_of(original.lead, original.byte_order)
        self._keeps_axis = self._gives_axis(header, meant)
        # A single crossline is read as a line, with its two numbers in each other's roles.
        self._is_crossline = file.geometry.is_line and self._found.get("crossline") == field.INLINE
        self._copies_points = self._has_plain_coordinates(probed, selection.source.given_scalar)
        self._keeps_lines = self._crosses_a_cube(probed)
        self._replaced: set[Field] = set()
        self.trailer, self.header_bytes = original.trailer, original.header_bytes
        self.sample_count = original.sample_count if self._keeps_axis else file.geometry.z.count
        self._keeps_text = bool(original.lead) and self._keeps_axis and not self._misleads(header)
        self.lead = self._lead(header)

    @property
    def warnings(self) -> list[str]:
        """Sentences on what could not be kept in the traces written so far."""
        found = []
        if replaced := sorted(self._replaced):
            spans = ", ".join(f"{each.byte}-{each.span.stop}" for each in replaced)
            found.append(
                f"Trace-header bytes {spans} held other values, which give way to the standard "
                f"line numbers, coordinates or offsets; keep the source if they matter."
            )
        if self._original.lead and not self._keeps_text:
            found.append(
                "The text header is written anew to describe the file, with what fits of the old "
                "text; keep the source if the rest matters."
            )
        if self.header_bytes > HEADER_BYTES and self._original.byte_order != "big":
            found.append("The extra trace headers are copied as they are, and stay little-endian.")
        return found

    def restore(self, traces: Traces, numbers: Indices, lines: Doubles) -> Traces:
        """The traces as they are written. `lines` is (2, trace), and NaN where off the grid."""
        old = Headers(traces.headers[:, :HEADER_BYTES], self._original.byte_order)
        raw = traces.headers.copy()
        raw[:, :HEADER_BYTES] = old.big_endian(self._found.values())
        new, placed = Headers(raw), ~np.isnan(lines[0])
        if self._geometry.has_coordinates and "x" in self._found:
            self._put_coordinates(new, old, numbers, lines, placed)
        if not self._keeps_lines:
            self._put_lines(new, old, lines)
        if source := self._found.get("offset"):
            self._put(new, field.OFFSET, old.values(source))
        for each in displaced(self._found.values()):
            new.put(each, 0)
        if not self._keeps_axis:
            for target, value in self._axis_fields.items():
                new.put(target, value)
        samples, shifts = traces.samples, self._original.shifts
        if shifts is not None and self._keeps_axis:
            starts = shifts[self._selection.positions(numbers), None]
            samples = np.take_along_axis(samples, starts + np.arange(self.sample_count), axis=1)
        return Traces(raw, samples)

    def _put_lines(self, new: Headers, old: Headers, lines: Doubles) -> None:
        targets = (field.INLINE, field.CROSSLINE)[:: -1 if self._is_crossline else 1]
        for name, target, values in zip(("inline", "crossline"), targets, lines, strict=True):
            source = self._found.get(name)
            self._put(new, target, old.values(source) if source else np.nan_to_num(values))

    def _crosses_a_cube(self, probed: Headers) -> bool:
        """Whether this is a line whose standard bytes hold the numbers of the cube that it cuts."""
        along = self._geometry.crosslines
        is_numbered = "crossline" in self._found or (along.first, along.step) == (1, 1)
        lines = np.column_stack([probed.values(field.INLINE), probed.values(field.CROSSLINE)])
        is_walk = bool(np.ptp(lines, axis=0).all()) and is_path(lines)
        return self._geometry.is_line and is_numbered and is_walk

    def _put_coordinates(
        self, new: Headers, old: Headers, numbers: Indices, lines: Doubles, placed: Mask
    ) -> None:
        if self._copies_points:
            for name in "xy":
                self._put(new, _STANDARD[name], old.values(self._found[name]))
            return
        made = self._maker.make(lines[0, placed], lines[1, placed], numbers[placed])
        scales = field.COORDINATE_SCALAR, field.COORDINATE_UNIT
        for each in (field.X, field.Y, *scales, *field.SOURCE, *field.RECEIVER):
            values = new.values(each)
            values[placed] = made.values(each)
            self._put(new, each, values, is_watched=each in (field.X, field.Y))

    def _put(self, new: Headers, target: Field, values: Doubles, is_watched: bool = True) -> None:
        before, values = new.values(target), np.rint(values).clip(-_LARGEST - 1, _LARGEST)
        is_moved = overlap([target], list(self._found.values()))
        if is_watched and not is_moved and ((before != 0) & (before != values)).any():
            self._replaced.add(target)
        new.put(target, values)

    def _gives_axis(self, header: FileHeader, probed: Headers) -> bool:
        """Whether the headers as they stand would be read as the survey's vertical axis."""
        original, z = self._original, self._geometry.z
        if not original.sample_count:
            return False
        is_uniform = original.shifts is None
        delays = probed.values(field.DELAY) if is_uniform else np.zeros(1)
        read = vertical_axis(original.sample_count, header, probed, delays, AUTOMATIC, [])[0]
        return read == z if is_uniform else read.unit == z.unit

    def _has_plain_coordinates(self, probed: Headers, given_scalar: float | None) -> bool:
        """Whether the source's integers are the traces' own places, under the headers' scalar."""
        x = self._found.get("x")
        is_station = self._selection.bins is not None and x == field.SOURCE[0]
        stated = probed.usual(field.COORDINATE_SCALAR) or 1
        is_rescaled = given_scalar is not None and (given_scalar or 1) != stated
        return x is not None and x.form == "int32" and not is_station and not is_rescaled

    def _misleads(self, header: FileHeader) -> bool:
        """Whether the text names bytes that are about to hold something else."""
        return any(
            self._found.get(name, Field(0)).byte == byte != _STANDARD[name].byte
            and overlap([Field(byte)], list(_STANDARD.values()))
            for name, byte in stated_bytes(header.text).items()
            if name in _STANDARD and not self._is_crossline
        )

    def _lead(self, header: FileHeader) -> bytes:
        z, lead, file = self._geometry.z, self._original.lead, self._selection.file
        history = _history(self._selection)
        if not lead:
            geometry = replace(self._geometry, z=replace(z, count=self.sample_count))
            return file_header(geometry, file, history, gathers=file.kind == "gathers")
        text = compose_text(z, history, header.text)
        binary = Headers(_big_endian(header))
        binary.put(layout.FORMAT_CODE, layout.IEEE)
        if not self._keeps_axis or header.sample_count not in (0, self.sample_count):
            put_axis(binary, replace(z, count=self.sample_count), header.revision)
        if (
            header.revision == 2
            and binary.first(_TRACE_COUNT)
            and self._selection.count != file.trace_count
        ):
            binary.put(_TRACE_COUNT, self._selection.count)
        revised = binary.raw.tobytes()
        middle = revised if self._keeps_text else text + revised[TEXT_BYTES:]
        return lead[: self._label] + middle + lead[self._label + FILE_HEADER_BYTES :]


def _history(selection: Selection) -> list[str]:
    return [f"Converted from {selection.file.path.name}"]


def _big_endian(header: FileHeader) -> Bytes:
    raw = header.binary.raw.copy()
    if header.binary.byte_order != "big":
        is_one_number = raw[0, layout.REVISION.byte - 1] == 0  # or else it is two single bytes
        for each in (*_BINARY_FIELDS, *[layout.REVISION] * int(is_one_number)):
            raw[0, each.span] = header.binary.raw[0, each.span][::-1]
    return raw

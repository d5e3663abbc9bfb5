"""Reading the traces of a SEG-Y or SU file whose layout is known."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from threading import Lock

import numpy as np

from ...survey import Floats, Indices, Progress, map_blocks
from ...survey.boxes import WHOLE
from ..records import read_into, read_records
from ..scan import Numbers
from .headers import HEADER_BYTES, Field, Headers
from .original import Original
from .samples import Bytes, decode, decode_exactly, width
from .trace_codes import Gains, gained

_SCAN_BYTES = 4_000_000
_LONG_TRACE = 16_000  # bytes; beyond this, seeking to each header beats reading everything


def probe_traces(count: int, runs: int, length: int) -> Indices:
    """Runs of consecutive traces from the ends and all over a file; all of a small file."""
    if count <= runs * length:
        return np.arange(count)
    last = count - length
    starts = np.r_[0, last, np.random.default_rng(0).integers(0, last, runs - 2)]
    return np.unique(starts[:, None] + np.arange(length))


@dataclass(frozen=True, eq=False)
class TraceFile:
    """`count` traces of one length, the first at byte `start`.

    Where traces differ in length or damage has shifted them, `extents` gives the (position,
    size) of each in bytes. `shifts` gives the sample at which each begins, if they differ.
    `gains` says how each trace's header scales its samples.
    """

    path: Path
    byte_order: str
    sample_format: str
    sample_count: int
    start: int
    count: int
    extra_headers: int = 0
    trailer_bytes: int = 0
    swapped_samples: bool = False
    given_scalar: float | None = None
    gains: Gains = field(default_factory=Gains)
    extents: Indices | None = field(default=None, repr=False)
    shifts: Indices | None = field(default=None, repr=False)

    @property
    def header_bytes(self) -> int:
        return HEADER_BYTES * (1 + self.extra_headers)

    @property
    def stride(self) -> int:
        return self.header_bytes + self.sample_count * width(self.sample_format)

    @property
    def is_su(self) -> bool:
        return self.start == 0

    def headers(self, numbers: Indices) -> Headers:
        size = HEADER_BYTES if self.stride > _LONG_TRACE else self.stride
        return Headers(self._records(numbers, size)[:, :HEADER_BYTES], self.byte_order)

    def raw_samples(self, numbers: Indices) -> Bytes:
        return self._records(numbers, self.stride)[:, self.header_bytes :]

    def samples(self, numbers: Indices, window: slice = WHOLE) -> Numbers:
        headers, raw = np.hsplit(self._records(numbers, self.stride), [self.header_bytes])
        form, order = self.sample_format, self._sample_order
        if self.shifts is None:
            first, stop, _ = window.indices(self.sample_count)
            values = decode(raw[:, first * width(form) : stop * width(form)], form, order)
        else:
            values = self._shifted(decode(raw, form, order), numbers)[:, window]
        if not self.gains:
            return values
        return gained(values, self.gains.of(Headers(headers, self.byte_order))[:, None])

    @property
    def has_gains(self) -> bool:
        return bool(self.gains)

    def trace_gains(self, numbers: Indices) -> Floats:
        return self.gains.of(self.headers(numbers))

    def whole_traces(self, numbers: Indices) -> tuple[Bytes, Numbers]:
        headers, raw = np.hsplit(self._records(numbers, self.stride), [self.header_bytes])
        values = decode_exactly(raw, self.sample_format, self._sample_order)
        return headers, self._shifted(values, numbers)

    def original(self) -> Original:
        with self.path.open("rb") as file:
            lead = file.read(self.start)
            file.seek(-self.trailer_bytes, os.SEEK_END)
            trailer = file.read()
        is_uniform = self.extents is None or not np.ptp(self.extents[:, 1])
        return Original(
            lead=lead,
            trailer=trailer,
            byte_order=self.byte_order,
            header_bytes=self.header_bytes,
            sample_count=self.sample_count if is_uniform else 0,
            shifts=self.shifts,
        )

    @property
    def _sample_order(self) -> str:
        return "big" if (self.byte_order == "big") != self.swapped_samples else "little"

    def _shifted(self, values: Numbers, numbers: Indices) -> Numbers:
        if self.shifts is None:
            return values
        padded = np.zeros((len(values), self.sample_count + self.shifts.max()), values.dtype)
        columns = self.shifts[numbers, None] + np.arange(self.sample_count)
        np.put_along_axis(padded, columns, values, axis=1)
        return padded

    def probe(self, runs: int, length: int) -> Indices:
        return probe_traces(self.count, runs, length)

    def columns(self, fields: Sequence[Field], progress: Progress) -> dict[Field, Numbers]:
        """Header fields of every trace, in one pass over the file. They must not be changed.

        Integers keep their stored width, and a field that never varies takes no memory.
        """
        first = self.headers(np.arange(1))
        usual = {name: first.narrow(name)[0] for name in fields}
        table: dict[Field, Numbers] = {}
        lock = Lock()

        def scan(start: int, stop: int) -> None:
            headers = self.headers(np.arange(start, stop))
            for name, value in usual.items():
                if ((values := headers.narrow(name)) != value).any():
                    with lock:
                        if name not in table:
                            table[name] = np.full(self.count, value)
                    table[name][start:stop] = values

        size = _SCAN_BYTES // min(self.stride, _LONG_TRACE)
        map_blocks(scan, self.count, size, progress)
        return {name: np.broadcast_to(value, self.count) for name, value in usual.items()} | table

    def _records(self, numbers: Indices, size: int) -> Bytes:
        """The first `size` bytes of each trace."""
        if self.extents is None:
            return read_records(self.path, self.start, self.stride, numbers, size)
        records = np.zeros((len(numbers), size), np.uint8)
        positions, sizes = self.extents[numbers].T
        parts = [row[:filled] for row, filled in zip(records, sizes, strict=True)]
        read_into(parts, self.path, positions)
        return records

"""Trace headers as a table of bytes, from which any field can be read for all traces at once."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from segyio import TraceField, tracefield

from ...survey import Doubles, Mask, StratalError
from ..import_settings import FIELD_WIDTHS
from ..scan import Numbers
from .samples import Bytes, ibm_doubles, stored, width

HEADER_BYTES = 240


class Field(NamedTuple):
    """A number in a header. Bytes count from 1, as in the standard."""

    byte: int
    form: str = "int32"

    @property
    def span(self) -> slice:
        return slice(self.byte - 1, self.byte - 1 + width(self.form))


Pair = tuple[Field, Field]

SEQUENCE_IN_LINE = Field(TraceField.TRACE_SEQUENCE_LINE)
SEQUENCE_IN_FILE = Field(TraceField.TRACE_SEQUENCE_FILE)
SHOT, CDP, OFFSET = map(Field, (TraceField.FieldRecord, TraceField.CDP, TraceField.offset))
TRACE_KIND = Field(TraceField.TraceIdentificationCode, "int16")
COORDINATE_SCALAR = Field(TraceField.SourceGroupScalar, "int16")
COORDINATE_UNIT = Field(TraceField.CoordinateUnits, "int16")
LAG, DELAY = Field(TraceField.LagTimeA, "int16"), Field(TraceField.DelayRecordingTime, "int16")
WEIGHTING = Field(TraceField.TraceWeightingFactor, "int16")
TIME_SCALAR = Field(TraceField.ScalarTraceHeader, "int16")
SAMPLE_COUNT = Field(TraceField.TRACE_SAMPLE_COUNT, "uint16")
SAMPLE_INTERVAL = Field(TraceField.TRACE_SAMPLE_INTERVAL, "uint16")
X, Y = Field(TraceField.CDP_X), Field(TraceField.CDP_Y)
INLINE, CROSSLINE = Field(TraceField.INLINE_3D), Field(TraceField.CROSSLINE_3D)
SOURCE = Field(TraceField.SourceX), Field(TraceField.SourceY)
RECEIVER = Field(TraceField.GroupX), Field(TraceField.GroupY)
SEISMIC, DEAD, DUMMY, IN_DEPTH = 1, 2, 3, 25  # values of TRACE_KIND
LENGTH, ARC_SECONDS, DEGREES, SEXAGESIMAL = 1, 2, 3, 4  # values of COORDINATE_UNIT


def _standard_fields() -> dict[str, Field]:
    names = {byte: name for name, byte in tracefield.keys.items()}
    starts = sorted(names)
    ends = [*starts[1:], HEADER_BYTES + 1]
    return {
        names[start]: Field(start, "int16" if end - start == 2 else "int32")
        for start, end in zip(starts, ends, strict=True)
    }


STANDARD_FIELDS = _standard_fields()


@dataclass(frozen=True, eq=False)
class Headers:
    """One row of bytes for each header."""

    raw: Bytes
    byte_order: str = "big"

    def __len__(self) -> int:
        return len(self.raw)

    def values(self, field: Field) -> Doubles:
        """A field of every header; zero where a float is not finite."""
        column = self._stored(field)
        if field.form == "ibm":
            return ibm_doubles(column)
        with np.errstate(invalid="ignore"):
            values = column.astype(np.float64)
        if column.dtype.kind == "f":
            values[~(np.abs(values) < 1e76)] = 0
        return values

    def narrow(self, field: Field) -> Numbers:
        """As `values`, but integers keep their width."""
        if "int" not in field.form:
            return self.values(field)
        return self._stored(field).astype(field.form)

    def _stored(self, field: Field) -> Numbers:
        if field.byte < 1 or field.span.stop > self.raw.shape[1]:
            raise StratalError(
                f"Byte {field.byte} leaves no room for {field.form} in the header; choose another."
            )
        return stored(self.raw[:, field.span], field.form, self.byte_order)[:, 0]

    def first(self, field: Field) -> float:
        return float(self.values(field)[0])

    def usual(self, field: Field) -> float:
        """The commonest value of a field."""
        return commonest(self.values(field))

    def put(self, field: Field, values: ArrayLike) -> None:
        stored(self.raw[:, field.span], field.form, self.byte_order)[:, 0] = values

    def without(self, fields: Iterable[Field]) -> "Headers":
        """A copy in which these fields are zero."""
        raw = self.raw.copy()
        for field in fields:
            raw[:, field.span] = 0
        return Headers(raw, self.byte_order)

    def big_endian(self, used: Iterable[Field] = ()) -> Bytes:
        """The bytes in standard order; `used` are fields that the standard may not have."""
        if self.byte_order == "big":
            return self.raw
        plain = np.arange(HEADER_BYTES)
        order = plain.copy()
        for field in (*STANDARD_FIELDS.values(), *used):
            order[field.span] = plain[field.span][::-1]
        return self.raw[:, order]


def overlap(some: Sequence[Field], others: Sequence[Field]) -> bool:
    """Whether any of the first fields shares a byte with any of the second."""
    return any(
        a.span.start < b.span.stop and b.span.start < a.span.stop for a in some for b in others
    )


def commonest(values: Numbers) -> float:
    """The value that occurs most often; the lowest, if several do."""
    if (values == values[0]).all():  # as it mostly is, and sorting every trace's value is slow
        return float(values[0])
    distinct, counts = np.unique(values, return_counts=True)
    return float(distinct[counts.argmax()])


def fields_at(byte: int, form: str | None = None) -> list[Field]:
    """The ways in which a byte that the user names can be read, likeliest first."""
    forms = [form] if form else FIELD_WIDTHS
    return [Field(byte, form) for form in forms if byte + FIELD_WIDTHS[form] <= HEADER_BYTES + 1]


def scale_factors(scalars: ArrayLike) -> tuple[Doubles, Doubles]:
    """The multiplier and the divisor that SEG-Y scalars stand for; 0 means 1."""
    values = np.asarray(scalars, np.float64)
    return np.where(values > 0, values, 1), np.where(values < 0, -values, 1)


def is_scalar(values: ArrayLike) -> Mask:
    """Whether values are scalars that the standard allows."""
    return np.isin(np.abs(values), (0, 1, 10, 100, 1000, 10000))

"""Trace headers for a file being written: the source's, with the standard fields set right."""

import numpy as np

from ...survey import Axis, Doubles, Geometry, Indices, Mask, StratalError
from ..survey_file import SurveyFile
from . import headers as field
from . import layout
from .headers import HEADER_BYTES, Field, Headers, is_scalar, scale_factors
from .original import HeaderSource
from .text import TEXT_BYTES
from .vertical import stored_delay, stored_interval

_LARGEST = 2**31 - 1
_SU_ONLY = slice(180, HEADER_BYTES)  # SU keeps its own floats there
_OTHER_COORDINATES = *field.SOURCE, *field.RECEIVER


def axis_fields(z: Axis) -> dict[Field, int]:
    """The trace-header values that give a vertical axis."""
    delay, time_scalar = stored_delay(z)
    return {
        field.DELAY: delay,
        field.TIME_SCALAR: time_scalar,
        field.SAMPLE_COUNT: z.count if z.count <= 65535 else 0,
        field.SAMPLE_INTERVAL: stored_interval(z),
    }


def binary_header(z: Axis) -> bytes:
    """The 400 bytes that follow the text header."""
    header = Headers(np.zeros((1, layout.FILE_HEADER_BYTES), np.uint8))
    header.put(layout.FORMAT_CODE, layout.IEEE)
    header.put(layout.LENGTH_UNIT, 1)
    put_axis(header, z, revision=0)
    return header.raw[0, TEXT_BYTES:].tobytes()


def put_axis(header: Headers, z: Axis, revision: int) -> None:
    """Set a vertical axis in the file headers, and raise their revision if that is needed."""
    is_long = z.count > 65535
    values: dict[Field, float] = {
        layout.BINARY_INTERVAL: stored_interval(z),
        layout.BINARY_COUNT: 0 if is_long else z.count,
        layout.FIXED_LENGTH: 1,
    }
    if is_long or revision == 2:
        values |= {layout.WIDE_COUNT: z.count, layout.WIDE_INTERVAL: 0}
    if revision < 1 + is_long:
        values[layout.REVISION] = 0x200 if is_long else 0x100
    if z.unit != "ms":
        values[layout.LENGTH_UNIT] = 2 if z.unit == "ft" else 1
    for name, value in values.items():
        header.put(name, value)


class HeaderMaker:
    """Makes big-endian headers for traces of `geometry`, from those of `like` if it has any."""

    def __init__(self, geometry: Geometry, like: SurveyFile | None) -> None:
        self._geometry, self._like = geometry, like
        self._source = like.source if like and isinstance(like.source, HeaderSource) else None
        found = like.guessed.header_fields() if like and self._source else {}
        self._found = {name: Field(*place) for name, place in found.items()}
        self._scalar = self._choose_scalar()
        self._constants = axis_fields(geometry.z)
        for axis in (geometry.inlines, geometry.crosslines):
            if axis.first % 1 or axis.step % 1 or max(-axis.first, axis.last) > _LARGEST:
                raise StratalError(f"SEG-Y cannot hold the line numbers {axis}; use whole ones.")

    @property
    def has_headers(self) -> bool:
        return self._source is not None

    def source_traces(self, inlines: Doubles, crosslines: Doubles) -> Indices:
        """The source's trace at each pair of line numbers, or -1."""
        numbers = np.full(len(inlines), -1)
        if self._like:
            theirs = self._like.geometry
            places = np.array([theirs.inlines.index(inlines), theirs.crosslines.index(crosslines)])
            is_inside = (places % 1 == 0) & (places >= 0) & (theirs.shape[:2] > places.T).T
            shared = is_inside.all(axis=0)
            numbers[shared] = self._like.trace_numbers[tuple(places[:, shared].astype(np.intp))]
        return numbers

    def make(self, inlines: Doubles, crosslines: Doubles, sources: Indices) -> Headers:
        """Headers for traces at line numbers, each based on a source trace unless that is -1."""
        headers = Headers(np.zeros((len(sources), HEADER_BYTES), np.uint8))
        carried = (sources >= 0) & self.has_headers
        if self._source:
            theirs = self._source.headers(sources[carried])
            headers.raw[carried] = theirs.big_endian(self._found.values())
        self._put_coordinates(headers, inlines, crosslines, carried)
        # A single crossline is read as a line, with its two numbers in each other's roles.
        is_crossline = self._geometry.is_line and self._found.get("crossline") == field.INLINE
        headers.put(field.INLINE, crosslines if is_crossline else inlines)
        headers.put(field.CROSSLINE, inlines if is_crossline else crosslines)
        if self._geometry.is_line and not self.has_headers:
            headers.put(field.CDP, crosslines)
        for name, value in self._constants.items():
            headers.put(name, value)
        return headers

    def _put_coordinates(
        self, headers: Headers, inlines: Doubles, crosslines: Doubles, carried: Mask
    ) -> None:
        times, over = scale_factors(self._scalar)
        points = np.nan_to_num(self._geometry.to_map(inlines, crosslines)) * over / times
        old_scalars = headers.values(field.COORDINATE_SCALAR)
        found = [self._found[name] for name in "xy" if name in self._found]
        if self._keeps_coordinates:
            exact = np.array([headers.values(each) for each in found])
            is_same = (
                carried & exact.any(axis=0) & (np.abs(exact - points) < self._reach).all(axis=0)
            )
            points = np.where(is_same, exact, points)
        if self._source and self._source.is_su:
            headers.raw[:, _SU_ONLY] = 0
        if self._geometry.has_coordinates:
            self._rescale_others(headers, old_scalars)
            headers.put(field.COORDINATE_SCALAR, self._scalar)
        points = np.rint(points).clip(-_LARGEST, _LARGEST)
        for name, values in zip((field.X, field.Y), points, strict=True):
            headers.put(name, values)
        for old, values in zip(found, points, strict=False):
            if Field(old.byte) in _OTHER_COORDINATES and old.form != "int32":
                headers.put(Field(old.byte), values)

    def _rescale_others(self, headers: Headers, old_scalars: Doubles) -> None:
        """Source and receiver coordinates share the scalar, so they follow any change in it."""
        if self._source and self._source.given_scalar is not None:
            old_scalars = np.array(self._source.given_scalar)
        else:
            old_scalars = np.where(is_scalar(old_scalars), old_scalars, 1)
        factor = np.divide(*scale_factors(old_scalars)) / np.divide(*scale_factors(self._scalar))
        lines = self._found.get("inline"), self._found.get("crossline")
        for name in _OTHER_COORDINATES:
            if (factor != 1).any() and name not in lines:
                headers.put(name, np.rint(headers.values(name) * factor).clip(-_LARGEST, _LARGEST))

    @property
    def _keeps_coordinates(self) -> bool:
        """Whether the source's own integers can be written, rounding errors and all."""
        like, x = self._like, self._found.get("x")
        if like is None or x is None or x.form != "int32" or like.kind == "gathers":
            return False
        return like.guessed.coordinate_scalar == self._scalar

    @property
    def _reach(self) -> float:
        """How far a stored coordinate may lie from the grid and still be kept: one bin."""
        if (transform := self._geometry.transform) is None:
            return 1
        times, over = scale_factors(self._scalar)
        return float(np.hypot(*transform.per_inline) * self._geometry.inlines.step * over / times)

    def _choose_scalar(self) -> int:
        """The source's scalar if it serves, or else the finest at which the survey fits."""
        geometry = self._geometry
        ends = np.array([[geometry.inlines.first], [geometry.inlines.last]])
        extent = np.abs(np.nan_to_num(geometry.to_map(ends, geometry.crosslines.values))).max()
        options = [-10000, -1000] if extent < 1000 else []
        options += [-100, -10, 1, 10, 100, 1000]
        if self._like and "x" in self._found and self._found["x"].form == "int32":
            theirs = self._like.guessed.coordinate_scalar or 1
            options = [int(theirs), *options] if is_scalar(theirs) else options
        fitting = (each for each in options if extent < _LARGEST * np.divide(*scale_factors(each)))
        return next(fitting, 10000)

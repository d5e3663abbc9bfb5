"""Trace headers for a file being written: the source's, with the standard fields set right."""

from collections.abc import Iterable

import numpy as np

from ...survey import Axis, Doubles, Geometry, Indices, Mask, StratalError
from ..survey_file import SurveyFile
from . import headers as field
from .headers import HEADER_BYTES, Field, Headers, is_scalar, overlap, scale_factors
from .map_points import angle_code, to_degrees
from .original import HeaderSource
from .vertical import stored_delay, stored_interval

_LARGEST = 2**31 - 1
_PROBES = 256
_SU_ONLY = slice(180, HEADER_BYTES)  # SU keeps its own floats there
_OTHER_COORDINATES = *field.SOURCE, *field.RECEIVER


def axis_fields(z: Axis, source: Headers | None) -> dict[Field, int]:
    """The trace-header values that give a vertical axis, in place of those of some `source` traces.

    Lag time A is among them if it gave the start in the source, or would be read as the start.
    """
    delay, time_scalar = stored_delay(z)
    fields = {
        field.DELAY: delay,
        field.TIME_SCALAR: time_scalar,
        field.SAMPLE_COUNT: z.count if z.count <= 65535 else 0,
        field.SAMPLE_INTERVAL: stored_interval(z),
    }
    if source is not None:
        lag, old = source.usual(field.LAG), source.usual(field.DELAY)
        if lag and (old in (0, -lag) or not delay):
            fields[field.LAG] = min(-delay, 32767)
    return fields


def some_headers(file: SurveyFile, source: HeaderSource) -> Headers:
    """Those of a run of traces that are on the grid, and of a few more from all over it."""
    table = file.trace_numbers.reshape(-1)
    first = int(np.argmax(table >= 0))
    some = np.r_[table[first : first + _PROBES], table[:: 1 + table.size // 32]]
    return source.headers(np.unique(some[some >= 0]).astype(np.intp))


def displaced(found: Iterable[Field]) -> list[Field]:
    """The standard fields that change a trace's meaning, and hold line numbers or coordinates."""
    taken = list(found)
    meaningful = field.TRACE_KIND, field.COORDINATE_UNIT, field.LAG, field.WEIGHTING
    return [each for each in meaningful if overlap([each], taken)]


class HeaderMaker:
    """Makes big-endian headers for traces of `geometry`, from those of `like` if it has any."""

    def __init__(self, geometry: Geometry, like: SurveyFile | None) -> None:
        self._geometry, self._like = geometry, like
        self._source = like.source if like and isinstance(like.source, HeaderSource) else None
        found = like.guessed.header_fields() if like and self._source else {}
        self._found = {name: Field(*place) for name, place in found.items()}
        probed = some_headers(like, self._source) if like and self._source else None
        self._their_angles = self._angle_code(probed)
        # Angles that cannot be kept as they are stored need arc seconds, to be fine enough.
        is_kept = self._their_angles == field.DEGREES and self._their_scalar is not None
        self._angles = field.DEGREES if is_kept else field.ARC_SECONDS
        self._per_unit = 3600 if geometry.xy_unit == "deg" and not is_kept else 1
        self._scalar = self._choose_scalar()
        meant = probed.without(self._found.values()) if probed is not None else None
        # The samples that are written have been weighted already.
        self._constants = axis_fields(geometry.z, meant) | {field.WEIGHTING: 0}
        if geometry.xy_unit == "deg":
            self._constants[field.COORDINATE_UNIT] = self._angles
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
        for name in displaced(self._found.values()):
            headers.put(name, 0)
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
        points = (
            np.nan_to_num(self._geometry.to_map(inlines, crosslines))
            * self._per_unit
            * over
            / times
        )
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
        old, new = (np.divide(*scale_factors(each)) for each in (old_scalars, self._scalar))
        lines = self._found.get("inline"), self._found.get("crossline")
        for name in _OTHER_COORDINATES:
            if name not in lines:
                values = to_degrees(headers.values(name) * old, self._their_angles)
                headers.put(name, np.rint(values * self._per_unit / new).clip(-_LARGEST, _LARGEST))

    def _angle_code(self, probed: Headers | None) -> int:
        """The unit of the source's coordinates, as byte 89 numbers it; 0 if they are lengths."""
        like = self._like
        if probed is None or not like or like.geometry.xy_unit != "deg" or "x" not in self._found:
            return 0
        points = np.column_stack([probed.values(self._found[name]) for name in "xy"])
        scale = np.divide(*scale_factors(like.guessed.coordinate_scalar or 1))
        return angle_code(points * scale, probed.usual(field.COORDINATE_UNIT)) or field.DEGREES

    @property
    def _their_scalar(self) -> int | None:
        """The source's scalar, if it is a standard one and applies to 4-byte integers."""
        x = self._found.get("x")
        if self._like is None or x is None or x.form != "int32":
            return None
        scalar = self._like.guessed.coordinate_scalar or 1
        return int(scalar) if is_scalar(scalar) else None

    @property
    def _keeps_coordinates(self) -> bool:
        """Whether the source's own integers can be written, rounding errors and all."""
        is_stack = self._like is not None and self._like.kind != "gathers"
        return is_stack and self._their_scalar == self._scalar

    @property
    def _reach(self) -> float:
        """How far a stored coordinate may lie from the grid and still be kept: one bin."""
        if (transform := self._geometry.transform) is None:
            return 1
        times, over = scale_factors(self._scalar)
        side = np.hypot(*transform.per_inline) * self._geometry.inlines.step
        return float(side * self._per_unit * over / times)

    def _choose_scalar(self) -> int:
        """The source's scalar if it serves, or else the finest at which the survey fits."""
        geometry = self._geometry
        ends = np.array([[geometry.inlines.first], [geometry.inlines.last]])
        extent = np.abs(np.nan_to_num(geometry.to_map(ends, geometry.crosslines.values))).max()
        extent *= self._per_unit
        options = [-10000, -1000] if extent < 1000 or geometry.xy_unit == "deg" else []
        options += [-100, -10, 1, 10, 100, 1000]
        if self._their_scalar is not None:
            options.insert(0, self._their_scalar)
        fitting = (each for each in options if extent < _LARGEST * np.divide(*scale_factors(each)))
        return next(fitting, 10000)

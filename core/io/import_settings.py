"""What the user says about a seismic file, in place of what Stratal would work out."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..survey import Axis, StratalError

KINDS = ("3d", "2d", "gathers")
Z_UNITS = ("ms", "m", "ft")
BYTE_ORDERS = ("big", "little")
FIELD_WIDTHS = {"int32": 4, "int16": 2, "ieee": 4, "ibm": 4, "ieee64": 8}
SAMPLE_CODES = {
    "ibm": 1,
    "int32": 2,
    "int16": 3,
    "fixed-gain": 4,
    "ieee": 5,
    "ieee64": 6,
    "int24": 7,
    "int8": 8,
    "int64": 9,
    "uint32": 10,
    "uint16": 11,
    "uint64": 12,
    "uint24": 15,
    "uint8": 16,
}
CHOICES = {
    "kind": KINDS,
    "z_unit": Z_UNITS,
    "byte_order": BYTE_ORDERS,
    "sample_format": tuple(SAMPLE_CODES),
    "inline_format": tuple(FIELD_WIDTHS),
    "crossline_format": tuple(FIELD_WIDTHS),
    "coordinate_format": tuple(FIELD_WIDTHS),
    "offset_format": tuple(FIELD_WIDTHS),
}
_FORMAT_OF = {
    "inline_byte": "inline_format",
    "crossline_byte": "crossline_format",
    "x_byte": "coordinate_format",
    "y_byte": "coordinate_format",
    "offset_byte": "offset_format",
}


class Crop(NamedTuple):
    """From `low` to `high` inclusive, every `step`: all in line numbers, or in ms, m or ft."""

    low: float | None = None
    high: float | None = None
    step: float | None = None

    @classmethod
    def parse(cls, text: str) -> "Crop":
        """Read `A:B` or `A:B:STEP`, in which any part may be empty, or a single value."""
        parts = text.split(":") if ":" in text else [text, text]
        try:
            return cls(*(float(part) if part.strip() else None for part in parts))
        except (TypeError, ValueError):
            raise StratalError(f"{text!r} is not a range; write A:B or A:B:STEP.") from None

    def indices(self, axis: Axis, name: str) -> slice:
        """The part of `axis` that is kept. Errors call its values `name`."""
        low = axis.first if self.low is None else max(self.low, axis.first)
        high = axis.last if self.high is None else min(self.high, axis.last)
        start, last = math.ceil(axis.index(low) - 1e-6), math.floor(axis.index(high) + 1e-6)
        if start > last:
            raise StratalError(f"The crop keeps no {name}; choose a range within {axis}.")
        stride = (self.step or axis.step) / axis.step
        if round(stride) < 1 or abs(stride - round(stride)) > 1e-6:
            raise StratalError(
                f"The {name} are {axis.step:g} apart, so a step of {self.step:g} is not "
                f"possible; choose a multiple of {axis.step:g}."
            )
        return slice(start, last + 1, min(round(stride), axis.count))


@dataclass(frozen=True, kw_only=True)
class ImportSettings:
    """Overrides for reading a file. Whatever is None is worked out from the file.

    inline_byte, crossline_byte, x_byte, y_byte, offset_byte: where each number begins in the trace
        header, counted from 1. Byte 0 says that the file has no such number.
    inline_format, crossline_format, coordinate_format, offset_format: how each is stored there:
        "int32", "int16", "ieee", "ibm" or "ieee64".
    coordinate_scalar: multiplies X and Y or, if it is negative, divides them.
    byte_order: "big" or "little".
    sample_format: "ibm", "ieee", "int32", "int16", "int8", or another key of `SAMPLE_CODES`.
    sample_count: the samples in each trace of the file.
    kind: "3d", "2d" or "gathers".
    line: which of several 2-D lines in one file to read, from 1; 0 reads them as one.
    z_unit: "ms", "m" or "ft".
    first_sample, sample_interval: the start and the step of the vertical axis, in `z_unit`.
    inlines, crosslines, z: the part to read, as "A:B:STEP" or (A, B, STEP), in line numbers or in
        `z_unit`. Both ends are included, and STEP may be left out.

    `ImportSettings(**json.loads(json.dumps(asdict(settings))))` is `settings`.
    """

    inline_byte: int | None = None
    crossline_byte: int | None = None
    x_byte: int | None = None
    y_byte: int | None = None
    offset_byte: int | None = None
    inline_format: str | None = None
    crossline_format: str | None = None
    coordinate_format: str | None = None
    offset_format: str | None = None
    coordinate_scalar: float | None = None
    byte_order: str | None = None
    sample_format: str | None = None
    sample_count: int | None = None
    kind: str | None = None
    line: int | None = None
    z_unit: str | None = None
    first_sample: float | None = None
    sample_interval: float | None = None
    inlines: Crop | None = None
    crosslines: Crop | None = None
    z: Crop | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            self._require(name, getattr(self, name) in choices, f"one of {', '.join(choices)}")
        for name, format_name in _FORMAT_OF.items():
            byte = getattr(self, name)
            last = 241 - FIELD_WIDTHS[getattr(self, format_name) or "int16"]
            self._require(name, isinstance(byte, int) and 0 <= byte <= last, f"1 to {last}")
        count, interval = self.sample_count, self.sample_interval
        self._require("sample_count", isinstance(count, int) and count > 0, "a count from 1 up")
        self._require(
            "sample_interval", _is_number(interval) and (interval or 0) > 1e-9, "a positive number"
        )
        self._require("line", isinstance(self.line, int) and self.line >= 0, "a count from 1, or 0")
        self._require("first_sample", _is_number(self.first_sample), "a number")
        self._require("coordinate_scalar", _is_number(self.coordinate_scalar), "a number")
        for name in ("inlines", "crosslines", "z"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, _checked_crop(getattr(self, name), name))

    def uncropped(self) -> "ImportSettings":
        """The same, for the whole file."""
        return replace(self, inlines=None, crosslines=None, z=None)

    def header_fields(self) -> dict[str, tuple[int, str]]:
        """The byte and format of "inline", "crossline", "x", "y" and "offset", where set."""
        return {
            name.removesuffix("_byte"): (byte, getattr(self, format_name) or "int32")
            for name, format_name in _FORMAT_OF.items()
            if (byte := getattr(self, name))
        }

    def _require(self, name: str, valid: bool, remedy: str) -> None:
        if (value := getattr(self, name)) is not None and not valid:
            raise StratalError(f"The {name.replace('_', ' ')} cannot be {value!r}; give {remedy}.")


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and abs(value) < 1e12


def _checked_crop(value: object, name: str) -> Crop:
    value = Crop.parse(value) if isinstance(value, str) else value
    if isinstance(value, list | tuple) and len(value) in (2, 3):
        crop = Crop(*value)
        if all(part is None or _is_number(part) for part in crop):
            rises = crop.low is None or crop.high is None or crop.low <= crop.high
            if rises and (crop.step is None or crop.step > 0):
                return crop
    raise StratalError(
        f"The {name} range must be A:B or A:B:STEP, with A up to B and STEP above 0."
    )


AUTOMATIC = ImportSettings()

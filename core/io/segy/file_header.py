"""The text and binary headers of a file being written."""

from collections.abc import Sequence

import numpy as np
from segyio import BinField

from ...survey import Axis, Geometry
from ..reading import reading
from ..survey_file import SurveyFile
from . import layout
from .headers import Field, Headers
from .layout import FILE_HEADER_BYTES
from .original import HeaderSource
from .text import TEXT_BYTES, compose_text, decode_text
from .vertical import stored_interval

_CARRIED = (
    *map(Field, (BinField.JobID, BinField.LineNumber, BinField.ReelNumber)),
    layout.LENGTH_UNIT,
    Field(BinField.ImpulseSignalPolarity, "int16"),
    Field(BinField.VibratoryPolarity, "int16"),
)
_ENSEMBLE = layout.ENSEMBLE_TRACES, layout.FOLD, layout.SORTING
_OTHER_ORDER, _BY_CDP, _STACKED = -1, 2, 4  # values of SORTING
_LONGEST = 32767


def file_header(
    geometry: Geometry, like: SurveyFile | None, history: Sequence[str], *, gathers: bool
) -> bytes:
    """The first 3600 bytes of a file of `gathers` or of a stack, with what `like` says of it."""
    lead, order = b"", "big"
    if like and isinstance(like.source, HeaderSource):
        with reading(like.path):
            original = like.source.original()
        lead, order = original.lead, original.byte_order
    theirs, label = layout.header_of(lead, order)
    header = Headers(np.zeros((1, FILE_HEADER_BYTES), np.uint8))
    header.put(layout.FORMAT_CODE, layout.IEEE)
    for name in _CARRIED:
        header.put(name, theirs.integer(name))
    unit = geometry.xy_unit if geometry.xy_unit in ("m", "ft") else theirs.length_unit
    header.put(layout.LENGTH_UNIT, 2 if (unit or geometry.z.unit) == "ft" else 1)
    is_alike = like is not None and gathers == (like.kind == "gathers")
    made = _ensemble(like) if gathers and like else (1, 1, _STACKED)
    for name, value in zip(_ENSEMBLE, made, strict=True):
        header.put(name, theirs.integer(name) * is_alike or value)
    put_axis(header, geometry.z, revision=0)
    extended = decode_text(lead[label + FILE_HEADER_BYTES :])
    text = compose_text(geometry.z, history, like.text_header if like else "", extended)
    return text + header.raw[0, TEXT_BYTES:].tobytes()


def _ensemble(gathers: SurveyFile) -> tuple[int, int, int]:
    """The traces in an ensemble, the fold, and the sorting code."""
    traces = gathers.traces
    bins = traces.inline_index * gathers.geometry.crosslines.count + traces.crossline_index
    folds = np.unique(bins, return_counts=True)[1]
    is_sorted = np.count_nonzero(np.diff(bins)) == len(folds) - 1
    fold = min(int(folds.max()), _LONGEST)
    return fold, fold, _BY_CDP if is_sorted else _OTHER_ORDER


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
    # The unit of the coordinates comes first, since the text gives that of depth.
    if z.unit != "ms" and header.first(layout.LENGTH_UNIT) not in (1, 2):
        values[layout.LENGTH_UNIT] = 2 if z.unit == "ft" else 1
    for name, value in values.items():
        header.put(name, value)

"""Noticing four-byte samples that are not in the format that the header names.

The top hexadecimal digit of an IBM fraction is never zero, whereas the same four bits of an IEEE
float are zero about one time in twelve. Small integers have a top byte of all zeros or all ones.
"""

from dataclasses import replace

import numpy as np

from ...survey import Mask
from .layout import FORMAT_CODE, FileHeader
from .samples import Bytes, Words, decode, stored, width
from .traces import TraceFile

_NAMES = {"ibm": "IBM floats", "ieee": "IEEE floats", "int32": "4-byte integers"}
_ENOUGH = 50  # distinct values, below which the label is believed
_NO_EVIDENCE = 0, 0x40000000, 0x7F800000, 0x7FC00000  # zero, an IBM zero, infinity and NaN
_PROBE_SAMPLES = 100_000


def with_true_byte_order(file: TraceFile, warnings: list[str]) -> TraceFile:
    """Notice floats that are stored in the opposite byte order to the headers."""
    if file.sample_format not in ("ibm", "ieee") or not _is_swapped(_probed_words(file)):
        return file
    warnings.append("The samples are in the opposite byte order to the headers, and are read so.")
    return replace(file, swapped_samples=True)


def with_true_format(file: TraceFile, header: FileHeader, warnings: list[str]) -> TraceFile:
    """The file with the format that its samples really have."""
    form, remedy = file.sample_format, "set the sample format if that is wrong."
    if form in _NAMES or form == "fixed-gain":
        form = _judge(_probed_words(file), form)
    if file.count == 1 and form != file.sample_format == header.sample_format:
        warnings.append(
            f"The samples look like {_NAMES[form]}, but one trace is too little to overrule the "
            f"header, so they are read as {header.sample_format}; {remedy}"
        )
        return file
    stated = "ieee" if file.is_su else header.sample_format
    if stated is None:
        code = header.integer(FORMAT_CODE)
        warnings.append(f"Sample format code {code} is unknown, and {form} fits the data; {remedy}")
    elif stated != form:
        sign = "the trace length shows" if width(stated) != width(form) else "the values show"
        warnings.append(
            f"The samples are labelled as {_NAMES.get(stated, stated)}, but {sign} that they are "
            f"{_NAMES.get(form, form)}, and they are read so; {remedy}"
        )
    return replace(file, sample_format=form)


def _probed_words(file: TraceFile) -> Words:
    raw = file.raw_samples(file.probe(max(_PROBE_SAMPLES // file.sample_count, 3), 1))
    words = stored(raw, "ibm", file.byte_order).astype(np.uint32)
    return words.byteswap() if file.swapped_samples else words


def _is_swapped(words: Words) -> bool:
    """Whether exponents are scattered as written, and close together in the other byte order."""
    used = words[(words << 1) != 0]
    if len(np.unique(used)) < _ENOUGH or _are_small_integers(used):
        return False
    as_written, swapped = (each >> 24 & 0x7F for each in (used, used.byteswap()))
    return bool(np.mean(_is_moderate(as_written)) < 0.5 < 0.95 < np.mean(_is_moderate(swapped)))


def _is_moderate(exponents: Words) -> Mask:
    return (exponents > 0x30) & (exponents < 0x50)


def _are_small_integers(words: Words) -> bool:
    return bool(np.mean(np.abs(words.view(np.int32).astype(np.int64)) < 2**27) > 0.99)


def _judge(words: Words, label: str) -> str:
    used = words[~np.isin(words & 0x7FFFFFFF, _NO_EVIDENCE)]
    if len(np.unique(used)) < _ENOUGH:
        return label
    if label == "fixed-gain" and not (used >> 24).any():
        return label
    if _are_small_integers(used):
        return "int32"
    exponents = (used >> 24 & 0x7F).astype(np.uint32)
    is_signed = 0.1 < np.mean(used >> 31) < 0.9
    if label == "int32" and not (is_signed and np.mean(_is_moderate(exponents)) > 0.99):
        return label
    unnormalised = np.mean(used & 0xF00000 == 0)
    if label == "ieee":
        # Values in a narrow range, such as velocities, can miss those bits by chance.
        is_ibm = unnormalised == 0 and is_signed and len(np.unique(exponents)) > 1
        return "ibm" if is_ibm and len(np.unique(used)) > 2 * _ENOUGH else label
    if unnormalised < 0.005:
        return "ibm"
    # A few old recorders did not normalise; their traces are smoother when read as IBM.
    return "ibm" if _roughness(words, "ibm") < 0.9 * _roughness(words, "ieee") else "ieee"


def _roughness(words: Words, form: str) -> float:
    """The mean step between samples relative to their spread, over the traces that have any."""
    raw: Bytes = words.astype(">u4").view(np.uint8)
    values = np.nan_to_num(decode(raw, form, "big"), posinf=0, neginf=0).astype(np.float64)
    spread = np.abs(values - np.median(values, axis=1, keepdims=True)).sum(axis=1)
    steps = np.abs(np.diff(values, axis=1)).sum(axis=1)
    return float(np.mean(steps[spread > 0] / spread[spread > 0])) if spread.any() else 1.0

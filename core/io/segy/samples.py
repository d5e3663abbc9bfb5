"""The number formats of SEG-Y, in samples and in header fields."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from ...survey import Doubles, Floats
from ..import_settings import SAMPLE_CODES
from ..scan import Numbers

Bytes = NDArray[np.uint8]
Words = NDArray[np.uint32]

FORMAT_NAMES = {code: name for name, code in SAMPLE_CODES.items()}
_STORED_AS = {"ibm": "uint32", "fixed-gain": "uint32", "ieee": "float32", "ieee64": "float64"}

# An IBM float is a sign, a 7-bit power of 16 biased by 64, and a 24-bit fraction.
_TOP_BYTE = np.arange(256)
_IBM_SCALE = np.where(_TOP_BYTE < 128, 1.0, -1.0) * 16.0 ** (_TOP_BYTE % 128 - 64 - 6)


@cache
def width(form: str) -> int:
    """Bytes in one value."""
    return 3 if form.endswith("24") else np.dtype(_STORED_AS.get(form, form)).itemsize


def stored(raw: Bytes, form: str, byte_order: str) -> Numbers:
    """A view of rows of bytes as the type that holds `form`."""
    kind = np.dtype(_STORED_AS.get(form, form))
    return raw.view(kind.newbyteorder(">" if byte_order == "big" else "<"))


def ibm_doubles(words: Words) -> Doubles:
    """IBM floats, exactly."""
    return np.asarray((words & 0xFFFFFF) * _IBM_SCALE[words >> 24])


def decode(raw: Bytes, form: str, byte_order: str) -> Numbers:
    """Rows of bytes as rows of samples: a view, if numpy knows the format."""
    if form.endswith("24"):
        return _decode_three_bytes(raw, form, byte_order)
    values = stored(raw, form, byte_order)
    with np.errstate(all="ignore"):
        if form == "ibm":
            return _ibm_singles(values)
        if form == "fixed-gain":  # an empty byte, a power of two, a sign and a 15-bit magnitude
            signed = np.where(values & 0x8000, -1.0, 1.0) * (values & 0x7FFF)
            values = signed * 0.5 ** (values >> 16 & 0xFF)
        return values


def decode_exactly(raw: Bytes, form: str, byte_order: str) -> Numbers:
    """As `decode`, but in double precision if any IBM float is beyond the range of single."""
    if form == "ibm":
        words = stored(raw, form, byte_order).astype(np.uint32)
        sizes = words & 0x7FFFFFFF
        if ((sizes >= 0x61000000) | ((sizes < 0x21000000) & (sizes > 0))).any():
            return ibm_doubles(words)
    return decode(raw, form, byte_order)


def _ibm_singles(words: Words) -> Floats:
    """The top byte alone, read as IEEE, is g = 2^(2e - 127); a value is fraction 2^-26 g |g|.

    `segyio.tools.native` is slower, and wrong for fractions that are not normalised.
    """
    native = words.astype(np.uint32)
    samples = (native & 0xFFFFFF).view(np.int32).astype(np.float32)
    native &= 0xFF000000
    g = native.view(np.float32)
    samples *= 2.0**-26
    samples *= g
    samples *= np.abs(g, out=g)
    return samples


def _decode_three_bytes(raw: Bytes, form: str, byte_order: str) -> Floats:
    high, middle, low = (raw[:, k::3] for k in ((0, 1, 2) if byte_order == "big" else (2, 1, 0)))
    top = (high.view(np.int8) if form == "int24" else high).astype(np.float32)
    return np.asarray((top * 256 + middle) * 256 + low, np.float32)

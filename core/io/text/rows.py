"""Writing rows of numbers, several times quicker than formatting them one by one."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

_CHUNK = 50_000


class NumberColumn(NamedTuple):
    """A column written like "%{width}.{decimals}f"; values that are not finite are left blank."""

    values: ArrayLike
    decimals: int = 0
    width: int = 0


def format_rows(*parts: NumberColumn | str) -> Iterator[bytes]:
    """UTF-8 for the rows made of these fields and the fixed text between them, piece by piece."""
    count = max(np.size(part.values) for part in parts if isinstance(part, NumberColumn))
    for start in range(0, count, _CHUNK):
        rows = slice(start, min(start + _CHUNK, count))
        columns = np.concatenate([_characters(part, rows) for part in parts])
        yield columns.T.tobytes().replace(b"\0", b"")


def _characters(part: NumberColumn | str, rows: slice) -> NDArray[np.uint8]:
    """(character, row), with zero where a row is shorter than the longest."""
    if isinstance(part, str):
        text = np.frombuffer(part.encode(), np.uint8)
        return np.broadcast_to(text[:, None], (text.size, rows.stop - rows.start))
    values = np.asarray(np.asarray(part.values)[rows], np.float64)
    finite = np.isfinite(values)
    scaled = np.rint(np.abs(np.where(finite, values, 0)) * 10**part.decimals)
    rest = scaled.astype(np.uint32 if scaled.max() < 2**32 else np.uint64)
    unsigned = (values < 0) & (rest > 0)
    point = part.decimals if part.decimals else -1
    digits = max(len(str(rest.max())), part.decimals + 1)
    out = np.zeros((max(digits + (point > 0) + unsigned.any(), part.width), values.size), np.uint8)
    for place, row in enumerate(out[::-1]):
        if place == point:
            row[:] = ord(".")
            continue
        higher = rest // 10
        row[:] = rest - higher * 10 + ord("0")
        if place > point + 1:
            spent = rest == 0
            row[spent] = 0
            row[spent & unsigned] = ord("-")
            unsigned &= ~spent
        rest = higher
    out[:, ~finite] = 0
    padded = out[len(out) - part.width :]
    padded[padded == 0] = ord(" ")
    return out

"""Reading records of a binary file.

Files are read, not mapped: a mapped file counts as memory, and kills the process if it shrinks.
"""

from collections.abc import Sequence
from io import BufferedReader, FileIO
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..survey import Indices, StratalError

_BUFFER = 240  # small, since most reads are of one record. With none, a read may stop short.


def read_records(
    path: Path, start: int, stride: int, numbers: Indices, size: int
) -> NDArray[np.uint8]:
    """The first `size` bytes of each numbered record, with one read for each consecutive run."""
    records = np.empty((len(numbers), size), np.uint8)
    begins_run = (np.diff(numbers, prepend=-2) != 1) | (size < stride)
    firsts = np.flatnonzero(begins_run).tolist()
    parts = [records[a:b] for a, b in zip(firsts, [*firsts[1:], None], strict=False)]
    read_into(parts, path, start + numbers[firsts].astype(np.int64) * stride)
    return records


def read_into(parts: Sequence[NDArray[np.uint8]], path: Path, positions: Indices) -> None:
    """Fill each part from its position in the file."""
    with BufferedReader(FileIO(path), _BUFFER) as file:
        for position, part in zip(positions.tolist(), parts, strict=True):
            file.seek(position)
            if file.readinto(part.data) != part.size:
                raise shortened(path)


def shortened(path: Path) -> StratalError:
    """The error for a file that has lost its end."""
    return StratalError(f"{path.name} has become shorter since it was opened; open it again.")

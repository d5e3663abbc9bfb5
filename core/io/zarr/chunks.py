"""One array of a store of Stratal's own: Zarr version 3, with a checksum in each chunk.

The codecs are fixed, so chunks go straight through them and not through `zarr.Array`. That writes
2.2 times and reads a slice 2.6 to 3.1 times as fast (benchmarks/libraries.py), saves the 0.3 s of
importing zarr, and refuses a missing chunk, which the library reads as zeros.
"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import google_crc32c
import numpy as np
from numcodecs import blosc

from ...survey import StratalError
from ...survey.boxes import Box, cut_box
from ..scan import Numbers

Json = dict[str, Any]

_CODECS = ["bytes", "blosc", "crc32c"]
_LEVEL = 5
_HEADER = 240  # bytes; headers compress best with like bytes side by side


@dataclass(frozen=True, eq=False)
class ChunkedArray:
    """The array `name` in the folder `store`. Every chunk has a file, even one of zeros."""

    store: Path
    name: str
    shape: tuple[int, ...]
    chunks: tuple[int, ...]
    dtype: str
    dimensions: tuple[str, ...] = ()
    attributes: Json = field(default_factory=dict)

    @classmethod
    def described(cls, store: Path, name: str, metadata: Json) -> "ChunkedArray":
        """The array that `metadata` made; a `ValueError` if it is encoded in any other way."""
        shape, chunks = metadata["shape"], metadata["chunk_grid"]["configuration"]["chunk_shape"]
        is_sound = all(type(n) is int and n > 0 for n in (*shape, *chunks))
        if [codec["name"] for codec in metadata["codecs"]] != _CODECS or not is_sound:
            raise ValueError(name)
        if len(shape) != len(chunks) or np.dtype(metadata["data_type"]).kind not in "fiub":
            raise ValueError(name)
        return cls(store, name, tuple(shape), tuple(chunks), metadata["data_type"])

    @property
    def metadata(self) -> Json:
        """The content of its zarr.json."""
        packing = {"cname": "lz4", "clevel": _LEVEL, "shuffle": "shuffle", "blocksize": 0}
        return {
            "zarr_format": 3,
            "node_type": "array",
            "shape": self.shape,
            "data_type": self.dtype,
            "chunk_grid": {"name": "regular", "configuration": {"chunk_shape": self.chunks}},
            "chunk_key_encoding": {"name": "default", "configuration": {"separator": "/"}},
            "fill_value": self._type.type(0).item(),
            "codecs": [
                {"name": "bytes", "configuration": {"endian": "little"}},
                {"name": "blosc", "configuration": {"typesize": self._shuffled, **packing}},
                {"name": "crc32c"},
            ],
            "dimension_names": self.dimensions,
            "attributes": self.attributes,
        }

    def read(self, box: Box = ()) -> Numbers:
        """`array[box]`, for rising slices."""
        wanted = self._ranges(box)
        values = np.empty([len(each) for each in wanted], self.dtype)
        for at, part in cut_box(wanted, self.chunks):
            corner = [
                each.start - each.start % n for each, n in zip(part, self.chunks, strict=True)
            ]
            within = (
                slice(each.start - first, each.stop - first, each.step)
                for each, first in zip(part, corner, strict=True)
            )
            values[at] = self._load(self._file(part))[*within]
        return values

    def write(self, values: Numbers, box: Box = ()) -> None:
        """Set `array[box]`, which must be whole chunks. Any thread may write its own."""
        for at, part in cut_box(self._ranges(box), self.chunks):
            given, chunk = values[at], np.zeros(self.chunks, self._type)
            chunk[*map(slice, given.shape)] = given
            packed = blosc.compress(chunk, b"lz4", _LEVEL, blosc.SHUFFLE, 0, self._shuffled)
            write_file(self._file(part), packed + _checksum(packed))

    def parts(self) -> list[Box]:
        """The box of each chunk."""
        return [part for _, part in cut_box(self._ranges(()), self.chunks)]

    @property
    def _type(self) -> np.dtype[Any]:
        return np.dtype(self.dtype).newbyteorder("<")

    @property
    def _shuffled(self) -> int:
        is_headers = self.dtype == "uint8" and len(self.shape) > 1
        return _HEADER if is_headers else self._type.itemsize

    def _ranges(self, box: Box) -> tuple[range, ...]:
        parts = zip(self.shape, box, strict=False)
        return *(range(n)[part] for n, part in parts), *map(range, self.shape[len(box) :])

    def _file(self, part: Box) -> Path:
        key = "/".join(str(each.start // n) for each, n in zip(part, self.chunks, strict=True))
        return self.store / f"{self.name}/c/{key}"

    def _load(self, file: Path) -> Numbers:
        try:
            content = file.read_bytes()
            packed = content[:-4]
            if not packed or _checksum(packed) != content[-4:]:
                raise ValueError("checksum")
            return np.frombuffer(blosc.decompress(packed), self._type).reshape(self.chunks)
        except (FileNotFoundError, NotADirectoryError) as error:
            raise broken(self.store, file, "missing") from error
        except (ValueError, RuntimeError) as error:
            raise broken(self.store, file, "damaged") from error


def broken(store: Path, file: Path, state: str) -> StratalError:
    """The error for a store in which a file is "missing" or "damaged"."""
    return StratalError(
        f"{store.name} is not whole, as its file {file.relative_to(store).as_posix()} is {state}; "
        f"copy the store again, or convert the survey again."
    )


def write_file(file: Path, content: bytes) -> None:
    """Write in a folder that may be new."""
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_bytes(content)


def _checksum(packed: bytes) -> bytes:
    return int(google_crc32c.value(packed)).to_bytes(4, "little")

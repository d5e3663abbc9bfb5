"""Writing a survey as a store. docs/zarr.md describes the layout."""

import json
import math
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from ...survey import Progress, map_blocks
from ...survey.boxes import Box
from ..reading import has_signal
from ..scan import Numbers, number_type
from ..selection import Selection
from ..stacks import in_file_order
from .chunks import ChunkedArray, Json, write_file
from .folder import METADATA, PRIVATE, VERSION, VERSION_KEY

_CUBE, _HUGE_CUBE, _LINE, _GATHERS = (32, 64, 32), (32, 128, 64), (1, 256, 256), (64, 1024)
_HUGE_BYTES = 50e9  # beyond this, larger chunks keep the number of files down
_TILE_BYTES = 32e6
_TILE_WIDTH = 256  # traces that are read in one run from a file sorted by inline
_HEADER_INLINES = 4  # results are written inline by inline, with these headers
_MAP_CHUNK = 1 << 18  # values


def chunk_shape(shape: tuple[int, ...]) -> tuple[int, ...]:
    """Bricks for a cube, so that no direction is slow; narrower ones if traces are very long."""
    brick = _HUGE_CUBE if 4 * math.prod(shape) > _HUGE_BYTES else _CUBE
    *sides, height = _GATHERS if len(shape) == 2 else _LINE if shape[0] == 1 else brick
    while max(sides) > 1 and 4 * math.prod(map(min, sides, shape)) * shape[-1] > _TILE_BYTES:
        sides[sides.index(max(sides))] //= 2
    return tuple(map(min, (*sides, height), shape))


def store_bytes(selection: Selection) -> int:
    """The room that a store needs if its samples do not compress."""
    header = selection.original.header_bytes if selection.original else 0
    trace = 4 * selection.file.geometry.z.count + header
    return int(1.02 * selection.count * trace) + 25 * selection.table.size + 200_000


def write_store(folder: Path, selection: Selection, progress: Progress) -> None:
    """Fill a new folder. It is not a store until the last file has been written."""
    writer = _StoreWriter(folder, selection)
    live = writer.traces(progress.part(0, 0.96))
    writer.spare_traces(progress.part(0.96, 0.97))
    writer.maps(live, progress.part(0.97, 1))
    writer.file_headers()
    writer.describe()


class _StoreWriter:
    def __init__(self, folder: Path, selection: Selection) -> None:
        self._folder, self._selection, self._arrays = folder, selection, list[ChunkedArray]()
        self._geometry, self._original = selection.file.geometry, selection.original
        self._across = ("inline", "crossline") if selection.bins is None else ("trace",)
        self._down = "depth" if self._geometry.is_depth else "time"
        named = ["inline", "crossline", "offset"] if selection.bins is not None else []
        named += ["x", "y"] if self._geometry.has_coordinates else []
        self._placed: Json = {"coordinates": " ".join(named)} if named else {}

    def traces(self, progress: Progress) -> Numbers:
        """Write the samples and headers, and return which traces are not all zero."""
        selection, count = self._selection, self._geometry.z.count
        table = selection.table
        chunks = chunk_shape((*table.shape, count))
        sides = chunks[:-1]
        fitting = int(_TILE_BYTES // (4 * math.prod(sides) * count))
        width = _TILE_WIDTH * (1 if table.ndim == 2 else 8)
        tile = *sides[:-1], sides[-1] * max(1, min(width // sides[-1], fitting))
        samples = self._add("amplitude", (*table.shape, count), chunks, "float32", self._placed)
        headers = self._headers(
            "headers", table.shape, (*map(min, tile[:-1], [_HEADER_INLINES]), tile[-1])
        )
        gains = self._gains("gain", table.shape, sides)
        live = np.zeros(table.shape, bool)

        def copy(part: Box) -> None:
            numbers = table[part]
            cells = in_file_order(numbers.ravel())
            traces = selection.read(numbers.ravel()[cells])
            factors = selection.gains(numbers.ravel()[cells])
            for array, values in zip((headers, samples, gains), (*traces, factors), strict=True):
                if array:
                    block = np.zeros((numbers.size, array.shape[-1]), array.dtype)
                    block[cells] = values
                    array.write(block.reshape(*numbers.shape, -1), part)
            marks = np.zeros(numbers.size, bool)
            marks[cells] = has_signal(traces.samples) & (factors[:, 0] > 0)
            live[part] = marks.reshape(numbers.shape)

        selection.each_tile(tile, copy, progress)
        return live

    def spare_traces(self, progress: Progress) -> None:
        selection, count = self._selection, self._geometry.z.count
        if not len(spare := selection.spare):
            return
        size = min(selection.block_traces // 8 + 1, len(spare))
        name = f"{PRIVATE}/spare_amplitude"
        samples = self._add(name, (len(spare), count), (size, count), "float32")
        headers = self._headers("spare_headers", spare.shape, (size,))
        gains = self._gains("spare_gain", spare.shape, (size,))
        self._whole(f"{PRIVATE}/spare_trace_number", spare, ("spare",))

        def copy(start: int, stop: int) -> None:
            traces = selection.read(spare[start:stop])
            samples.write(traces.samples, (slice(start, stop),))
            if headers:
                headers.write(traces.headers, (slice(start, stop),))
            if gains:
                gains.write(selection.gains(spare[start:stop]), (slice(start, stop),))

        map_blocks(copy, len(spare), size, progress)

    def maps(self, live: Numbers, progress: Progress) -> None:
        """The axes, and everything that has one value for each trace."""
        selection, geometry, bins = self._selection, self._geometry, self._selection.bins
        inlines, crosslines = geometry.inlines.values, geometry.crosslines.values
        self._whole(self._down, geometry.z.values, (self._down,), {"units": geometry.z.unit})

        def lines(part: Box) -> tuple[Numbers, Numbers]:
            if bins is None:
                return inlines[part[0], None], crosslines[part[1]]
            return inlines[bins.inline_index[part]], crosslines[bins.crossline_index[part]]

        maps: dict[str, tuple[Any, Callable[[Box], Numbers]]] = {
            "live": (bool, lambda part: live[part]),
            "trace_number": (
                number_type(selection.count),
                lambda part: selection.positions(selection.table[part]),
            ),
        }
        if bins is None:
            self._whole("inline", inlines.astype(np.int32), ("inline",))
            self._whole("crossline", crosslines.astype(np.int32), ("crossline",))
        else:
            maps["inline"] = np.int32, lambda part: lines(part)[0]
            maps["crossline"] = np.int32, lambda part: lines(part)[1]
            maps["offset"] = np.float64, lambda part: bins.offset[part]
        if geometry.has_coordinates:
            maps["x"] = np.float64, lambda part: geometry.to_map(*lines(part))[0]
            maps["y"] = np.float64, lambda part: geometry.to_map(*lines(part))[1]
        chunks = tuple(min(n, round(_MAP_CHUNK ** (1 / live.ndim))) for n in live.shape)
        for (name, (kind, values)), step in zip(
            maps.items(), progress.steps(len(maps)), strict=True
        ):
            unit = {"units": geometry.xy_unit} if name in "xy" and geometry.xy_unit else {}
            array = self._add(name, live.shape, chunks, np.dtype(kind).name, unit)
            for part in array.parts():
                step.check()
                array.write(values(part), part)
            step.update(1)

    def file_headers(self) -> None:
        if (track := self._geometry.track) is not None:
            self._whole(f"{PRIVATE}/track", track, ("crossline", "xy"))
        if original := self._original:
            for name, content in ("file_header", original.lead), ("file_trailer", original.trailer):
                if content:
                    bytes_ = np.frombuffer(content, np.uint8)
                    self._whole(f"{PRIVATE}/{name}", bytes_, (f"{name}_byte",))
            if original.shifts is not None:
                self._whole(f"{PRIVATE}/shifts", original.shifts, ("file_trace",))

    def describe(self) -> None:
        file = self._selection.file
        nodes = {array.name: array.metadata for array in self._arrays}
        nodes[PRIVATE] = _group(self._facts())
        root = _group({VERSION_KEY: VERSION, "kind": file.kind, "text_header": file.text_header})
        listing = {"kind": "inline", "must_understand": False, "metadata": nodes}
        for name, node in (nodes | {"": root | {"consolidated_metadata": listing}}).items():
            text = json.dumps(node, default=lambda number: number.item())
            write_file(self._folder / name / METADATA, text.encode())

    def _facts(self) -> Json:
        selection, geometry, original = self._selection, self._geometry, self._original
        file, segy = selection.file, None
        if original and selection.source:
            segy = {
                "byte_order": original.byte_order,
                "sample_count": original.sample_count,
                "given_scalar": selection.source.given_scalar,
            }
        used = asdict(file.guessed.uncropped())
        return {
            "kind": file.kind,
            **{name: asdict(getattr(geometry, name)) for name in ("inlines", "crosslines", "z")},
            "transform": asdict(geometry.transform) if geometry.transform else None,
            "xy_unit": geometry.xy_unit,
            "trace_count": selection.count,
            "placed_count": file.kept_count,
            "text": file.text_header,
            "import": {name: value for name, value in used.items() if value is not None},
            "segy": segy,
            "warnings": file.warnings + selection.warnings,
            "arrays": [array.name for array in self._arrays],
        }

    def _add(
        self,
        name: str,
        shape: tuple[int, ...],
        chunks: tuple[int, ...],
        dtype: str,
        attributes: Json | None = None,
        dimensions: tuple[str, ...] = (),
    ) -> ChunkedArray:
        across = ("spare",) if "spare" in name else self._across
        last = "byte" if "headers" in name else "factor" if "gain" in name else self._down
        dimensions = dimensions or (*across, last)
        array = ChunkedArray(
            self._folder, name, shape, chunks, dtype, dimensions[: len(shape)], attributes or {}
        )
        self._arrays.append(array)
        return array

    def _headers(
        self, name: str, shape: tuple[int, ...], chunks: tuple[int, ...]
    ) -> ChunkedArray | None:
        if self._original is None:
            return None
        size, chunks = self._original.header_bytes, tuple(map(min, chunks, shape))
        return self._add(f"{PRIVATE}/{name}", (*shape, size), (*chunks, size), "uint8")

    def _gains(
        self, name: str, shape: tuple[int, ...], chunks: tuple[int, ...]
    ) -> ChunkedArray | None:
        if not self._selection.has_gains:
            return None
        return self._add(f"{PRIVATE}/{name}", (*shape, 1), (*chunks, 1), "float32")

    def _whole(
        self,
        name: str,
        values: Numbers,
        dimensions: tuple[str, ...],
        attributes: Json | None = None,
    ) -> None:
        chunks = tuple(min(count, _MAP_CHUNK) for count in values.shape)
        self._add(name, values.shape, chunks, values.dtype.name, attributes, dimensions).write(
            values
        )


def _group(attributes: Json) -> Json:
    return {"zarr_format": 3, "node_type": "group", "attributes": attributes}

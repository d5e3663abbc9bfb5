"""Opening a store that Stratal wrote, from its metadata alone."""

import json
import math
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from ...survey import Axis, Floats, Geometry, Indices, MapTransform, Mask, StratalError
from ...survey.boxes import WHOLE, Box
from ..import_settings import KINDS, Z_UNITS, ImportSettings
from ..scan import Numbers, Scan, TraceGrid, TraceTable, number_type, trace_blocks
from ..segy.headers import HEADER_BYTES, Headers
from ..segy.layout import header_of
from ..segy.original import Original
from ..segy.samples import Bytes
from ..segy.trace_codes import gained
from ..stacks import take_traces
from .chunks import ChunkedArray, Json, broken
from .folder import METADATA, PRIVATE, VERSION, VERSION_KEY, is_ours

_MALFORMED = LookupError, TypeError, ValueError, AttributeError, RecursionError, OverflowError


@dataclass(frozen=True, eq=False)
class StoredTraces:
    """The traces of a store, numbered as in the file that they came from.

    Those that have no place in the survey, such as duplicates, lie in the `spare_` arrays.
    """

    arrays: dict[str, ChunkedArray]
    count: int

    def __getstate__(self) -> dict[str, object]:
        return {
            name: value for name, value in vars(self).items() if name not in ("table", "_slots")
        }

    @property
    def chunks(self) -> tuple[int, ...]:
        return self.arrays["amplitude"].chunks

    def box(self, box: Box) -> Numbers:
        samples, gains = self.arrays["amplitude"].read(box), self.arrays.get("gain")
        return gained(samples, gains.read((*box[: samples.ndim - 1], WHOLE))) if gains else samples

    def samples(self, numbers: Indices, window: slice = WHOLE) -> Numbers:
        samples = self._take("amplitude", numbers, window)
        return gained(samples, self._take("gain", numbers)) if self.has_gains else samples

    @property
    def has_gains(self) -> bool:
        return "gain" in self.arrays

    def live(self) -> Mask:
        return self.arrays["live"].read()

    def numbers(self) -> Numbers:
        return self.table

    @cached_property
    def table(self) -> Numbers:
        return self.arrays["trace_number"].read()

    @cached_property
    def _slots(self) -> Numbers:
        """Each trace's place in the flattened table, or -1 less its row among the spare ones."""
        table = self.table.ravel()
        slots = np.zeros(self.count, number_type(max(table.size, self.count)))
        for part in trace_blocks(table.size):
            cells = part.start + np.flatnonzero(table[part] >= 0)
            slots[table[cells]] = cells
        if spare := self.arrays.get("spare_trace_number"):
            slots[spare.read()] = -1 - np.arange(spare.shape[0])
        return slots

    def _take(self, name: str, numbers: Indices, window: slice = WHOLE) -> Numbers:
        array, slots = self.arrays[name], self._slots[numbers].astype(np.intp)
        is_spare = slots < 0
        places = np.unravel_index(slots[~is_spare], array.shape[:-1])
        placed = take_traces(array.read, places, array.chunks, window)
        if not is_spare.any():
            return placed
        values, spare = np.empty((len(slots), placed.shape[1]), placed.dtype), self._spare(name)
        values[~is_spare] = placed
        values[is_spare] = take_traces(spare.read, (-1 - slots[is_spare],), spare.chunks, window)
        return values

    def _spare(self, name: str) -> ChunkedArray:
        return self.arrays[f"spare_{name}"]


@dataclass(frozen=True, eq=False)
class StoredSegy(StoredTraces):
    """Traces that came from SEG-Y or SU, with their headers."""

    byte_order: str
    sample_count: int
    given_scalar: float | None

    @property
    def is_su(self) -> bool:
        return "file_header" not in self.arrays

    def headers(self, numbers: Indices) -> Headers:
        return Headers(self._take("headers", numbers)[:, :HEADER_BYTES], self.byte_order)

    def whole_traces(self, numbers: Indices) -> tuple[Bytes, Numbers]:
        return self._take("headers", numbers), self._take("amplitude", numbers)

    def trace_gains(self, numbers: Indices) -> Floats:
        return self._take("gain", numbers)[:, 0]

    def original(self) -> Original:
        lead, trailer, shifts = map(self.arrays.get, ("file_header", "file_trailer", "shifts"))
        return Original(
            lead=lead.read().tobytes() if lead else b"",
            trailer=trailer.read().tobytes() if trailer else b"",
            byte_order=self.byte_order,
            header_bytes=self.arrays["headers"].shape[-1],
            sample_count=self.sample_count,
            shifts=shifts.read().astype(np.intp) if shifts else None,
        )


def claims_to_be_ours(path: Path) -> bool:
    """Whether Stratal wrote the store, even if it is broken now. One too new is refused."""
    if not is_ours(path) and not (path / METADATA).is_file():
        return False
    root = _metadata(path, "")
    try:
        version = root.get("attributes", {}).get(VERSION_KEY)
        listed = (root.get("consolidated_metadata") or {}).get("metadata", {})
        is_newer, is_listed = version is not None and version > VERSION, PRIVATE in listed
    except _MALFORMED as error:
        raise broken(path, path / METADATA, "damaged") from error
    if is_newer:
        raise StratalError(
            f"{path.name} is in version {version} of Stratal's Zarr layout, and this Stratal reads "
            f"up to version {VERSION}; install a newer Stratal."
        )
    return is_ours(path) or is_listed


def scan_ours(path: Path) -> Scan:
    """The survey as it was converted."""
    described = _metadata(path, PRIVATE)
    try:
        facts = described["attributes"]
        arrays = {name.rpartition("/")[2]: _array(path, name) for name in facts["arrays"]}
        return _scan(facts, arrays)
    except _MALFORMED as error:
        raise broken(path, path / PRIVATE / METADATA, "damaged") from error


def _scan(facts: Json, arrays: dict[str, ChunkedArray]) -> Scan:
    geometry, kind, count = _geometry(facts, arrays), facts["kind"], int(facts["trace_count"])
    placed = int(facts["placed_count"])
    places = (placed,) if kind == "gathers" else geometry.shape[:2]
    shapes = {"amplitude": (*places, geometry.z.count), "trace_number": places, "live": places}
    for name, shape in shapes.items():
        if (array := arrays[name]).shape != shape:
            raise broken(array.store, array.store / name / METADATA, "changed or damaged")
    if kind not in KINDS or geometry.z.unit not in Z_UNITS or not placed <= math.prod(places):
        raise ValueError("facts")
    source = StoredTraces(arrays, count)
    if segy := facts["segy"]:
        given = segy["given_scalar"]
        source = StoredSegy(arrays, count, segy["byte_order"], int(segy["sample_count"]), given)
    traces = _gathers(source, geometry) if kind == "gathers" else TraceGrid(source.numbers, placed)
    return Scan(
        source, kind, geometry, traces, ImportSettings(**facts["import"]), [], facts["text"]
    )


def _geometry(facts: Json, arrays: dict[str, ChunkedArray]) -> Geometry:
    inlines, crosslines, z = (Axis(**facts[name]) for name in ("inlines", "crosslines", "z"))
    geometry = Geometry(inlines, crosslines, z, xy_unit=_xy_unit(facts, arrays))
    if terms := facts["transform"]:
        pairs = {name: (float(x), float(y)) for name, (x, y) in terms.items()}
        geometry = replace(geometry, transform=MapTransform(**pairs))
    return replace(geometry, track=arrays["track"].read()) if "track" in arrays else geometry


def _xy_unit(facts: Json, arrays: dict[str, ChunkedArray]) -> str:
    """As it is recorded, or else as the binary header says."""
    if "xy_unit" in facts or "file_header" not in arrays:
        return str(facts.get("xy_unit", ""))
    lead = arrays["file_header"].read().tobytes()
    return header_of(lead, facts["segy"]["byte_order"])[0].length_unit


def _gathers(source: StoredTraces, geometry: Geometry) -> TraceTable:
    rows, columns = (
        np.rint(axis.index(source.arrays[name].read())).astype(np.intp)
        for name, axis in (("inline", geometry.inlines), ("crossline", geometry.crosslines))
    )
    table = TraceTable(source.table.astype(np.intp), rows, columns, source.arrays["offset"].read())
    return table.part(np.argsort(table.numbers, kind="stable"))


def _array(path: Path, name: str) -> ChunkedArray:
    try:
        return ChunkedArray.described(path.absolute(), name, _metadata(path, name))
    except _MALFORMED as error:
        raise broken(path, path / name / METADATA, "changed or damaged") from error


def _metadata(path: Path, name: str) -> Json:
    file = path / name / METADATA
    try:
        return dict(json.loads(file.read_bytes()))
    except (FileNotFoundError, NotADirectoryError) as error:
        raise broken(path, file, "missing") from error
    except _MALFORMED as error:
        raise broken(path, file, "damaged") from error

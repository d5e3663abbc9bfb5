"""Petrel's ZGY cubes, read a few bricks at a time by OpenZGY, the library inside pyzgy."""

import io
import math
import warnings
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from importlib.util import find_spec
from pathlib import Path
from threading import Lock
from types import ModuleType
from typing import Any, cast

import numpy as np

from ..survey import Geometry, Progress, StratalError
from .dimensions import (
    Coordinate,
    Dimensions,
    StoredDimension,
    geometry_of,
    line_dimension,
    map_unit,
    vertical_dimension,
)
from .import_settings import ImportSettings
from .labelled import Index, RegularCube
from .scan import Numbers, Scan, TraceTable, with_overrides
from .segy.placement import put_on_map
from .signatures import begins_with

_SIGNATURES = [b"VBS\0" + bytes([version, 0, 0, 0]) for version in range(1, 10)]
_FOOT = 0.3048  # metres
_LEVELS = {"int8": 2**8, "int16": 2**16}


@dataclass(frozen=True, eq=False)
class ZgyBricks:
    """The samples of a file, in its own order. Any thread may read, and it can be pickled.

    The file stays open while this lives, since opening it means reading the place of every brick.
    """

    path: Path
    _lock: Lock = field(default_factory=Lock, init=False)  # on Windows, the library seeks and reads

    def __reduce__(self) -> tuple[type["ZgyBricks"], tuple[Path]]:
        return ZgyBricks, (self.path,)

    @cached_property
    def file(self) -> Any:
        """The library's `ZgyReader`."""
        with _decoding(self.path):
            file = _library().ZgyReader(str(self.path))
        weakref.finalize(self, file.close)
        return file

    @property
    def chunks(self) -> tuple[int, ...]:
        return tuple(self.file.bricksize)

    def read(self, index: Index) -> Numbers:
        wanted = [np.arange(count)[part] for count, part in zip(self.file.size, index, strict=True)]
        start = [int(each.min()) for each in wanted]
        values = np.empty([np.ptp(each) + 1 for each in wanted], np.float32)
        with self._lock, _decoding(self.path):
            self.file.read(start, values)
        if not all((np.diff(each) == 1).all() for each in wanted):
            values = values[np.ix_(*(each - each.min() for each in wanted))]
        if levels := _LEVELS.get(self.file.datatype.name):
            # Scaled integers seldom hit zero, by which mutes and dead traces are known.
            low, high = self.file.datarange
            values[np.abs(values) <= 0.51 * (high - low) / (levels - 1)] = 0
        return values


def locate(path: Path, settings: ImportSettings) -> Path | None:
    """The file, if it is ZGY."""
    return path if begins_with(path, *_SIGNATURES) else None


def scan(path: Path, settings: ImportSettings, progress: Progress) -> Scan:
    """Every place of the grid has a trace. The vertical axis may be overridden."""
    bricks, notes = ZgyBricks(path), list[str]()
    file = bricks.file

    def stored(place: int, name: str, first: float, step: float, unit: str = "") -> StoredDimension:
        values = first + step * np.arange(file.size[place], dtype=np.float64)
        return StoredDimension(name, place, len(values), Coordinate(values, unit) if step else None)

    inline = stored(0, "inline", file.annotstart[0], file.annotinc[0])
    crossline = stored(1, "crossline", file.annotstart[1], file.annotinc[1])
    domain = "depth" if file.zunitdim.name == "length" else "time"
    down = stored(2, domain, file.zstart, file.zinc, _unit(file.zunitname, file.zunitfactor))
    dimensions = (
        line_dimension(path.name, inline, notes),
        line_dimension(path.name, crossline, notes),
        vertical_dimension(path.name, down, settings, notes),
    )
    geometry, about_map = _on_map(file, dimensions)
    found = RegularCube(bricks, dimensions).scan(geometry, notes + about_map)
    return with_overrides(path, found, settings)


def _unit(name: str, to_si: float) -> str:
    """Writers that leave the name out mostly leave the factor at 1 too, so that says nothing."""
    return "ft" if math.isclose(to_si, _FOOT, rel_tol=1e-4) else name


def _on_map(file: Any, dimensions: Dimensions) -> tuple[Geometry, list[str]]:
    """From the map positions of the four corners, which are in the order of the file's axes."""
    geometry = geometry_of(dimensions)
    if file.corners is None:
        return geometry, []
    rows, columns = (np.argsort(each.positions)[[0, -1]] for each in dimensions[:2])
    corners = TraceTable(np.arange(4), np.tile(rows, 2), np.repeat(columns, 2), np.zeros(4))
    geometry = replace(geometry, xy_unit=map_unit(_unit(file.hunitname, file.hunitfactor)))
    return put_on_map(geometry, corners, np.nan_to_num(np.array(file.corners), posinf=0, neginf=0))


@cache
def _library() -> ModuleType:
    """On import it complains of Seismic Store and zfpy, which few files need."""
    with warnings.catch_warnings(action="ignore"), redirect_stderr(io.StringIO()):
        from openzgy import api
    return cast(ModuleType, api)


@contextmanager
def _decoding(path: Path) -> Iterator[None]:
    try:
        yield
    except (StratalError, OSError, MemoryError):
        raise
    except ImportError as error:
        raise StratalError(
            f"{path.name} is a ZGY cube, which needs the library pyzgy; install it with "
            f"'pip install pyzgy', or export the cube as SEG-Y."
        ) from error
    except Exception as error:  # damage gives many kinds beside the library's own
        if "Compression" in str(error) and not find_spec("zfpy"):
            raise StratalError(
                f"{path.name} is compressed ZGY, which needs the library zfpy; install it with "
                f"'pip install zfpy', or export the cube without compression."
            ) from error
        raise StratalError(
            f"{path.name} is a ZGY file that is damaged or cut short, or of a newer version than "
            f"pyzgy reads; copy or export it again."
        ) from error

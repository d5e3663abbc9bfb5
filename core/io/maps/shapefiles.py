"""A map's contours and fault polygons as two ESRI shapefiles."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import shapefile

from ...disk.staging import staged_files
from ...framework.map_sheet import MapSheet
from ...survey import Doubles, StratalError
from .projection import Projection

_SUFFIXES = ".shp", ".shx", ".dbf", ".prj", ".cpg"
_LAYERS = "contours", "faults"
_NAME_BYTES = 254  # the most that a dBASE field holds


def shapefile_names(path: Path, layers: Iterable[str] = _LAYERS) -> list[str]:
    """All the files that an export to `path` writes or replaces, in its folder."""
    return [f"{path.stem}_{layer}{suffix}" for layer in layers for suffix in _SUFFIXES]


def write_shapefiles(path: Path, sheet: MapSheet, projection: Projection | None) -> list[Path]:
    """Write NAME_contours.shp and NAME_faults.shp for NAME.shp, each if there are any.

    A contour has its `VALUE`. A polygon has the `NAME` of its fault, its largest `THROW` and the
    `UNIT` of that. All of an earlier export to the same path is replaced. Gives the .shp files.
    """
    lines = sheet.contours.lines if sheet.contours else []
    layers = [name for name, shapes in zip(_LAYERS, (lines, sheet.polygons), strict=True) if shapes]
    if not layers:
        raise StratalError(
            "This map has no contours or fault polygons; export it as a GeoTIFF, or choose a "
            "structure map."
        )
    names = [f"{path.stem}_{layer}.shp" for layer in layers]
    with staged_files(path.parent, last=names[-1], stale=lambda: shapefile_names(path)) as stage:
        if lines:
            with _writer(stage / names[0], shapefile.POLYLINE, projection) as file:
                file.field("VALUE", "N", 24, 6)
                for level, points in lines:
                    file.line([sheet.on_map(points).tolist()])
                    file.record(level)
        if sheet.polygons:
            with _writer(stage / names[-1], shapefile.POLYGON, projection) as file:
                _write_polygons(file, sheet)
    return [path.with_name(name) for name in names]


def _write_polygons(file: Any, sheet: MapSheet) -> None:
    file.field("NAME", "C", _NAME_BYTES)
    file.field("THROW", "N", 16, 2)
    file.field("UNIT", "C", 4)
    for polygon in sheet.polygons:
        name = polygon.name.encode(errors="replace")[:_NAME_BYTES].decode(errors="ignore")
        file.poly([_clockwise(sheet.on_map(polygon.outline)).tolist()])
        file.record(name, polygon.largest_throw, sheet.geometry.z.unit)


def _clockwise(ring: Doubles) -> Doubles:
    """The other way round, a shapefile's ring is a hole."""
    x, y = (ring - ring[0]).T
    return ring[::-1] if np.sum(x[:-1] * y[1:] - x[1:] * y[:-1]) > 0 else ring


@contextmanager
def _writer(path: Path, kind: int, projection: Projection | None) -> Iterator[Any]:
    path.with_suffix(".cpg").write_text("UTF-8", "ascii")
    if projection:
        path.with_suffix(".prj").write_text(projection.wkt, "utf-8")
    with shapefile.Writer(str(path), shapeType=kind, encoding="utf-8") as file:
        yield file

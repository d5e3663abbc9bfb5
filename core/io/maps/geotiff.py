"""GeoTIFF (OGC 19-008r4), resampled north up, since many programs ignore a rotated grid."""

import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import tifffile
from numpy.typing import NDArray
from scipy import ndimage

from ...disk.atomic import atomic_path
from ...framework.map_sheet import MapSheet
from ...survey import Doubles, Floats
from .projection import Projection

_PIXEL_SCALE, _TIE_POINT, _GEO_KEYS, _GEO_TEXT, _NO_DATA = 33550, 33922, 34735, 34737, 42113
_MODEL_TYPE, _RASTER_TYPE, _GEOGRAPHIC_TYPE = 1024, 1025, 2048
_PROJECTED_TYPE, _PROJECTED_CITATION = 3072, 3073
_PROJECTED, _GEOGRAPHIC, _PIXEL_IS_AREA, _USER_DEFINED = 1, 2, 1, 32767
_MOST_PIXELS = 50_000_000
_ROWS_AT_ONCE = 64


class _Raster(NamedTuple):
    """The outer corner of the first pixel, a pixel's width and height, and (rows, columns)."""

    west: float
    north: float
    size: Doubles
    shape: tuple[int, int]


def write_geotiff(path: Path, sheet: MapSheet, projection: Projection | None) -> None:
    """The map's values as float32 with NaN for no data or, if it has none, its colours."""
    raster = _raster(sheet)
    tags: list[Any] = [
        (_PIXEL_SCALE, "d", 3, (*raster.size, 0.0), True),
        (_TIE_POINT, "d", 6, (0.0, 0.0, 0.0, raster.west, raster.north, 0.0), True),
        *_geo_keys(projection),
    ]
    if sheet.values is not None:
        tags.append((_NO_DATA, "s", 0, "nan", True))
    with atomic_path(path) as partial:
        tifffile.imwrite(
            partial,
            _resampled(sheet, raster),
            photometric="rgb" if sheet.values is None else "minisblack",
            extrasamples=["unassalpha"] if sheet.values is None else None,
            compression="zlib",
            description=sheet.title.encode(errors="replace"),
            software="Stratal",
            metadata=None,
            extratags=tags,
        )


def _raster(sheet: MapSheet) -> _Raster:
    """A pixel is a bin if the survey runs north and east, and else a bin's shorter side."""
    corners, (ni, nx, _) = sheet.corners, sheet.geometry.shape
    sides = np.abs([(corners[1] - corners[0]) / nx, (corners[3] - corners[0]) / ni])
    extent = np.ptp(corners, axis=0)
    size = sides.max(axis=0)
    if (sides.min(axis=1) > 1e-6 * sides.max(axis=1)).any():
        size = np.full(2, float(f"{np.hypot(*sides.T).min():.3g}"))
    size = size * max(math.sqrt((extent / size).prod() / _MOST_PIXELS), 1)
    columns, rows = np.ceil(extent / size - 1e-3).astype(int).tolist()
    return _Raster(corners[:, 0].min(), corners[:, 1].max(), size, (rows, columns))


def _resampled(sheet: MapSheet, raster: _Raster) -> NDArray[Any]:
    geometry = sheet.geometry
    assert geometry.transform
    values = None if sheet.values is None else sheet.values.astype(np.float32)
    source = sheet.pixels if values is None else values
    out = np.empty((*raster.shape, *source.shape[2:]), source.dtype)
    counts = np.reshape(source.shape[:2], (2, 1, 1))
    east = raster.west + raster.size[0] * (np.arange(raster.shape[1]) + 0.5)
    north = raster.north - raster.size[1] * (np.arange(raster.shape[0])[:, None] + 0.5)
    for start in range(0, len(out), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        inline, crossline = geometry.transform.to_lines(east, north[rows])
        places = np.stack([geometry.inlines.index(inline), geometry.crosslines.index(crossline)])
        places = (places + 0.5) * counts / np.reshape(geometry.shape[:2], (2, 1, 1)) - 0.5
        nearest = source[*places.round().astype(np.intp).clip(0, counts - 1)]
        out[rows] = nearest if values is None else _interpolated(values, places, nearest)
        inside = geometry.inlines.covers(inline) & geometry.crosslines.covers(crossline)
        out[rows][~inside] = 0 if values is None else np.nan
    return out


def _interpolated(values: Floats, places: Doubles, nearest: NDArray[Any]) -> Floats:
    """Bilinear; but beside a gap the nearest value, so that no fault is smoothed over."""
    linear = ndimage.map_coordinates(values, places, order=1, mode="nearest")
    return np.where(np.isnan(linear), nearest, linear)


def _geo_keys(projection: Projection | None) -> list[Any]:
    """The directory of keys, each (key, the tag that holds it or 0, count, value or offset)."""
    if projection is None:
        return []
    keys, text = [(_RASTER_TYPE, 0, 1, _PIXEL_IS_AREA)], b""
    if projection.epsg and projection.epsg < _USER_DEFINED:
        model, key = (
            (_PROJECTED, _PROJECTED_TYPE) if projection.metres else (_GEOGRAPHIC, _GEOGRAPHIC_TYPE)
        )
        keys += [(_MODEL_TYPE, 0, 1, model), (key, 0, 1, projection.epsg)]
    else:  # ESRI's way to give WKT, which GDAL also reads
        text = f"ESRI PE String = {projection.wkt}|".encode()
        keys += [(_MODEL_TYPE, 0, 1, _USER_DEFINED), (_PROJECTED_CITATION, _GEO_TEXT, len(text), 0)]
    directory = [1, 1, 0, len(keys), *(number for key in sorted(keys) for number in key)]
    tags: list[Any] = [(_GEO_KEYS, "H", len(directory), directory, True)]
    return tags + [(_GEO_TEXT, "s", 0, text, True)] * bool(text)

"""The coordinate system that the user states. It is recorded, and nothing is reprojected."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from ...survey import Geometry, StratalError

_METRES = {"m": 1.0, "ft": 0.3048}
_METRES_PER_DEGREE = 111_195.0  # on the sphere of the Earth's mean radius
_LONGEST = 20_000  # characters


@dataclass(frozen=True)
class Projection:
    """A horizontal coordinate system.

    wkt: in ESRI's dialect, as a shapefile needs it.
    epsg: its code, or None if it is not exactly one of theirs.
    metres: in one unit of x or y; None for longitude and latitude.
    """

    name: str
    wkt: str
    epsg: int | None
    metres: float | None


def read_projection(text: str, geometry: Geometry) -> Projection | None:
    """From an EPSG code or WKT; None if the text is blank. One that cannot fit is refused."""
    if not (text := text.strip()):
        return None
    # pyproj frees its context with Python's state of a thread, yet keeps a pointer to it for the
    # system's thread. A thread of Qt's pool outlives that state, and would crash at its next job.
    with ThreadPoolExecutor(1) as thread:
        projection = thread.submit(_parse, text).result()
    _check_fits(projection, geometry)
    return projection


def _parse(text: str) -> Projection:
    from pyproj import CRS  # slow to import
    from pyproj.exceptions import CRSError

    code = text.upper().removeprefix("EPSG").lstrip(": ")
    try:
        if len(text) > _LONGEST:
            raise CRSError(text)
        # A name is not accepted: PROJ would take the nearest match, which is a guess.
        stated = CRS.from_epsg(code) if code.isdecimal() else CRS.from_wkt(text)
        system = (stated.source_crs if stated.is_bound else stated).to_2d()  # type: ignore[union-attr]
        wkt = system.to_wkt("WKT1_ESRI")
    except (CRSError, ValueError):
        raise StratalError(
            f"{text[:40]!r} is not a known coordinate system; give an EPSG code, such as "
            f"EPSG:23031, or its WKT."
        ) from None
    if not (system.is_projected or system.is_geographic):
        raise StratalError(f"{system.name} is not a system for maps; give a projected one.")
    metres = system.axis_info[0].unit_conversion_factor if system.is_projected else None
    return Projection(system.name, wkt, system.to_epsg(min_confidence=90), metres)


def _check_fits(projection: Projection, geometry: Geometry) -> None:
    x, y = geometry.to_map(geometry.inlines.first, geometry.crosslines.first)
    if projection.metres is None and (abs(x) > 360 or abs(y) > 90):
        raise StratalError(
            f"{projection.name} is in degrees, but the survey lies at {x:.0f}, {y:.0f}; give its "
            f"projected coordinate system."
        )
    if projection.metres is not None and geometry.xy_unit == "deg":
        raise StratalError(
            f"{projection.name} is projected, but the survey's coordinates are in degrees; give "
            f"its geographic coordinate system."
        )


def ground_units(geometry: Geometry, projection: Projection | None) -> tuple[float, float] | None:
    """The metres in one unit of x and of y, or None if neither the user nor the file says.

    The user's statement outranks the file, whose headers are often wrong about feet.
    """
    if projection.metres is None if projection else geometry.xy_unit == "deg":
        middle = (axis.value(axis.count / 2) for axis in (geometry.inlines, geometry.crosslines))
        latitude = np.radians(geometry.to_map(*middle)[1])
        return _METRES_PER_DEGREE * float(np.cos(latitude)), _METRES_PER_DEGREE
    metres = projection.metres if projection else _METRES.get(geometry.xy_unit)
    return (metres, metres) if metres else None

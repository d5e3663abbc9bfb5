"""Telling inlines, crosslines and time apart in another program's array, and their axes.

Messages call the array or its file `title`.
"""

import re
from typing import NamedTuple

import numpy as np

from ..survey import Axis, Doubles, Geometry, Indices, StratalError
from .import_settings import ImportSettings

_ROLES = (
    re.compile(r"(in?lines?|il|inl|line)(3d|no|number)?"),
    re.compile(r"(crosslines?|xlines?|xl|crl|cdps?|cmps?|traces?)(3d|no|number)?"),
    re.compile(r"(times?|twtt?|t|depths?|tvd|tvdss|z|samples?)(ms|s|m|ft)?"),
)
_PRESTACK = re.compile(r"offsets?|angles?|azimuths?|shots?|shotpoint|channels?")
_UNITS = {
    r"ms|msecs?|milliseconds?": ("ms", 1.0),
    r"s|secs?|seconds?": ("ms", 1e3),
    r"us|microseconds?": ("ms", 1e-3),
    r"ns|nanoseconds?": ("ms", 1e-6),
    r"m|met(er|re)s?": ("m", 1.0),
    r"km|kilomet(er|re)s?": ("m", 1e3),
    r"ft|feet|foot": ("ft", 1.0),
}
_XY_UNITS = {"m": "m|met(er|re)s?", "ft": "(us)?(survey)?f(oo|ee)?t(us)?", "deg": "deg.*"}
_SPARSEST = 20  # places on an axis for each line that exists


class Dimension(NamedTuple):
    """An axis, its place among the array's dimensions, and the array's index for each value.

    The one inline of a 2-D array has no place. A line that the array lacks has position -1.
    """

    axis: Axis
    place: int | None
    positions: Indices


Dimensions = tuple[Dimension, Dimension, Dimension]  # inline, crossline, vertical


class Coordinate(NamedTuple):
    """The values along a dimension. `is_down` if the array says that they are positive down."""

    values: Doubles
    unit: str
    is_down: bool = False


class StoredDimension(NamedTuple):
    """A dimension as the array has it."""

    name: str
    place: int | None
    size: int
    coordinate: Coordinate | None


def plain(name: str) -> str:
    """A name without case or punctuation."""
    return re.sub(r"[^a-z0-9]", "", name.lower())


def is_vertical(name: str) -> bool:
    """Whether a name is one that is given to time or depth."""
    return bool(_ROLES[2].fullmatch(plain(name)))


def geometry_of(dimensions: Dimensions) -> Geometry:
    """The three axes, with no place on the map."""
    return Geometry(dimensions[0].axis, dimensions[1].axis, dimensions[2].axis)


def map_unit(stated: str) -> str:
    """Our "m", "ft" or "deg" for the name of a unit of coordinates; empty if it is none of them."""
    return next(
        (unit for unit, words in _XY_UNITS.items() if re.fullmatch(words, plain(stated))), ""
    )


def roles_of(
    title: str, names: tuple[str, ...], warnings: list[str]
) -> tuple[int | None, int, int]:
    """Which dimensions are the inline, the crossline and the vertical one."""
    if prestack := [name for name in names if _PRESTACK.fullmatch(plain(name))]:
        raise StratalError(
            f"{title} has the dimension {prestack[0]}, so it is not a stack; give gathers as "
            f"SEG-Y or SU."
        )
    roles = _ROLES[-len(names) :]
    found = [
        next((k for k, n in enumerate(names) if role.fullmatch(plain(n))), None) for role in roles
    ]
    free = [place for place in range(len(names)) if place not in found]
    is_ambiguous = len(free) > 1
    places = [free.pop(0) if place is None else place for place in found]
    if is_ambiguous:
        words = ", ".join(("inline", "crossline", "sample")[-len(names) :])
        order = ", ".join(names[place] or f"axis {place + 1}" for place in places)
        warnings.append(
            f"The dimensions ({order}) are taken as ({words}); name them if that is wrong."
        )
    return places[0] if len(places) == 3 else None, places[-2], places[-1]


def line_dimension(title: str, stored: StoredDimension, warnings: list[str]) -> Dimension:
    """Line numbers may fall, and have gaps. Without any, lines are numbered from 1."""
    counted = Dimension(Axis(1, 1, stored.size), stored.place, np.arange(stored.size))
    if stored.coordinate is None:
        return counted
    values = _values(title, stored)
    if (values % 1).any() or np.abs(values).max() >= 2**31:
        warnings.append(f"The values of {stored.name} are not line numbers, so those start from 1.")
        return counted
    lines = values.astype(np.int64)
    first = int(lines.min())
    step = int(np.gcd.reduce(lines - first)) or 1
    index = (lines - first) // step
    if len(np.unique(index)) < len(index) or index.max() >= _SPARSEST * len(index):
        raise StratalError(
            f"The values of {stored.name} in {title} repeat or lie far apart; give each line "
            f"its own number, on a regular grid."
        )
    positions = np.full(index.max() + 1, -1)
    positions[index] = np.arange(len(index))
    return Dimension(Axis(first, step, len(positions)), stored.place, positions)


def vertical_dimension(
    title: str, stored: StoredDimension, settings: ImportSettings, warnings: list[str]
) -> Dimension:
    """Time in ms, or depth in m or ft, rising."""
    name, positions = plain(stored.name), np.arange(stored.size)
    stated = plain(stored.coordinate.unit) if stored.coordinate else ""
    known = _unit(stated) or _unit(re.sub(r"^(time|twtt?|depth|tvdss|tvd|z|t)", "", name))
    unit, factor = known or ("m" if name.startswith(("depth", "tvd")) else "ms", 1.0)
    values = _values(title, stored) if stored.coordinate and stored.size > 1 else None
    is_counter = values is not None and not known and np.array_equal(values, positions)
    if values is None or (is_counter and name.startswith("sample")):
        if settings.sample_interval is None:
            warnings.append(
                f"{title} has no sample interval, so 4 {settings.z_unit or unit} is assumed; "
                f"set it if that is wrong."
            )
        return Dimension(Axis(0, 4, stored.size, unit), stored.place, positions)
    is_down = stored.coordinate and stored.coordinate.is_down
    if values.max() <= 0 and values.min() < 0 and not is_down:
        warnings.append(f"The values of {stored.name} are negative, and are taken as elevations.")
        values = -values
    if values[0] > values[-1]:
        values, positions = values[::-1], positions[::-1]
    step = (values[-1] - values[0]) / (len(values) - 1)
    if not step or np.abs(values - values[0] - step * np.arange(len(values))).max() > 0.02 * step:
        raise StratalError(
            f"The values of {stored.name} in {title} are not evenly spaced; resample them."
        )
    if not known and not settings.z_unit:
        factor = 1e3 if unit == "ms" and step < 0.05 else 1.0
        if factor != 1 or stated or not name.startswith(("time", "twt")):
            warnings.append(
                f"{title} gives no known unit for {stored.name or 'its samples'}, so "
                f"{'seconds' if factor != 1 else unit} is assumed; set it if that is wrong."
            )
    first, step = (float(f"{each * factor:.7g}") for each in (values[0], step))
    return Dimension(Axis(first, step, stored.size, unit), stored.place, positions)


def _unit(word: str) -> tuple[str, float] | None:
    return next((unit for words, unit in _UNITS.items() if re.fullmatch(words, word)), None)


def _values(title: str, stored: StoredDimension) -> Doubles:
    assert stored.coordinate
    values = stored.coordinate.values
    if len(values) != stored.size or not np.isfinite(values).all():
        raise StratalError(
            f"The values of {stored.name} in {title} are incomplete; copy or write it again."
        )
    return values

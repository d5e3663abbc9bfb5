"""Placing picks from a file on a survey."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ...survey import Axis, Doubles, Geometry, Mask, StratalError

_NULLS_BELOW = (-999, -999.25, -999.99, -9999, -9999.25, -9999.99, -99999, -999999, -9999999)
NULL_VALUES = (*_NULLS_BELOW, 9999, 99999, 999999, 9999900, 9999999)
_NO_LINE_NUMBER = 2147483647
_METRES = {"m": 1.0, "ft": 0.3048}

Pair = tuple[Doubles, Doubles]


@dataclass(frozen=True, eq=False)
class Placed:
    """Picks in a survey's terms, one for each that was given.

    Line numbers may be fractional; `z` is in the survey's unit, positive down, and NaN for a null.
    `inside` marks the picks that have a value and lie in the survey; `outside` counts the others
    that have a value. `notes` are sentences for the user: what was inferred, and what is left out.
    """

    inline: Doubles = field(repr=False)
    crossline: Doubles = field(repr=False)
    z: Doubles = field(repr=False)
    inside: Mask = field(repr=False)
    outside: int
    notes: tuple[str, ...]


def place_picks(
    geometry: Geometry,
    z: ArrayLike,
    *,
    inline: ArrayLike | None = None,
    crossline: ArrayLike | None = None,
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    unit: str = "",
    source: str = "the file",
) -> Placed:
    """Locate picks by line numbers or, where those are absent or dummies, by map coordinates.

    Seconds and negative Z are inferred from the survey's range; `unit` is what the file states,
    as `Table.unit` gives it. It is an error if no pick lies in the survey.
    """
    notes: list[str] = []
    values = without_nulls(np.array(z, np.float64))
    given = np.isfinite(values)
    if not given.any():
        raise StratalError(f"Every Z in {source} is a null value; check the Z column.")
    if inline is None and crossline is not None and geometry.is_line:
        inline = np.full(values.shape, geometry.inlines.first)
    il, xl = _locate(geometry, _pair(inline, crossline), _pair(x, y), source, notes)
    on_map = given & _covers(geometry, (il, xl))
    if not on_map.any():
        raise _all_outside(geometry, (il[given], xl[given]), source)
    values = _in_survey_unit(values, geometry.z, unit, source, notes)
    inside = on_map & geometry.z.covers(values)
    if not inside.any():
        raise StratalError(
            f"Z in {source} runs from {values[on_map].min():g} to {values[on_map].max():g}, but "
            f"the survey covers {geometry.z}; check the Z column and its unit."
        )
    total = int(given.sum())
    for lost, where in ((given & ~on_map, "outside"), (on_map & ~inside, "above or below")):
        if count := int(lost.sum()):
            verb = "lies" if count == 1 else "lie"
            notes.append(
                f"{count:,} of the {total:,} points in {source} {verb} {where} the survey."
            )
    return Placed(il, xl, values, inside, total - int(inside.sum()), tuple(notes))


def without_nulls(z: Doubles) -> Doubles:
    """NaN in place of -999.25 and its like, unless it is one value among others close to it."""
    z = np.where(np.isfinite(z), z, np.nan)
    for null in np.unique(z[np.isin(z, NULL_VALUES)]):
        same = z == null
        _, repeats = np.unique(z[(np.abs(z / null - 1) < 0.01) & ~same], return_counts=True)
        if same.sum() > 2 * repeats.max(initial=0):
            z[same] = np.nan
    return z


def lines_at(geometry: Geometry, x: Doubles, y: Doubles) -> Pair:
    """Line numbers of map positions; NaN off a 2-D line, or if the survey has no coordinates."""
    if geometry.track is None and geometry.transform is not None:
        return geometry.transform.to_lines(x, y)
    inline, crossline = np.full((2, *x.shape), np.nan)
    if geometry.track is not None:
        from scipy.spatial import KDTree

        steps = np.hypot(*np.diff(geometry.track, axis=0).T)
        known = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
        distance, trace = KDTree(geometry.track).query(np.c_[x[known], y[known]])
        near = np.asarray(distance) <= (np.median(steps) if steps.size else 0)
        inline[known[near]] = geometry.inlines.first
        crossline[known[near]] = geometry.crosslines.value(np.asarray(trace)[near])
    return inline, crossline


def _pair(first: ArrayLike | None, second: ArrayLike | None) -> Pair | None:
    if first is None or second is None:
        return None
    return np.asarray(first, np.float64), np.asarray(second, np.float64)


def _covers(geometry: Geometry, lines: Pair) -> Mask:
    return geometry.inlines.covers(lines[0]) & geometry.crosslines.covers(lines[1])


def _locate(
    geometry: Geometry, lines: Pair | None, xy: Pair | None, source: str, notes: list[str]
) -> Pair:
    if xy is None or not geometry.has_coordinates:
        if lines is None or (_dummies(lines).all() and xy is not None):
            lack = "no X and Y" if xy is None else "the survey has no map coordinates"
            raise StratalError(
                f"There are no line numbers in {source}, and {lack}; "
                f"export it with inline and crossline."
            )
        return lines
    mapped = lines_at(geometry, *xy)
    if lines is None:
        return mapped
    on_map, on_lines = _covers(geometry, mapped), _covers(geometry, lines)
    dummy = _dummies(lines) & (on_map | ~on_lines)
    if on_map.any() and not (on_lines | dummy).any():
        notes.append(f"The line numbers in {source} are not this survey's, so X and Y were used.")
        return mapped
    apart = np.hypot(
        (lines[0] - mapped[0]) / geometry.inlines.step,
        (lines[1] - mapped[1]) / geometry.crosslines.step,
    )[on_map & ~dummy]
    if apart.size and np.median(apart) > 1.5:
        notes.append(
            f"X and Y in {source} are about {np.median(apart):.0f} traces from its line numbers; "
            f"the line numbers were used."
        )
    return np.where(dummy, mapped[0], lines[0]), np.where(dummy, mapped[1], lines[1])


def _dummies(lines: Pair) -> Mask:
    inline, crossline = lines
    real = (np.abs(inline) < _NO_LINE_NUMBER) & (np.abs(crossline) < _NO_LINE_NUMBER)
    return np.asarray(~real | ((inline == 0) & (crossline == 0)))


def _in_survey_unit(z: Doubles, axis: Axis, unit: str, source: str, notes: list[str]) -> Doubles:
    if unit == "samples":
        notes.append(f"Z in {source} was read as sample numbers, counted from 0.")
        return axis.value(z)
    known = z[np.isfinite(z)]
    scale = 1.0
    if axis.unit == "ms":
        # Nobody picks a whole horizon in the first hundredth of the record.
        tiny = np.percentile(np.abs(known), 90) < 0.01 * abs(axis.last) and known.any()
        if unit == "s" or (tiny and not unit and np.median(np.abs(known)) < 30):
            scale = 1000.0
            notes.append(f"Z in {source} was read as seconds.")
    elif unit in _METRES and axis.unit in _METRES and unit != axis.unit:
        scale = _METRES[unit] / _METRES[axis.unit]
        notes.append(f"Z in {source} was converted from {unit} to {axis.unit}.")
    if unit and (unit in _METRES) != (axis.unit in _METRES):
        notes.append(f"Z in {source} is marked as {unit}, but the survey is in {axis.unit}.")
    if (
        np.median(known) < 0
        and axis.covers(-scale * known).sum() > axis.covers(scale * known).sum()
    ):
        scale = -scale
        notes.append(f"Z in {source} is negative downwards, so its sign was changed.")
    return z * scale


def _all_outside(geometry: Geometry, lines: Pair, source: str) -> StratalError:
    known = np.isfinite(lines[0]) & np.isfinite(lines[1])
    spans = [f"{a[known].min():.0f} to {a[known].max():.0f}" for a in lines if known.any()]
    where = f" (they fall on inlines {spans[0]}, crosslines {spans[1]})" if spans else ""
    return StratalError(
        f"No point of {source} lies on the survey's inlines {geometry.inlines} and crosslines "
        f"{geometry.crosslines}{where}; check the columns, and that it belongs to this survey."
    )

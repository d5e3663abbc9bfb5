"""Placing picks from a file on a survey."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ...survey import Doubles, Geometry, Mask, StratalError
from .numbers import NULL_VALUES
from .on_grid import locate_on_grid, traces_on_grid
from .on_line import traces_at, traces_of_picks
from .vertical import UNSTATED, Vertical, in_domain, in_survey_unit

_NO_LINE_NUMBER = 2147483647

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
    line: Sequence[str] | None = None,
    stated: Vertical = UNSTATED,
    source: str = "the file",
) -> Placed:
    """Locate picks by line numbers or, where those are absent or dummies, by map coordinates.

    `line` names each pick's 2-D line. `stated` is what the file says of Z; seconds and negative Z
    are also inferred from the survey's range. It is an error if no pick lies in the survey.
    """
    notes: list[str] = []
    stated = in_domain(stated, geometry.z, source, notes)
    values = without_nulls(np.array(z, np.float64))
    given = np.isfinite(values)
    if not given.any():
        raise StratalError(f"Every Z in {source} is a null value; check the Z column.")
    xy = _pair(x, y)
    if inline is None and crossline is not None and geometry.is_line:
        inline = np.full(values.shape, geometry.inlines.first)
    lines = _pair(inline, crossline)
    _require_position(geometry, lines, xy, source)
    if geometry.spans:
        xl = locate_on_grid(geometry, lines, xy, line, source, notes)
        il = np.where(np.isnan(xl), np.nan, geometry.inlines.first)
    elif geometry.is_line and geometry.transform is None:
        il, xl = _locate_on_line(geometry, lines, xy, line, source, notes)
    else:
        il, xl = _locate(geometry, lines, xy, source, notes)
    on_map = given & _covers(geometry, (il, xl))
    if not on_map.any():
        raise _all_outside(geometry, (il[given], xl[given]), source)
    values = in_survey_unit(values, geometry.z, stated, source, notes)
    if geometry.spans:  # a file has each line's own time or depth
        values -= geometry.as_recorded(il, xl, 0)[2]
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
    locate = traces_on_grid if geometry.spans else traces_at
    crossline = np.full(x.shape, np.nan) if geometry.track is None else locate(geometry, x, y)
    return np.where(np.isnan(crossline), np.nan, geometry.inlines.first), crossline


def _pair(first: ArrayLike | None, second: ArrayLike | None) -> Pair | None:
    if first is None or second is None:
        return None
    return np.asarray(first, np.float64), np.asarray(second, np.float64)


def _covers(geometry: Geometry, lines: Pair) -> Mask:
    return geometry.inlines.covers(lines[0]) & geometry.crosslines.covers(lines[1])


def _require_position(geometry: Geometry, lines: Pair | None, xy: Pair | None, source: str) -> None:
    if xy is not None and geometry.has_coordinates:
        return
    if lines is None or (_dummies(lines).all() and xy is not None):
        lack = "no X and Y" if xy is None else "the survey has no map coordinates"
        raise StratalError(
            f"There are no line numbers in {source}, and {lack}; "
            f"export it with inline and crossline."
        )


def _locate_on_line(
    geometry: Geometry,
    lines: Pair | None,
    xy: Pair | None,
    names: Sequence[str] | None,
    source: str,
    notes: list[str],
) -> Pair:
    """Picks on other inlines keep their numbers, unless their position puts them on this line."""
    numbers, is_other = None, np.zeros(1, bool)
    if lines is not None:
        is_real = ~_dummies(lines) | (xy is None)
        is_other = is_real & ~geometry.inlines.covers(lines[0])
        numbers = np.where(is_real & ~is_other, lines[1], np.nan)
    traces = traces_of_picks(geometry, numbers, xy, names, source, notes)
    if lines is None:
        return np.full(traces.shape, geometry.inlines.first), traces
    if is_other.all() and np.isfinite(traces).any():
        notes.append(f"The line numbers in {source} are not this survey's, so X and Y were used.")
    stays = is_other & np.isnan(traces)
    return np.where(stays, lines[0], geometry.inlines.first), np.where(stays, lines[1], traces)


def _locate(
    geometry: Geometry, lines: Pair | None, xy: Pair | None, source: str, notes: list[str]
) -> Pair:
    if xy is None or not geometry.has_coordinates:
        assert lines is not None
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


def _all_outside(geometry: Geometry, lines: Pair, source: str) -> StratalError:
    if geometry.spans:
        return StratalError(
            f"No point of {source} lies on any of the lines; check the columns, the names of the "
            f"lines and the coordinates."
        )
    known = np.isfinite(lines[0]) & np.isfinite(lines[1])
    spans = [f"{a[known].min():.0f} to {a[known].max():.0f}" for a in lines if known.any()]
    where = f" (they fall on inlines {spans[0]}, crosslines {spans[1]})" if spans else ""
    return StratalError(
        f"No point of {source} lies on the survey's inlines {geometry.inlines} and crosslines "
        f"{geometry.crosslines}{where}; check the columns, and that it belongs to this survey."
    )

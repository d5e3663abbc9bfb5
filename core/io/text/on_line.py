"""Which picks belong to a 2-D line, by its name or by their position, and on which traces.

Every line of a survey may use the same trace numbers, so those alone never settle it.
"""

import re
from collections.abc import Sequence

import numpy as np

from ...survey import Doubles, Geometry, Indices, Mask, StratalError

_SHIFTED = 10  # trace spacings by which picks may miss their line, as under another datum
_SHOWN = 4


def traces_at(geometry: Geometry, x: Doubles, y: Doubles) -> Doubles:
    """The fractional trace numbers of map positions; NaN over a trace spacing from the line."""
    from scipy.spatial import KDTree  # slow to import

    track, numbers = geometry.track, np.full(x.shape, np.nan)
    assert track is not None
    known = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
    points = np.c_[x[known], y[known]]
    distance, trace = map(np.asarray, KDTree(track).query(points))
    near = distance <= _spacing(track)
    trace, points = trace[near], points[near]
    heading = (np.gradient(track, axis=0) if len(track) > 1 else 0 * track)[trace]
    along = np.sum((points - track[trace]) * heading, axis=1)
    along = along / np.maximum(np.sum(heading**2, axis=1), 1e-30)
    numbers[known[near]] = geometry.crosslines.value(trace + along.clip(-1, 1).round(2))
    return numbers


def traces_of_picks(
    geometry: Geometry,
    numbers: Doubles | None,
    xy: tuple[Doubles, Doubles] | None,
    names: Sequence[str] | None,
    source: str,
    notes: list[str],
) -> Doubles:
    """Each pick's trace number, or NaN if it is on another line.

    A file may give trace `numbers` (NaN where it has none), map positions, or both, and the `names`
    of its lines.
    """
    count = len(numbers) if numbers is not None else len(xy[0]) if xy else 0
    numbers = np.full(count, np.nan) if numbers is None else numbers
    mapped, located = np.full(count, np.nan), np.zeros(count, bool)
    if xy and geometry.track is not None:
        mapped, located = traces_at(geometry, *xy), np.asarray(np.nan_to_num(xy).any(axis=0))
    on_line, is_named = np.ones(count, bool), False
    if names is not None:
        on_line, is_named = _rows_of_this_line(
            geometry, names, mapped, bool(located.any()), source, notes
        )
    numbers, near = np.where(on_line, numbers, np.nan), on_line & np.isfinite(mapped)
    if not (xy and (located & on_line).any()):
        return numbers
    if not near.any():
        return _by_numbers_alone(geometry, numbers, xy, is_named, source, notes)
    agree = near & (np.abs(numbers - mapped) <= 1.5 * geometry.crosslines.step)
    if 2 * agree.sum() > (near & np.isfinite(numbers)).sum():
        return np.where(agree | ~located | ~geometry.crosslines.covers(numbers), numbers, np.nan)
    if np.isfinite(numbers).any():
        notes.append(f"The trace numbers in {source} are not this line's, so X and Y were used.")
    return np.where(near, mapped, np.nan)


def _by_numbers_alone(
    geometry: Geometry,
    numbers: Doubles,
    xy: tuple[Doubles, Doubles],
    is_named: bool,
    source: str,
    notes: list[str],
) -> Doubles:
    """For picks that all lie off the line: their numbers, if they are its picks nonetheless."""
    assert geometry.track is not None
    covered = geometry.crosslines.covers(numbers)
    x, y = geometry.to_map(geometry.inlines.first, numbers[covered])
    apart = np.hypot(xy[0][covered] - x, xy[1][covered] - y)
    if not np.isfinite(apart).any():
        return numbers
    distance = float(np.nanmedian(apart))
    off = f"X and Y in {source} are about {distance:,.5g} {geometry.xy_unit or 'map units'}"
    if not is_named and distance > _SHIFTED * _spacing(geometry.track):
        raise StratalError(
            f"{off} from this line, so its picks are another line's; if it is only the map "
            f"projection that differs, choose the columns without X and Y."
        )
    notes.append(f"{off} from this line; the trace numbers were used.")
    return numbers


def _rows_of_this_line(
    geometry: Geometry,
    names: Sequence[str],
    mapped: Doubles,
    is_located: bool,
    source: str,
    notes: list[str],
) -> tuple[Mask, bool]:
    """The rows of this line, and whether they bear its name. Position overrules a name."""
    distinct, labels = np.unique(names, return_inverse=True)
    lines: list[str] = distinct.tolist()
    named, along = named_lines(geometry, lines), lines_along(geometry, labels, mapped)
    chosen = [k for k in named if k in along] or along or named
    has = f"{source} has picks on {len(lines):,} lines"
    if chosen:
        if len(chosen) < len(lines):
            why = "name" if chosen[0] in named else "position"
            used = _listed([lines[k] for k in chosen])
            notes.append(f"{has}; those of {used} were used, which is this line by its {why}.")
        return np.isin(labels, chosen), chosen[0] in named
    if is_located and np.isfinite(mapped).any():
        notes.append(f"No line in {source} runs along this one, so only crossings have picks.")
    elif not is_located and len(lines) > 1:
        raise StratalError(
            f"{has} ({_listed(lines)}), and neither a name nor X and Y show which is this one; "
            f"export one line, or name the seismic file after its line."
        )
    elif not is_located:
        notes.append(f"The picks in {source} are of line {_listed(lines)}, taken to be this one.")
    return np.ones(len(labels), bool), False


def lines_along(geometry: Geometry, labels: Indices, mapped: Doubles) -> list[int]:
    """The labels whose picks mostly lie on the line, or cover most of it; not those that cross."""
    near = np.isfinite(mapped)
    counts = np.bincount(labels)
    traces = np.unique(
        np.c_[labels[near], np.rint(geometry.crosslines.index(mapped[near]))], axis=0
    )
    covered = np.bincount(traces[:, 0].astype(np.intp), minlength=len(counts))
    is_along = (2 * np.bincount(labels, near) > counts) | (2 * covered > geometry.crosslines.count)
    return [int(k) for k in np.flatnonzero(is_along)]


def named_lines(geometry: Geometry, lines: Sequence[str]) -> list[int]:
    """Those of `lines` that are a name of the survey or, failing that, the longest part of one."""
    number = [f"{geometry.inlines.first:.0f}"]
    is_numbered = geometry.inlines.first != 1  # as a line with no number of its own is
    ours = [_spelling(name) for name in (*geometry.line_names, *number * is_numbered)]
    theirs = [_spelling(name) for name in lines]
    if exact := [k for k, name in enumerate(theirs) if name.strip() and name in ours]:
        return exact
    parts = {k: len(n) for k, n in enumerate(theirs) if n.strip() and any(n in o for o in ours)}
    return [k for k, length in parts.items() if length == max(parts.values())]


def _spelling(name: str) -> str:
    """Words and numbers between blanks, so that "Line_NS-01" is " ns 1 "."""
    words = re.findall(r"[^\W\d_]+|\d+", re.sub(r"^\W*line", "", name.casefold()))
    return f" {' '.join(word.lstrip('0') or '0' for word in words)} "


def _listed(names: Sequence[str]) -> str:
    shown = ", ".join(repr(name[:40]) for name in names[:_SHOWN])
    return shown + " and more" * (len(names) > _SHOWN)


def _spacing(track: Doubles) -> float:
    steps = np.hypot(*np.diff(track, axis=0).T)
    return float(np.median(steps[steps > 0])) if steps.any() else 0.0

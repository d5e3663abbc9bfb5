"""Navigation files, which give the map position of shotpoints along 2-D lines.

They are tables of line, shotpoint, X and Y, or the fixed columns of UKOOA P1/90 or SEG P1.
"""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...survey import Doubles, Geometry, Mask, StratalError
from ..segy.headers import CDP, SHOT, Field
from ..segy.original import HeaderSource
from ..survey_file import SurveyFile
from ..text import Table, parse_table, read_text
from ..text.headings import key_of
from ..text.on_line import named_lines

_SHOTPOINTS = Field(17), Field(197)  # in a trace header
_SHOTPOINT_HEADINGS = "sp", "shot point", "shot", "shtpt", "station", "stn", "point", "vp"
_LINE_HEADINGS = "line name", "line id", "seismic line", "2d line", "line", "hline", "name"
_LEAST_OVERLAP = 0.5  # of a line's traces that must lie within its shotpoints
_ANGLES = r"(?:[\d .]{8,9}[NS][\d .]{9,10}[EW])"
# The groups are the line, the shotpoint, X and Y.
_P1_90 = re.compile(rf"[SCQAVGTZE](.{{12}}).{{6}}(.{{6}})(?:{_ANGLES}| {{21}})(.{{9}})(.{{9}})")
_SEG_P1 = re.compile(rf" (.{{16}})(.{{8}}).{_ANGLES}(.{{8}})(.{{8}})")
_PREFERRED_RECORDS = "CQSAVGTZE"  # of P1/90: the midpoint, the bin, the source, and then any


class Located(NamedTuple):
    """A line's geometry with its `track`, and a sentence if that is in doubt."""

    geometry: Geometry
    notes: list[str]


@dataclass(frozen=True, eq=False)
class Navigation:
    """For each line's name, rows of shotpoint, x and y, in the order of the shotpoints.

    `counts_traces` is true if the file's heading calls its numbers CDPs or traces.
    """

    path: Path
    lines: dict[str, Doubles] = field(repr=False)
    counts_traces: bool
    xy_unit: str
    notes: tuple[str, ...]

    def locate(self, file: SurveyFile) -> Located:
        """A line's geometry, with its traces placed by their shotpoints if this file has it."""
        geometry, names = file.geometry, list(self.lines)
        kept = "its own coordinates are used" if geometry.track is not None else "it has none"
        found = named_lines(geometry, names)
        if len(found) != 1:
            which = "several lines" if found else "no line"
            cause = f"{self.path.name} has {which} with the name of {file.path.name}"
            return Located(geometry, [f"{cause}, and {kept}; name the file after its line."])
        points, x, y = self.lines[names[found[0]]].T
        numbers = max(self._numberings(file), key=lambda each: _fit(each, points))
        if _fit(numbers, points) == 0:
            cause = (
                f"No trace header of {file.path.name} has the shotpoints {points[0]:g} to "
                f"{points[-1]:g} of {self.path.name}"
            )
            return Located(geometry, [f"{cause}, and {kept}; check bytes 17 and 197."])
        track = np.column_stack([_extended(numbers, points, values) for values in (x, y)])
        return Located(replace(geometry, track=track, xy_unit=self.xy_unit or geometry.xy_unit), [])

    def _numberings(self, file: SurveyFile) -> list[Doubles]:
        """What may be each trace's shotpoint, the likeliest first."""
        traces, present = file.geometry.crosslines.values, np.flatnonzero(file.present[0])
        if not isinstance(file.source, HeaderSource):
            return [traces]
        headers = file.source.headers(file.trace_numbers[0, present].astype(np.intp))
        shots, others = (
            [
                _between_repeats(present, headers.values(each) / scale, traces.size)
                for each in fields
                for scale in scales
            ]
            for fields, scales in ((_SHOTPOINTS, (1, 10, 100, 1000)), ((CDP, SHOT), (1,)))
        )
        return [traces, *others, *shots] if self.counts_traces else [*shots, traces, *others]


def read_navigation(path: Path) -> Navigation:
    """Read a navigation file. One with no column of names is of the line that it is named after."""
    text, notes = read_text(path)
    table = parse_table(_as_table(text), path.name)
    name, point, x, y = _columns(table)
    if (odd := table.counts != np.bincount(table.counts).argmax()).any():
        # Some rows may add an elevation, but a name with a blank in it would shift the columns.
        adds = (table.counts > max(point, x, y)) & (table.delimiter == " ")
        table.rows(~(odd & adds & _are_like_neighbours(table, point))).require_even()
    rows = np.column_stack([table.numbers(k) for k in (point, x, y)])
    names = np.array([path.stem] * len(table) if name is None else table.texts(name))
    usable = np.isfinite(rows).all(axis=1) & rows[:, 1:].any(axis=1)
    lines = {}
    for each in dict.fromkeys(names[usable].tolist()):
        on_line = rows[usable & (names == each)]
        if (first := np.unique(on_line[:, 0], return_index=True)[1]).size > 1:
            lines[each] = on_line[first]
    if not lines:
        raise StratalError(f"No line in {path.name} has two shotpoints; choose a navigation file.")
    counts_traces = point == table.find("crossline")
    return Navigation(path, lines, counts_traces, _unit(table, x, text), notes)


def _as_table(text: str) -> str:
    """Fixed columns, which run together, as a table. Any other text stays as it is."""
    lines = [line for line in text.split("\n") if line.strip() and not line.startswith("H")]
    for layout in (_P1_90, _SEG_P1):
        found = [match for line in lines if (match := layout.match(line))]
        if found and sum(bool(re.search(_ANGLES, m[0])) or m[0][1] != " " for m in found) > 1:
            kind = min((m[0][0] for m in found), key=_PREFERRED_RECORDS.find)
            rows = ("\t".join(m.groups()) for m in found if m[0][0] == kind)
            return "\n".join(["line\tshotpoint\tx\ty", *rows])
    text = re.sub(r"(?m)^(?=H\d*[ \t]+[A-Za-z])", "# ", text)  # header records
    return re.sub(r"(?im)^(H?line\b.*\bSP) #", r"\1", text)  # or "#" would head a column


def _columns(table: Table) -> tuple[int | None, int, int, int]:
    """Those of the line, the shotpoint, X and Y: by their headings, or else in that order."""
    name, x, y = table.find(*_LINE_HEADINGS), table.find("x"), table.find("y")
    if x is None or y is None:
        x, y = table.find("longitude", "long", "lon"), table.find("latitude", "lat")
    point = table.find(*_SHOTPOINT_HEADINGS, "crossline")
    numeric = [k for k in range(table.width) if table.is_numeric(k)]
    if name is None and (words := table.text_columns() or [0] * (len(numeric) > 3)):
        name = words[0] if words[0] not in (point, x, y) else None
    free = [k for k in numeric if k not in (name, point, x, y)]
    if (x is None or y is None) and len(free) >= 2 + (point is None):
        # Coordinates are the largest numbers, among any depths and trace numbers.
        sizes = [min(np.nanmedian(np.abs(table.numbers(k))) for k in ks) for ks in _pairs(free)]
        first = int(point is None) + int(np.argmax(sizes[point is None :]))
        x, y = free[first : first + 2]
    point = next((k for k in free if k not in (x, y)), None) if point is None else point
    has_z = table.header and any(key_of(h) in ("twt", "horizon") for h in table.header)
    if point is None or x is None or y is None or has_z:
        raise StratalError(
            f"{table.source} is not a navigation file; it needs the columns line, shotpoint, x "
            f"and y."
        )
    return name, point, x, y


def _are_like_neighbours(table: Table, point: int) -> Mask:
    """Whether each row starts as the one before or after it does."""
    starts = table.cells[:, : max(point, 1)]
    same = (starts[1:] == starts[:-1]).all(axis=1) | (point == 0)
    return np.asarray(np.r_[same, False] | np.r_[False, same])


def _pairs(columns: list[int]) -> list[list[int]]:
    return [columns[n : n + 2] for n in range(len(columns) - 1)]


def _unit(table: Table, x: int, text: str) -> str:
    if key_of(table.heading(x)).startswith("lon"):
        return "deg"
    stated = re.search(r"(?im)^.*unit.*?\b(feet|foot|ft|metres?|meters?)\b", text[:5000])
    return "" if stated is None else "m" if stated[1].lower().startswith("m") else "ft"


def _between_repeats(traces: np.ndarray, numbers: Doubles, count: int) -> Doubles:
    """A number for each of `count` traces. One that several share belongs to their middle."""
    starts = np.flatnonzero(np.diff(numbers, prepend=np.nan))
    if starts.size < 2:
        return np.full(count, np.nan)
    middles = np.add.reduceat(traces, starts) / np.diff(starts, append=traces.size)
    return _extended(np.arange(count, dtype=np.float64), middles, numbers[starts])


def _fit(numbers: Doubles, points: Doubles) -> float:
    """How well traces' numbers match a line's shotpoints, from 0 to 1 in steps of a fifth."""
    steps = np.diff(numbers)
    inside = (points[0] <= numbers) & (numbers <= points[-1])
    if inside.mean() < _LEAST_OVERLAP or not ((steps > 0).all() or (steps < 0).all()):
        return 0.0
    shared = np.ptp(numbers[inside]) / np.ptp(np.r_[numbers, points])
    return float(np.ceil(5 * shared) / 5)


def _extended(at: Doubles, places: Doubles, values: Doubles) -> Doubles:
    """Linear between rising `places`, and straight on beyond the ends."""
    segment = np.searchsorted(places, at).clip(1, places.size - 1) - 1
    slopes = np.diff(values) / np.diff(places)
    return np.asarray(values[segment] + slopes[segment] * (at - places[segment]))

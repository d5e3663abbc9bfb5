"""How a project refers to a grid of 2-D lines, and keeps their mis-ties."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import ClassVar, NamedTuple

import numpy as np

from ...lines.grid import Balance, LineGrid
from ...lines.misties import Mistie
from ...survey import Doubles, Geometry, Progress, StratalError, Volume
from ..lines.opening import OpenedLines, check_memory, left_out, read_line
from ..opening import open_survey
from ..survey_file import SurveyFile
from .fields import Fields, Tree
from .source import SurveySource

_MOST_SAMPLES = 2**31  # of one line, whose room is kept even if its file is gone


class LineSource(NamedTuple):
    """A line's file, and its coordinates (trace, 2), which may have come from navigation."""

    name: str
    source: SurveySource
    track: Doubles | None
    xy_unit: str


@dataclass(frozen=True, kw_only=True)
class GridSource(SurveySource):
    """Several lines. `path` and `axes` are those of the first."""

    version: ClassVar[int] = 2
    lines: tuple[LineSource, ...] = field(compare=False)

    @classmethod
    def of_lines(cls, lines: Sequence[LineSource]) -> "GridSource":
        return cls(path=lines[0].source.path, axes=lines[0].source.axes, lines=tuple(lines))

    @classmethod
    def read(cls, survey: Fields, folder: Path) -> "GridSource":
        lines = [_read_line(each, folder) for each in survey.groups("lines")]
        names = {line.name.casefold() for line in lines}
        if len(names) < len(lines) or len({line.source.axes[2].unit for line in lines}) != 1:
            raise survey.wrong("lines", "a list of lines with different names and one unit")
        return cls.of_lines(lines)

    @property
    def paths(self) -> list[Path]:
        return [path for line in self.lines for path in line.source.paths]

    def tree(self, folder: Path) -> Tree:
        lines = [
            {"name": name, **source.tree(folder), "track": track, "xy_unit": unit}
            for name, source, track, unit in self.lines
        ]
        return {"kind": "lines", "lines": lines}

    def locate_lines(self, folder: Path, found: Path | None = None) -> list[Path | None]:
        """Each line's file, as `locate` finds it; None if it is lost.

        `found` is where the user found the first that is lost. The others are looked for there too.
        """
        places = [line.source.locate(folder) for line in self.lines]
        if found and None in places:
            places[places.index(None)] = found
            places = [
                place or line.source.locate(found.parent)
                for place, line in zip(places, self.lines, strict=True)
            ]
        return places


def line_sources(lines: OpenedLines) -> list[LineSource]:
    """Those of a grid that was opened from its files."""
    sources = []
    for name, volume, file in zip(lines.grid.names, lines.grid.lines, lines.files, strict=True):
        assert file, "only a project has lines with no file, and it has their sources"
        source, geometry = SurveySource.of(volume, file.path, file.settings), volume.geometry
        sources.append(LineSource(name, source, geometry.track, geometry.xy_unit))
    return sources


def reopen_lines(
    saved: GridSource, places: Sequence[Path | None], memory: int | None, progress: Progress
) -> tuple[OpenedLines, list[LineSource]]:
    """A project's lines from their `places`, and their sources as they are now.

    A line that cannot be read as it was keeps its place as dead traces, so that no work is lost.
    """
    notes: list[str] = []
    count = len(saved.lines)
    scanning = zip(saved.lines, places, progress.part(0, 0.2).steps(count), strict=True)
    files = [_reopened(line.source, place, notes, part) for line, place, part in scanning]
    check_memory([file for file in files if file], memory)
    volumes, sources = [], list(saved.lines)
    for n, (line, part) in enumerate(
        zip(sources, progress.part(0.2, 0.8).steps(count), strict=True)
    ):
        volume = None
        try:
            volume = read_line(file, (), notes, part).volume if (file := files[n]) else None
        except StratalError as error:
            notes.append(left_out(line.source.name, error))
        if volume is None or file is None:
            files[n] = None
            volumes.append(_placed(_dead(line), line))
        else:
            volumes.append(volume := _placed(volume, line))
            notes += line.source.other_changes(volume)
            sources[n] = line._replace(source=SurveySource.of(volume, file.path, file.settings))
    if not any(files):
        raise StratalError(f"None of the project's lines can be read. {notes[0]}")
    grid = LineGrid.of([line.name for line in sources], volumes, progress.part(0.8, 1))
    return OpenedLines(grid, tuple(files), (), tuple(notes)), sources


def _reopened(
    source: SurveySource, place: Path | None, notes: list[str], progress: Progress
) -> SurveyFile | None:
    kept = "the work on it is kept until the project is opened with its file in place."
    cause = f"It is no longer at {source.path}; {kept}"
    if place:
        try:
            file = open_survey(place, source.settings, progress=progress)
            if not (change := source.grid_change(file.geometry)):
                return file
            cause = f"It has changed: {change}; {kept}"
        except StratalError as error:
            cause = str(error)
    notes.append(left_out(source.name, cause))
    return None


def _dead(line: LineSource) -> Volume:
    geometry = Geometry(*line.source.axes, line_names=(line.name,))
    return Volume(
        np.zeros(geometry.shape, np.float32), geometry, np.zeros(geometry.shape[:2], bool)
    )


def _placed(volume: Volume, line: LineSource) -> Volume:
    geometry = replace(volume.geometry, track=line.track, xy_unit=line.xy_unit)
    return replace(volume, geometry=geometry)


def _read_line(line: Fields, folder: Path) -> LineSource:
    line.text("kind", ["file"])
    source, name = SurveySource.read(line, folder), line.text("name")
    inlines, traces, z = source.axes
    if inlines.count > 1 or traces.count * z.count > _MOST_SAMPLES:
        raise line.wrong("crosslines", "the traces of a 2-D line")
    if not name or name != name.strip(". ") or set(name) & set("/\0"):
        raise line.wrong("name", "the name of a folder")
    track = line.array("track", np.float64, (traces.count, 2)) if line.has("track") else None
    if track is not None and not np.isfinite(track).all():
        raise line.wrong("track", "finite")
    return LineSource(name, source, track, line.text("xy_unit"))


def balance_tree(balance: Balance) -> Tree:
    """The part `misties`, which is empty for any survey but a grid of lines."""
    lines = [
        {**mistie._asdict(), "given": {k: (n, k) in balance.overruled for k in Mistie._fields}}
        for n, mistie in enumerate(balance.misties)
    ]
    return {"lines": lines, "ignored": sorted(balance.ignored)} if lines else {}


def read_balance(part: Fields, geometry: Geometry) -> Balance:
    """The inverse of `balance_tree`."""
    if not part.has("lines"):
        return Balance()
    lines, reach = part.groups("lines"), geometry.z.last - geometry.z.first
    if len(lines) != len(geometry.spans):
        raise part.wrong("lines", "a list with an entry for each line")
    misties = (
        Mistie(
            each.number("shift", -10 * reach, 10 * reach),
            each.number("phase", -360, 360),
            each.number("gain", 1e-60, 1e60),
        )
        for each in lines
    )
    given = (
        (n, k) for n, e in enumerate(lines) for k in Mistie._fields if e.group("given").flag(k)
    )
    ignored = ((int(a), int(b), int(trace)) for a, b, trace in part.rows("ignored", 3))
    return Balance(tuple(misties), frozenset(given), frozenset(ignored))

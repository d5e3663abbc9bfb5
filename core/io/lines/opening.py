"""Opening many files as one grid of lines. A file that does not belong is named and left out."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...large.budget import machine_bytes
from ...lines.grid import LineGrid
from ...survey import SILENT, Geometry, Progress, StratalError, Volume
from ...survey.wording import counted, spell_bytes
from ..import_settings import AUTOMATIC, ImportSettings
from ..opening import open_survey
from ..survey_file import SurveyFile, volume_bytes
from .navigation import Navigation, read_navigation

COPIES = 9  # of the samples, that solving a grid takes in memory
_RESERVED = "horizons", "maps", "kept"  # folders of the results
_METRES = {"m": 1.0, "ft": 0.3048}


class NoLinesError(StratalError):
    """None of the files is a 2-D line."""


class ReadLine(NamedTuple):
    """A line's file, and its samples with the best coordinates that are known."""

    file: SurveyFile
    volume: Volume


@dataclass(frozen=True, eq=False)
class OpenedLines:
    """A grid, and where it came from.

    files: one for each line; None for a line of a saved project that could not be read.
    warnings: sentences on the files. Those on the crossings are the grid's.
    """

    grid: LineGrid
    files: tuple[SurveyFile | None, ...]
    navigation: tuple[Path, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def paths(self) -> tuple[Path, ...]:
        return *(file.path for file in self.files if file), *self.navigation


def open_lines(
    paths: Sequence[Path],
    settings: ImportSettings = AUTOMATIC,
    *,
    navigation: Sequence[Path] = (),
    memory: int | None = None,
    progress: Progress = SILENT,
) -> OpenedLines:
    """Read 2-D lines, find their crossings and balance their mis-ties.

    paths: a file for each line. Navigation files may be among them.
    settings: how to read every one of them.
    navigation: files whose coordinates replace those of the lines that they name.
    memory: the bytes that solving the grid may take; None is all that the machine has.
    """
    notes: list[str] = []
    navigations = list(map(read_navigation, navigation))
    files = _scanned(paths, settings, navigations, notes, progress.part(0, 0.2))
    files = _alike(files, notes)
    check_memory(files, memory)
    lines = []
    for file, part in zip(files, progress.part(0.2, 0.8).steps(len(files)), strict=True):
        try:
            lines.append(read_line(file, navigations, notes, part))
        except StratalError as error:
            notes.append(left_out(file.path.name, error))
    if not lines:
        first = notes[0].partition(" is left out. ")[2] if notes else "Add the seismic files."
        raise NoLinesError(f"None of the {counted(len(paths), 'file')} is a 2-D line. {first}")
    notes += (note for each in navigations for note in each.notes)
    volumes = on_one_map([line.volume for line in lines])
    names = _names(line.file.path for line in lines)
    grid = LineGrid.of(names, volumes, progress.part(0.8, 1))
    found = tuple(each.path for each in navigations)
    return OpenedLines(grid, tuple(line.file for line in lines), found, tuple(notes))


def left_out(name: str, cause: object) -> str:
    """The sentence for a file that is not used."""
    return f"{name} is left out. {cause}"


def check_memory(files: Sequence[SurveyFile], memory: int | None) -> None:
    """Refuse lines that could not be solved together, before they are read."""
    needed, room = COPIES * sum(map(volume_bytes, files)), memory or machine_bytes()
    if needed > room:
        raise StratalError(
            f"These {counted(len(files), 'line')} need {spell_bytes(needed)} of memory, and there "
            f"is {spell_bytes(room)}; open fewer, or crop their samples."
        )


def read_line(
    file: SurveyFile, navigations: Sequence[Navigation], notes: list[str], progress: Progress
) -> ReadLine:
    """Read a line, placed by the first of the `navigations` that has it. This adds to `notes`."""
    volume = file.read(progress=progress)
    if not volume.live.any():
        raise StratalError("Every sample is zero; check the crop, or export the file again.")
    notes += (f"{file.path.name}: {sentence}" for sentence in file.warnings)
    located = [each.locate(file) for each in navigations]
    if best := min(located, key=lambda each: len(each.notes), default=None):
        notes += best.notes
        volume = replace(volume, geometry=best.geometry)
    return ReadLine(file, _with_track(volume))


def on_one_map(lines: Sequence[Volume]) -> list[Volume]:
    """The lines, with coordinates in feet among those in metres converted, or the reverse.

    Headers often misstate the unit, so that is done only if it brings a line nearer the others.
    """
    tracks = [(g.xy_unit, g.track) for v in lines if (g := v.geometry).track is not None]
    units = Counter(unit for unit, _ in tracks if unit in _METRES)
    if len(units) < 2:
        return list(lines)
    usual = units.most_common(1)[0][0]
    centre = np.mean([track.mean(axis=0) for unit, track in tracks if unit == usual], axis=0)

    def converted(geometry: Geometry) -> Geometry:
        if geometry.track is None or geometry.xy_unit not in _METRES:
            return geometry
        choices = geometry.track, geometry.track * _METRES[geometry.xy_unit] / _METRES[usual]
        track = min(choices, key=lambda each: float(np.hypot(*(each.mean(axis=0) - centre))))
        return replace(geometry, track=track, xy_unit=usual)

    return [replace(line, geometry=converted(line.geometry)) for line in lines]


def _with_track(volume: Volume) -> Volume:
    """One inline of a cube has a map transform, where a line has a track."""
    geometry = volume.geometry
    if geometry.track is not None or geometry.transform is None:
        return volume
    track = np.column_stack(geometry.to_map(geometry.inlines.first, geometry.crosslines.values))
    return replace(volume, geometry=replace(geometry, track=track, transform=None))


def _scanned(
    paths: Sequence[Path],
    settings: ImportSettings,
    navigations: list[Navigation],
    notes: list[str],
    progress: Progress,
) -> list[SurveyFile]:
    """The files that open as seismic. Those that open as navigation are added to `navigations`."""
    files = []
    distinct = list({os.path.realpath(path): path for path in paths}.values())
    for path, part in zip(distinct, progress.steps(len(distinct)), strict=True):
        try:
            files.append(open_survey(path, settings, progress=part))
        except StratalError as error:
            with suppress(StratalError):
                navigation = read_navigation(path)
                if all(each.path != path for each in navigations):
                    navigations.append(navigation)
                continue
            notes.append(left_out(path.name, error))
    return files


def _alike(files: list[SurveyFile], notes: list[str]) -> list[SurveyFile]:
    """The stacked lines that have the commonest vertical unit."""
    lines = [file for file in files if file.geometry.is_line and file.kind != "gathers"]
    units = Counter(file.geometry.z.unit for file in lines)
    usual = max(units, key=units.__getitem__, default="")
    for file in files:
        if file not in lines:
            kind = "gathers" if file.kind == "gathers" else "a cube"
            notes.append(left_out(file.path.name, f"It holds {kind}; open it by itself."))
        elif (unit := file.geometry.z.unit) != usual:
            cause = f"It is in {unit}, and the others are in {usual}; open it by itself."
            notes.append(left_out(file.path.name, cause))
    return [file for file in lines if file.geometry.z.unit == usual]


def _names(paths: Iterable[Path]) -> list[str]:
    """The files' stems. Each names a folder, so they differ in more than letter case."""
    names, taken = [], {*_RESERVED}
    for path in paths:
        name = stem = path.stem.strip(". ") or "line"
        count = 1
        while name.casefold() in taken:
            count += 1
            name = f"{stem}_{count}"
        names.append(name)
        taken.add(name.casefold())
    return names

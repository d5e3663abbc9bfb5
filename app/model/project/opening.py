"""From a project that has been read to its survey and the values of its parts, in a worker."""

from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from ....core.io.guidance.weights import open_weights
from ....core.io.project.archive import holds_arrays
from ....core.io.project.fields import Fields, Tree
from ....core.io.project.file import ProjectFile, checking
from ....core.io.project.grid import GridSource, read_balance, reopen_lines
from ....core.io.project.reopening import reopen_survey
from ....core.io.survey_file import SurveyFile, fits_memory
from ....core.survey import Geometry, StratalError
from ..datasets import Dataset
from ..history import Part
from ..jobs import Job
from ..large.budget import MemoryBudget
from ..large.surveys import browse_survey, can_browse, read_region
from ..lines.balancing import MISTIES
from ..lines.dataset import LinesDataset
from ..loading import make_demo, read_survey, scan_survey
from .large import LARGE, LargePart


@dataclass
class Opening:
    """`load` checks everything, so a project that fails leaves the open work as it was.

    `seismic` is where the survey's file was found, and None for the demo. Of a grid of lines,
    `line_files` has that for each.
    """

    path: Path
    project: ProjectFile
    seismic: Path | None
    parts: dict[str, Part[Any]]
    budget: MemoryBudget
    line_files: list[Path | None] = field(default_factory=list)
    values: dict[str, object] = field(default_factory=dict)
    unknown: dict[str, Tree] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    regridded: bool = False
    incomplete: bool = False  # the imported weights are left out

    def load(self, job: Job) -> Dataset:
        source = self.project.source
        if isinstance(source, GridSource):
            return self._open_lines(source, job)
        if self.seismic is None:
            survey = make_demo(job)
            self._read_parts(survey.geometry, "the demo survey")
        else:
            scan = partial(scan_survey, self.seismic, budget=self.budget, job=job)
            file, notes = reopen_survey(source, scan)
            self.warnings += notes
            self._read_parts(file.geometry, self.seismic.name)
            fits = self.budget.fits(file.geometry) and fits_memory(file)
            # Work that was done on all of a survey at once goes on so, however slowly.
            if can_browse(file) and (LARGE in self.project.parts or not fits):
                return self._browse(file, job)
            survey = read_survey(file, job)
        if not self.regridded:
            self.warnings += replace(source, path=self.seismic).other_changes(survey.volume)
        return survey

    def _open_lines(self, source: GridSource, job: Job) -> Dataset:
        """The saved mis-ties are taken out, since the work was drawn on those samples."""
        reading, balancing = job.progress.part(0, 0.8), job.progress.part(0.8, 1)
        lines, sources = reopen_lines(source, self.line_files, self.budget.room, reading)
        with checking(self.path):
            part = Fields(self.project.parts.get(MISTIES, {}), MISTIES)
            if (balance := read_balance(part, lines.grid.geometry)).misties:
                lines = replace(lines, grid=lines.grid.with_balance(balance))
        self._read_values(self.project.parts, lines.grid.geometry)
        return LinesDataset.of(lines, sources, balancing)

    def _browse(self, file: SurveyFile, job: Job) -> Dataset:
        with checking(self.path):
            large = LargePart.read(Fields(self.project.parts.get(LARGE, {}), LARGE), file.path)
        whole = browse_survey(file, self.budget, job.progress)
        if not self.regridded:
            source = replace(self.project.source, path=file.path, checksum=large.checksum)
            self.warnings += source.other_changes(whole.volume)
        if large.weights:
            self._open_weights(large.weights, file, job)
        try:
            if large.region:
                return read_region(whole, large.region, self.budget, job.progress)
        except StratalError as error:
            job.progress.check()
            self.warnings.append(f"The project's region was not read. {error}")
        return whole

    def _open_weights(self, path: Path, file: SurveyFile, job: Job) -> None:
        try:
            weights = open_weights(
                path, file.geometry, settings=file.settings, progress=job.progress
            )
            self.values["weights"] = weights
        except StratalError as error:
            job.progress.check()
            self.incomplete = True
            self.warnings.append(f"The imported weights are left out; import them again. {error}")

    def _read_parts(self, geometry: Geometry, name: str) -> None:
        source, trees = self.project.source, self.project.parts
        if (unit := source.axes[2].unit) != geometry.z.unit:
            raise StratalError(
                f"The project's work is in {unit}, but {name} is in {geometry.z.unit}; put back "
                f"the survey that it was made with."
            )
        if change := source.grid_change(geometry):
            self.regridded = True
            gridded = [key for key, tree in trees.items() if holds_arrays(tree)]
            trees = {key: tree for key, tree in trees.items() if key not in gridded}
            self.warnings += [
                f"The geometry of {name} has changed: {change}.",
                f"This is an unsaved copy of {self.path.name}. Strokes, sticks, seeds and ties "
                f"keep their line numbers; seeds and tie points outside the survey are left out"
                + (f", as is what lay on the old grid ({', '.join(gridded)})." if gridded else "."),
            ]
        self._read_values(trees, geometry)

    def _read_values(self, trees: dict[str, Tree], geometry: Geometry) -> None:
        known = {LARGE, *self.parts}
        self.unknown = {key: tree for key, tree in trees.items() if key not in known}
        with checking(self.path):
            for key, part in self.parts.items():
                if key in trees:
                    self.values[key] = part.read(Fields(trees[key], key), geometry)

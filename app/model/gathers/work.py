"""The long work on gathers. Workers call these functions."""

import tempfile
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ....core.disk.outputs import check_outputs
from ....core.faults.raster import rasterise
from ....core.faults.strokes import Stroke
from ....core.gathers.gather import Gathers
from ....core.gathers.painting import apply_shifts, find_shifts
from ....core.gathers.rmo import Correction, find_skeleton, fit_correction
from ....core.gathers.scanner import Scanner, prepare_scan
from ....core.gathers.skeleton import Skeleton
from ....core.gathers.stack import stack_gathers
from ....core.io.gathers import segy_bytes
from ....core.io.guidance.velocity import read_velocity
from ....core.io.survey_file import SurveyFile
from ....core.runs.gathers_results import typical_semblances, write_flattened, write_rmo
from ....core.runs.results_folder import FLATTENED_FILES, RMO_FILES
from ....core.survey import Floats, Mask, Progress, Volume
from ..datasets import Dataset
from .recipe import GatherMethod, Recipe

MOST_SHIFT_BYTES = 250_000_000  # in memory; more go to a temporary file


def deleted_picks(skeleton: Skeleton, strokes: tuple[Stroke, ...]) -> Mask:
    """Which picks the strokes have removed."""
    return np.asarray(rasterise(skeleton.geometry, strokes).marks[skeleton.places] != 0)


@dataclass(frozen=True, eq=False)
class Prepared:
    """A scan that is ready for any gather, and notes on its model velocity."""

    recipe: Recipe
    scanner: Scanner
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Outcome:
    """Corrected gathers, with their stack as a `survey`, and the `uncorrected` stack.

    Painting gives `shifts`. The scan gives the rest: `skeleton` has the `deleted` picks too.
    """

    recipe: Recipe
    survey: Dataset
    uncorrected: Volume
    semblances: tuple[float, float]
    shifts: Gathers | None = None
    prepared: Prepared | None = None
    skeleton: Skeleton | None = None
    deleted: Mask | None = None
    correction: Correction | None = None

    @property
    def warnings(self) -> list[str]:
        if self.prepared is None or self.correction is None:
            return []
        scanner = self.prepared.scanner
        return [*self.prepared.notes, *scanner.warnings, *self.correction.warnings]

    @property
    def file_names(self) -> tuple[str, ...]:
        return RMO_FILES if self.correction else FLATTENED_FILES


@dataclass(frozen=True, eq=False)
class Prestack:
    """The gathers of an open survey, whose own samples are their plain stack."""

    survey: Dataset
    file: SurveyFile
    gathers: Gathers = field(repr=False)

    def prepare(self, recipe: Recipe, known: Prepared | None, progress: Progress) -> Prepared:
        """Set the scan up. The model velocity is read only if `known` has another."""
        if known and known.recipe.scans_as(recipe):
            return known
        model, notes = None, tuple[str, ...]()
        source = recipe.velocity, recipe.interval
        if known and (known.recipe.velocity, known.recipe.interval) == source:
            model, notes = known.scanner.moveout.velocity, known.notes
        elif recipe.velocity is not None:
            model, notes = read_velocity(
                recipe.velocity, self.file, interval=recipe.interval, progress=progress
            )
        scanner = prepare_scan(self.gathers, recipe.scan, velocity=model, water=recipe.water)
        return Prepared(recipe, scanner, notes)

    def correct(
        self, recipe: Recipe, known: Prepared | None, last: Outcome | None, progress: Progress
    ) -> Outcome:
        """Correct and stack. If only strokes have changed since `last`, nothing is scanned."""
        if recipe.method == GatherMethod.PAINTING:
            shifts = find_shifts(self.gathers, self._store(), progress=progress.part(0, 0.9))
            flat = apply_shifts(self.gathers, shifts)
            return replace(self._stacked(recipe, flat, progress.part(0.9, 1)), shifts=shifts)
        if last and last.prepared and last.skeleton is not None and last.recipe.scans_as(recipe):
            prepared, skeleton = last.prepared, last.skeleton
        else:
            prepared = self.prepare(recipe, known, progress.part(0, 0.05))
            skeleton = find_skeleton(prepared.scanner, progress=progress.part(0.05, 0.6))
            progress = progress.part(0.6, 1)
        deleted = deleted_picks(skeleton, recipe.strokes)
        kept = skeleton.only(~deleted)
        correction = fit_correction(prepared.scanner, kept, progress=progress.part(0, 0.15))
        outcome = self._stacked(recipe, correction.gathers, progress.part(0.15, 1))
        return replace(
            outcome, prepared=prepared, skeleton=skeleton, deleted=deleted, correction=correction
        )

    def export(self, folder: Path, outcome: Outcome, progress: Progress) -> None:
        """Write what `stratal rmo` or `stratal flatten-gathers` would."""
        velocity = outcome.recipe.velocity
        inputs = [self.file.path, *([velocity] if isinstance(velocity, Path) else [])]
        copies, stacks = (1, 3) if outcome.correction else (2, 1)
        room = segy_bytes(self.gathers, copies=copies, stacks=stacks)
        check_outputs(folder, outcome.file_names, inputs, room)
        if outcome.correction:
            write_rmo(folder, self.file, outcome.correction, progress=progress)
        else:
            write_flattened(
                folder, self.file, self.gathers, shifts=outcome.shifts, progress=progress
            )

    def _stacked(self, recipe: Recipe, corrected: Gathers, progress: Progress) -> Outcome:
        stack = stack_gathers(corrected, progress=progress.part(0, 1, "Stacking"))
        survey = replace(self.survey, volume=stack)
        return Outcome(
            recipe, survey, self.survey.samples, typical_semblances(self.gathers, corrected)
        )

    def _store(self) -> Floats | None:
        shape = self.gathers.bins.size, self.gathers.geometry.z.count
        if (size := 4 * shape[0] * shape[1]) <= MOST_SHIFT_BYTES:
            return None
        check_outputs(Path(tempfile.gettempdir()), (), (), size)
        with tempfile.TemporaryFile() as file:  # the map outlives it
            return np.memmap(file, np.float32, "w+", shape=shape)

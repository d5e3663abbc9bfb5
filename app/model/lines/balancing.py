"""Overruling the mis-ties of a grid of lines, with what was drawn on them staying in place."""

from dataclasses import replace
from functools import partial

import numpy as np

from ....core.faults.sticks import Fault, Stick
from ....core.io.project.grid import balance_tree, read_balance
from ....core.lines.crossings import Crossing
from ....core.lines.grid import Balance, LineGrid
from ....core.survey import Doubles, Geometry, Point, StratalError
from ..history import Part
from ..jobs import Job, Scope
from ..kept.horizon import KeptHorizon
from ..model import Model
from ..project.project import Project
from ..qt import Owned, Signal
from .dataset import LinesDataset

BALANCE = "balance"  # the job
MISTIES = "misties"  # the part of a project


class Balancer(Owned):
    """The samples follow the project's `misties`, in the background."""

    changed = Signal()

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.grid: LineGrid | None = None  # with the newest mis-ties; None for any other survey
        self._model = model
        misties = model.project.misties
        self.part = Part(lambda: balance_tree(misties.value), read_balance, self._restore)
        model.opened.connect(lambda: self._restore(Balance()))
        misties.changed.connect(self._follow)

    def overrule(self, line: int, quantity: str, value: float | None) -> None:
        """Give a line's "shift", "phase" or "gain"; None has it measured again."""
        if grid := self.grid:
            text = f"{'Measure' if value is None else 'Set'} the {quantity} of {grid.names[line]}"
            try:
                self._edit(text, grid, grid.overruling(line, quantity, value))
            except StratalError as error:
                self._model.warned.emit([str(error)])

    def ignore(self, crossing: Crossing, ignored: bool) -> None:
        """Leave a crossing out of the balance and the RGT, or take it back."""
        if grid := self.grid:
            first, second = (grid.names[line] for line in crossing.lines)
            text = f"{'Ignore' if ignored else 'Use'} the crossing of {first} and {second}"
            self._edit(text, grid, grid.ignoring(crossing, ignored))

    def measure_all(self) -> None:
        """Take back every value that was given, and every crossing that was left out."""
        if grid := self.grid:
            self._edit("Measure the mis-ties", grid, grid.measured(Balance()))

    def _edit(self, text: str, grid: LineGrid, balance: Balance) -> None:
        if balance == grid.balance:
            return
        project = self._model.project
        before, after = ([each.shift for each in b.misties] for b in (grid.balance, balance))
        project.history.beginMacro(text)
        project.misties.edit(text, balance)
        if before != after:
            _move_work(project, grid.with_balance(balance).geometry, np.subtract(before, after))
        project.history.endMacro()

    def _restore(self, balance: Balance) -> None:
        survey = self._model.survey
        if isinstance(survey, LinesDataset) and not balance.misties:
            balance = survey.grid.balance
        self._model.project.misties.restore(balance)

    def _follow(self) -> None:
        model, balance = self._model, self._model.project.misties.value
        model.jobs.cancel(BALANCE)
        survey, self.grid = model.survey, None
        if isinstance(survey, LinesDataset) and balance.misties:
            self.grid = survey.grid
            if balance != survey.grid.balance:
                self.grid = survey.grid.with_balance(balance)
                # It has no title, since Cancel would part the samples from the work on them.
                work = partial(_rebalanced, survey, balance)
                model.jobs.start(BALANCE, "", work, self._take, scope=Scope.SURVEY)
        self.changed.emit()

    def _take(self, dataset: LinesDataset) -> None:
        model = self._model
        said = model.survey.warnings if model.survey else ()
        model.project.replace_main(dataset)
        model.replace_samples(dataset)
        if new := [sentence for sentence in dataset.warnings if sentence not in said]:
            model.warned.emit(new)


def _rebalanced(dataset: LinesDataset, balance: Balance, job: Job) -> LinesDataset:
    return dataset.rebalanced(balance, job.progress)


def _move_work(project: Project, geometry: Geometry, moves: Doubles) -> None:
    """Move all that is drawn on each line down by its `moves`, as its samples move."""
    z = geometry.z

    def moved(points: tuple[Point, ...]) -> tuple[Point, ...]:
        by = moves[geometry.line_of([point.crossline for point in points])].tolist()
        return tuple(p._replace(z=p.z + move) for p, move in zip(points, by, strict=True))

    def moved_horizon(kept: KeptHorizon) -> KeptHorizon:
        picks = kept.z + moves[geometry.line_of(geometry.crosslines.values)].astype(np.float32)
        horizon = replace(
            kept.horizon, z=np.where(z.covers(picks), picks, np.nan), geometry=geometry
        )
        taken = kept.extraction
        taken = taken and replace(taken, through=moved((taken.through,))[0])
        return replace(kept, horizon=horizon, extraction=taken)

    def moved_fault(fault: Fault) -> Fault:
        return replace(fault, sticks=tuple(Stick(moved(stick.points)) for stick in fault.sticks))

    edits, ties = project.faults.value, project.settings.value.ties
    strokes = (replace(stroke, points=moved(stroke.points)) for stroke in edits.strokes)
    project.faults.change("", faults=tuple(map(moved_fault, edits.faults)), strokes=tuple(strokes))
    project.rejected_faults.edit("", tuple(map(moved_fault, project.rejected_faults.value)))
    project.settings.change("", ties=tuple(t._replace(points=moved(t.points)) for t in ties))
    project.horizons.edit("", tuple(map(moved_horizon, project.horizons.value)))

"""Sticks, weights and ties, from files and to files."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from ....core.disk.outputs import prepare_outputs
from ....core.faults.raster import weight_volume
from ....core.faults.weights import AnyWeights
from ....core.io.guidance.stick_layouts import StickColumns, open_sticks
from ....core.io.guidance.sticks import FaultFile, StickFormat, read_faults, write_faults
from ....core.io.guidance.ties import TieFile, read_ties, tie_table, write_ties
from ....core.io.guidance.weights import open_weights, read_weights
from ....core.io.horizons.columns import Columns
from ....core.io.segy.write import write_segy
from ....core.io.text import Table
from ....core.survey import Geometry
from ....core.survey.wording import counted
from ...model.datasets import BrowsedDataset, Dataset
from ...model.jobs import Job, Result, Scope
from ...model.qt import Owned
from ...model.sketch import Named, renamed
from ..dialogs import ALL_FILES, SEISMIC_FILTERS, choose_file, choose_output
from ..frame.window import Window
from .columns import ColumnsDialog

SEGY = ("SEG-Y (*.sgy *.segy *.SGY *.SEGY)", ALL_FILES)
_BY_COLUMNS = "See a file's first rows, and say what each column holds"
STICK_FILTERS = {
    "Charisma fault sticks (*.txt)": StickFormat.CHARISMA,
    "OpendTect fault sticks (*.dat)": StickFormat.OPENDTECT,
}


class Exchange(Owned):
    """An import adds to what there is, as one step that can be undone."""

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self._model = window.model
        self._add_fault_commands()
        self._add_tie_commands()

    def _add_fault_commands(self) -> None:
        window, model = self._window, self._model
        add = partial(window.add_command, "Faults", enabled=lambda: model.survey is not None)
        kinds = "Charisma or OpendTect fault sticks"
        add("Import sticks…", self._import_sticks, tip=f"IESX, SeisWorks, {kinds}")
        add("Import sticks by columns…", self._choose_stick_columns, tip=_BY_COLUMNS)
        add(
            "Export sticks…",
            self._export_sticks,
            tip=kinds,
            enabled=lambda: bool(model.project.faults.value.faults),
        )
        window.menus["Faults"].addSeparator()
        cube = "A cube on the survey's grid: 0 on faults and 1 elsewhere"

        def is_one_survey() -> bool:
            return model.survey is not None and not model.survey.geometry.spans

        add("Import weights…", self._import_weights, tip=cube, enabled=is_one_survey)
        add(
            "Export weights…",
            self._export_weights,
            tip=cube,
            enabled=lambda: is_one_survey() and bool(model.project.faults.value),
        )

    def _add_tie_commands(self) -> None:
        window, model = self._window, self._model
        window.menus["Horizons"].addSeparator()
        window.add_command(
            "Horizons",
            "Import ties, well tops or a horizon as ties…",
            self._import_ties,
            tip="Make the horizons pass through the points of a file",
            enabled=lambda: model.survey is not None,
        )
        window.add_command(
            "Horizons",
            "Import ties by columns…",
            self._choose_tie_columns,
            tip=_BY_COLUMNS,
            enabled=lambda: model.survey is not None,
        )
        export = window.add_command(
            "Horizons",
            "Export ties…",
            self._export_ties,
            tip="Write the CSV file that stratal flatten --ties reads",
            enabled=lambda: bool(model.project.settings.value.ties),
        )
        model.project.settings.changed.connect(
            lambda: export.setEnabled(bool(model.project.settings.value.ties))
        )

    @property
    def _survey(self) -> Dataset:
        assert self._model.project.main, "the commands are disabled without one"
        return self._model.project.main

    def _import_sticks(self) -> None:
        if path := choose_file(self._window, "Import fault sticks"):
            self._read_sticks(path)

    def _choose_stick_columns(self) -> None:
        hint = "Z needs inline and crossline, or X and Y; and a stick number or a point type."
        self._choose_columns(
            "sticks", hint, lambda *both: open_sticks(*both)[:2], self._read_sticks
        )

    def _read_sticks(self, path: Path, columns: StickColumns | None = None) -> None:
        model, geometry = self._model, self._survey.geometry

        def add(file: FaultFile) -> None:
            faults = self._merged(
                model.project.faults.value.faults, file.faults, "fault", file.warnings
            )
            model.project.faults.change("Import sticks", faults=faults)

        self._read("sticks", lambda _: read_faults(path, geometry, columns=columns), add)

    def _import_ties(self) -> None:
        if path := choose_file(self._window, "Import ties, well tops or a horizon"):
            self._read_ties(path)

    def _choose_tie_columns(self) -> None:
        hint = "Z needs inline and crossline, or X and Y. Rows that share a name form one tie."
        self._choose_columns("ties", hint, tie_table, self._read_ties)

    def _read_ties(self, path: Path, columns: Columns | None = None) -> None:
        model, geometry = self._model, self._survey.geometry

        def add(file: TieFile) -> None:
            ties = self._merged(model.project.settings.value.ties, file.ties, "tie", file.warnings)
            model.project.settings.change("Import ties", ties=ties)

        self._read("ties", lambda _: read_ties(path, geometry, columns=columns), add)

    def _choose_columns(
        self,
        what: str,
        hint: str,
        open_table: Callable[[Path, Geometry], tuple[Table, Columns]],
        read: Callable[[Path, Any], None],
    ) -> None:
        geometry = self._survey.geometry
        if not (path := choose_file(self._window, f"Import {what} by columns")):
            return

        def ask(found: tuple[Table, Columns]) -> None:
            dialog = ColumnsDialog(self._window, *found, hint)
            dialog.accepted.connect(lambda: read(path, dialog.table.columns()))
            self._model.opened.connect(dialog.reject)
            dialog.open()

        self._read(what, lambda _: open_table(path, geometry), ask)

    def _import_weights(self) -> None:
        model, survey = self._model, self._survey
        settings = survey.import_settings
        title = "Import weights: 0 on faults and 1 elsewhere"
        if path := choose_file(self._window, title, SEISMIC_FILTERS):

            def read(job: Job) -> AnyWeights:
                reader = open_weights if isinstance(survey, BrowsedDataset) else read_weights
                return reader(path, survey.geometry, settings=settings, progress=job.progress)

            def take(weights: AnyWeights) -> None:
                model.project.faults.change("Import weights", base=weights)

            self._read("weights", read, take)

    def _read(
        self, what: str, read: Callable[[Job], Result], take: Callable[[Result], None]
    ) -> None:
        self._model.jobs.start(what, f"Reading {what}", read, take, scope=Scope.SURVEY)

    def _export_sticks(self) -> None:
        faults, geometry = self._model.project.faults.value.faults, self._survey.geometry
        self._export(
            "sticks",
            "faults",
            list(STICK_FILTERS),
            lambda path, chosen, _: write_faults(
                path, faults, geometry, format=STICK_FILTERS.get(chosen, StickFormat.CHARISMA)
            ),
        )

    def _export_weights(self) -> None:
        survey, raster = self._model.survey, self._model.solutions.raster
        if not (self._model.require_samples() and survey and raster):
            return

        def write(path: Path, _: str, job: Job) -> None:
            weights = raster.weights()
            assert weights, "the command is disabled while nothing is marked"
            cube = weight_volume(weights, survey.geometry)
            history = ["Fault weights: 0 on faults and 1 elsewhere"]
            write_segy(
                path, cube, like=survey.provenance.file, history=history, progress=job.progress
            )

        self._export("weights", "weights.sgy", SEGY, write)

    def _export_ties(self) -> None:
        ties, survey = self._model.project.settings.value.ties, self._model.survey
        on = survey.geometry if survey else None
        self._export("ties", "ties.csv", ["CSV (*.csv)"], lambda to, *_: write_ties(to, ties, on))

    def _export(
        self, what: str, name: str, filters: Sequence[str], write: Callable[[Path, str, Job], None]
    ) -> None:
        window = self._window
        inputs = self._model.project.inputs
        path, chosen = choose_output(window, f"Export {what}", name, filters)
        if path is None:
            return

        def work(job: Job) -> None:
            prepare_outputs([path], inputs=inputs)
            write(path, chosen, job)

        def done(_: None) -> None:
            window.banner.show_note(f"The {what} are in {path}.")

        self._model.jobs.start(f"write {path}", f"Writing {what}", work, done, scope=Scope.WINDOW)

    def _merged(
        self, present: tuple[Named, ...], new: Iterable[Named], noun: str, warnings: Sequence[str]
    ) -> tuple[Named, ...]:
        """With those of `new` that are not there yet, each under a name of its own."""
        merged = present
        for item in new:
            if item not in merged:
                merged += (renamed(item, item.name, merged),)
        count = len(merged) - len(present)
        said = f"Added {counted(count, noun)}." if count else f"Every {noun} is already here."
        self._window.banner.show_note(said, warnings)
        return merged

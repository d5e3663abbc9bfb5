"""Sticks, weights and ties, from files and to files."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QFileDialog

from ....core.faults.raster import weight_volume
from ....core.faults.weights import Weights
from ....core.io.import_settings import AUTOMATIC
from ....core.io.outputs import prepare_outputs
from ....core.io.scan import counted
from ....core.io.segy.write import write_segy
from ....core.io.sticks import FaultFile, StickFormat, read_faults, write_faults
from ....core.io.ties import TieFile, read_ties
from ....core.io.weights import read_weights
from ...model.jobs import Job
from ...model.qt import Owned
from ...model.sketch import new_name
from ...model.survey import Survey
from ..window import Window

SEGY = "SEG-Y (*.sgy *.segy *.SGY *.SEGY);;All files (*)"
STICK_FILTERS = {
    "Charisma fault sticks (*.txt)": StickFormat.CHARISMA,
    "OpendTect fault sticks (*.dat)": StickFormat.OPENDTECT,
}


class Exchange(Owned):
    """An import adds to what there is, as one step that can be undone."""

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self._document = document = window.document

        def is_open() -> bool:
            return document.survey is not None

        add = partial(window.add_command, enabled=is_open)
        add("Faults", "Import sticks…", self._import_sticks)
        add(
            "Faults",
            "Export sticks…",
            self._export_sticks,
            enabled=lambda: bool(document.marking.faults),
        )
        window.menus["Faults"].addSeparator()
        add("Faults", "Import weights…", self._import_weights)
        add(
            "Faults",
            "Export weights…",
            self._export_weights,
            enabled=lambda: bool(document.marking),
        )
        window.menus["Faults"].addSeparator()
        add("Faults", "Import ties, well tops or a horizon as ties…", self._import_ties)

    @property
    def _survey(self) -> Survey:
        assert self._document.survey, "the commands are disabled without one"
        return self._document.survey

    def _import_sticks(self) -> None:
        document, geometry = self._document, self._survey.geometry

        def add(file: FaultFile) -> None:
            faults = list(document.marking.faults)
            for fault in file.faults:
                if fault not in faults:
                    faults.append(replace(fault, name=new_name(fault.name, faults, numbered=False)))
            self._say(len(faults) - len(document.marking.faults), "fault", file.warnings)
            document.edit_marking("Import sticks", faults=tuple(faults))

        if path := self._choose("Import Charisma or OpendTect fault sticks", "All files (*)"):
            document.jobs.start(
                "sticks", "Reading sticks", lambda _: read_faults(path, geometry), add
            )

    def _import_ties(self) -> None:
        document, geometry = self._document, self._survey.geometry

        def add(file: TieFile) -> None:
            ties = list(document.settings.ties)
            for tie in file.ties:
                if tie not in ties:
                    ties.append(tie._replace(name=new_name(tie.name, ties, numbered=False)))
            self._say(len(ties) - len(document.settings.ties), "tie", file.warnings)
            document.edit_settings("Import ties", ties=tuple(ties))

        if path := self._choose("Import ties, well tops or a horizon", "All files (*)"):
            document.jobs.start("ties", "Reading ties", lambda _: read_ties(path, geometry), add)

    def _import_weights(self) -> None:
        document, survey = self._document, self._survey
        settings = survey.file.settings if survey.file else AUTOMATIC
        if path := self._choose("Import weights: 0 on faults and 1 elsewhere", SEGY):

            def read(job: Job) -> Weights:
                return read_weights(path, survey.geometry, settings=settings, progress=job.progress)

            def take(weights: Weights) -> None:
                document.edit_marking("Import weights", base=weights)

            document.jobs.start("weights", "Reading weights", read, take)

    def _export_sticks(self) -> None:
        faults, geometry = self._document.marking.faults, self._survey.geometry
        self._export(
            "sticks",
            "faults.txt",
            ";;".join(STICK_FILTERS),
            lambda path, chosen, _: write_faults(
                path, faults, geometry, format=STICK_FILTERS.get(chosen, StickFormat.CHARISMA)
            ),
        )

    def _export_weights(self) -> None:
        survey, marking = self._survey, self._document.marking

        def write(path: Path, _: str, job: Job) -> None:
            cube = weight_volume(marking.weights(survey.geometry), survey.geometry)
            history = ["Fault weights: 0 on faults and 1 elsewhere"]
            write_segy(path, cube, like=survey.file, history=history, progress=job.progress)

        self._export("weights", "weights.sgy", SEGY, write)

    def _export(
        self, what: str, name: str, filters: str, write: Callable[[Path, str, Job], None]
    ) -> None:
        window, source = self._window, self._survey.path
        start = str(self._folder() / name)
        name, chosen = QFileDialog.getSaveFileName(window, f"Export {what}", start, filters)
        if not name:
            return

        def work(job: Job) -> None:
            prepare_outputs([Path(name)], inputs=[source] if source else [])
            write(Path(name), chosen, job)

        def done(_: None) -> None:
            window.banner.show_note(f"The {what} are in {name}.")

        self._document.jobs.start(f"write {name}", f"Writing {what}", work, done, lasting=True)

    def _choose(self, title: str, filters: str) -> Path | None:
        name, _ = QFileDialog.getOpenFileName(self._window, title, str(self._folder()), filters)
        return Path(name) if name else None

    def _folder(self) -> Path:
        return self._survey.path.parent if self._survey.path else Path()

    def _say(self, count: int, noun: str, warnings: tuple[str, ...]) -> None:
        said = f"Added {counted(count, noun)}." if count else f"Every {noun} is already here."
        if warnings:
            self._window.banner.show_warnings([said, *warnings])
        else:
            self._window.banner.show_note(said)

"""The dialog that starts a run on the whole survey."""

import os
import shutil
from collections.abc import Callable
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QHBoxLayout,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from ....core.flatten.memory_estimate import MemoryEstimate
from ....core.io.survey_file import SurveyFile
from ....core.large.budget import parse_bytes
from ....core.large.cluster import check_scheduler
from ....core.runs.results_folder import REPORT, results_bytes
from ....core.survey import StratalError
from ....core.survey.wording import counted, spell_bytes
from ...model.guidance import with_whole_ties
from ...model.kept.steering import steered_settings
from ...model.large.whole_run import RunOptions, spare_memory
from ...model.model import Model
from ...views.controls import icon_button, plain_label
from ..dialogs import may_write
from ..flatten import METHOD_NAMES
from ..form import Form
from ..frame.window import Window

_KEPT = "whole survey/"  # the group of preferences
_RESUMES = "You can go on working. A run with scratch that is stopped resumes when started again."


class RunDialog(QDialog):
    """`fields` are remembered; the folder, for this survey only."""

    def __init__(
        self,
        window: Window,
        file: SurveyFile,
        start: Callable[[RunOptions], None],
        estimate: MemoryEstimate,
    ) -> None:
        super().__init__(window)
        self.setWindowTitle("Flatten the whole survey")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._preferences, self._start = window.preferences, start
        self._path = file.path.absolute()
        self._model, self._file = window.model, file
        self._estimate, self._spare = estimate, spare_memory()
        self.fields = {name: QLineEdit() for name in ("folder", "memory", "scratch", "scheduler")}
        self.guidance = plain_label(_guidance(window.model), wrap=True)
        self.disk, self.fault = plain_label(wrap=True), plain_label(role="warning", wrap=True)
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        go = self._buttons.addButton("Flatten", QDialogButtonBox.ButtonRole.AcceptRole)
        assert go
        self.go = go
        go.setObjectName("primary")
        self._recall()
        self._lay_out()
        self._buttons.accepted.connect(self._flatten)
        self._buttons.rejected.connect(self.reject)
        for field in self.fields.values():
            field.textChanged.connect(self._show)
        self._show()

    def _recall(self) -> None:
        for name, field in self.fields.items():
            field.setText(
                text if isinstance(text := self._preferences.value(_KEPT + name), str) else ""
            )
        if self._preferences.value(_KEPT + "survey") != str(self._path):
            self.fields["folder"].setText(str(self._path.with_name(f"{self._path.stem}-results")))
        self.fields["memory"].setPlaceholderText(
            f"{spell_bytes(self._spare)}, a share of what is free"
        )
        self.fields["scratch"].setPlaceholderText("In the folder for the results")
        self.fields["scheduler"].setPlaceholderText("None; or local, or tcp://HOST:PORT")

    def _lay_out(self) -> None:
        form, fields = Form(), self.fields
        form.add_row("Results", self._with_chooser(fields["folder"]), "The folder for the results")
        form.add_row(
            "Memory", fields["memory"], "The most that the run may add to the window's, such as 2GB"
        )
        form.add_row(
            "Scratch", self._with_chooser(fields["scratch"]), "The folder for unfinished work"
        )
        form.add_row("Scheduler", fields["scheduler"], "A Dask cluster that sees the same folders")
        column = QVBoxLayout(self)
        resumes = plain_label(_RESUMES, "muted", wrap=True)
        for widget in (self.guidance, form, self.disk, self.fault, resumes):
            column.addWidget(widget)
        column.addStretch()
        column.addWidget(self._buttons)
        self.resize(560, 320)

    def _with_chooser(self, field: QLineEdit) -> QWidget:
        def choose() -> None:
            start = str(_existing(Path(field.text() or self._path.parent)))
            field.setText(
                QFileDialog.getExistingDirectory(self, "Choose a folder", start) or field.text()
            )

        both, button = QWidget(), icon_button("folder-open-outline", "Choose a folder")
        button.clicked.connect(choose)
        row = QHBoxLayout(both)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(field, 1)
        row.addWidget(button)
        return both

    def _options(self) -> RunOptions:
        folder, memory, scratch, scheduler = (f.text().strip() for f in self.fields.values())
        if not folder:
            raise StratalError("The results have nowhere to go; name a folder.")
        if scheduler:
            check_scheduler(scheduler)
        return RunOptions(
            self._folder(folder),
            parse_bytes(memory) if memory else self._spare,
            self._folder(scratch) if scratch else None,
            scheduler or None,
        )

    def _folder(self, text: str) -> Path:
        """A name alone is beside the survey."""
        return self._path.parent / os.path.expanduser(text)  # noqa: PTH111, as it never raises

    def _show(self) -> None:
        try:
            self.disk.setText(self._disk(self._options()))
            self.fault.setText("")
        except StratalError as error:
            self.fault.setText(str(error))
        except (OSError, ValueError):
            self.fault.setText("That folder cannot be used; name another.")
        self.fault.setVisible(bool(self.fault.text()))
        self.go.setEnabled(not self.fault.text())

    def _disk(self, options: RunOptions) -> str:
        model, estimate = self._model, self._estimate
        estimate.check(options.memory, self._path.name, model.project.settings.value.method)
        results = results_bytes(options.folder, model.view.horizons.count, self._file.geometry)
        said = f"The results take {spell_bytes(results)}{_free(options.folder)}."
        if not estimate.scratch or (estimate.in_memory <= options.memory and not options.scheduler):
            return f"{said}\nThe run fits in memory, and needs no scratch."
        scratch = f"{spell_bytes(estimate.scratch)}{_free(options.scratch or options.folder)}"
        least = spell_bytes(estimate.least)
        return f"{said}\nScratch takes {scratch}.\nThe run needs at least {least} of memory."

    def _flatten(self) -> None:
        options = self._options()
        if may_write(self, [options.folder / name for name in ("rgt.sgy", REPORT)]):
            for name, field in self.fields.items():
                self._preferences.setValue(_KEPT + name, field.text().strip())
            self._preferences.setValue(_KEPT + "survey", str(self._path))
            self.accept()
            self._start(options)


def _guidance(model: Model) -> str:
    settings, edits = steered_settings(model.project), model.project.faults.value
    counts = {
        "seed": len(settings.seeds),
        "tie": len(with_whole_ties(settings).ties),
        "fault": sum(bool(fault.sticks) for fault in edits.faults),
        "stroke": len(edits.strokes),
    }
    parts = [counted(count, noun) for noun, count in counts.items() if count]
    if count := len(settings.unconformities):
        parts.append(f"{count} unconformit{'y' if count == 1 else 'ies'}")
    parts += ["the imported weights"] * bool(edits.base)
    listed = " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]])) or "no edits"
    return f"{METHOD_NAMES[settings.method]} method, with {listed}."


def _existing(folder: Path) -> Path:
    return next(filter(os.path.isdir, (folder, *folder.parents)), Path())


def _free(folder: Path) -> str:
    try:
        return f" of disk, and {spell_bytes(shutil.disk_usage(_existing(folder)).free)} is free"
    except OSError:
        return " of disk"

"""The dialog that lists the wells to import, and confirms what their files do not state."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PyQt6.QtCore import QSignalBlocker, Qt
from PyQt6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ....core.io.wells.questions import QUESTIONS, Inference
from ....core.survey import StratalError
from ....core.wells.well import Well
from ...model.jobs import Job, Scope, explain
from ...model.wells.importing import WellImport, read_into
from ...model.wells.well_set import WellSet
from ...views.controls import NumberBox, plain_label, plain_tip
from ..form import Form
from ..frame.window import Window
from .tables import fill_table, plain_table

READ = "read wells"
_EDITABLE = {1: "location", 2: "datum"}  # by column


class ImportWellsDialog(QDialog):
    """Every answer reads the files again. Import waits until no question is open."""

    def __init__(self, window: Window, paths: list[Path], found: WellImport) -> None:
        super().__init__(window)
        self.setWindowTitle("Import wells")
        self.found = found
        self.wells, self.questions = plain_table(), plain_table()
        self.each_file = QCheckBox("List each file")
        self.seismic_datum = NumberBox(-9000, 9000, step=10, decimals=1)
        self.warnings = QPlainTextEdit()
        self.go = QPushButton("Import")
        self._model, self._paths = window.model, paths
        self._before: WellSet = window.model.project.wells.value
        self._asked: dict[tuple[str, str], Inference] = {}
        self._heading = plain_label(role="heading")
        self._lay_out()
        self._show(found)

    def answer(self, question: str, subjects: list[str], value: str) -> None:
        answers = self._before.answers
        given = {**answers.get(question, {}), **dict.fromkeys(subjects, value.strip())}
        given = {subject: value for subject, value in given.items() if value}
        self._read(replace(self._before, answers={**answers, question: given}))

    def _read(self, before: WellSet) -> None:
        if not (survey := self._model.survey):
            return

        def work(job: Job) -> WellImport | str:
            try:
                return read_into(before, self._paths, survey.whole.geometry, job.progress)
            except StratalError as error:
                return explain(error)

        def done(result: WellImport | str) -> None:
            if isinstance(result, str):
                self._before = last
                self._show(self.found, result)
            else:
                self._show(result)

        last, self._before = self._before, before
        self.go.setEnabled(False)
        self._model.jobs.start(READ, "", work, done, scope=Scope.SURVEY)

    def _show(self, found: WellImport, error: str = "") -> None:
        self.found = found
        self._asked |= {(each.question, each.subject): each for each in found.inferences}
        with QSignalBlocker(self.wells):
            headings = "Well", "X,Y", "Datum (m)", "Path", "Checkshots", "Tops", "Logs"
            fill_table(self.wells, headings, list(map(_row, found.wells)))
            for n, k in np.ndindex(len(found.wells), len(headings)):
                if k not in _EDITABLE and (item := self.wells.item(n, k)):
                    item.setFlags(Qt.ItemFlag.ItemIsEnabled)
        self._show_questions()
        self.warnings.setPlainText("\n".join(filter(None, [error, *found.warnings])))
        self.warnings.setVisible(bool(error or found.warnings))
        is_open = any(each.is_open for each in found.inferences)
        self._heading.setText(
            "Answer what the files do not state"
            if is_open
            else "Confirm what the files do not state"
        )
        self.go.setEnabled(not is_open)

    def _show_questions(self) -> None:
        groups: dict[tuple[Inference, str], list[str]] = {}
        for (question, subject), each in sorted(
            self._asked.items(), key=lambda e: not e[1].is_open
        ):
            if answer := self._before.answers.get(question, {}).get(subject):
                each = Inference(question, subject, answer, "you said so")
            key = each._replace(subject=""), subject * (self.each_file.isChecked() or each.is_open)
            groups.setdefault(key, []).append(subject)
        rows = [
            (
                each.label.capitalize(),
                names[0] + f" and {len(names) - 1} more" * bool(names[1:]),
                "",
                each.reason,
            )
            for (each, _), names in groups.items()
        ]
        fill_table(self.questions, ("The", "Of", "Is", "Because"), rows)
        for n, ((each, _), names) in enumerate(groups.items()):
            self.questions.setCellWidget(n, 2, self._editor(each, names))
            if item := self.questions.item(n, 1):
                item.setToolTip(plain_tip(", ".join(names)))
        self.questions.setColumnWidth(2, 130)
        for widget in (self._heading, self.questions, self.each_file):
            widget.setVisible(bool(groups))

    def _editor(self, inference: Inference, subjects: list[str]) -> QWidget:
        answer, value = partial(self.answer, inference.question, subjects), inference.value
        if choices := QUESTIONS[inference.question][1]:
            combo = QComboBox()
            combo.setPlaceholderText("Choose…")
            combo.addItems(choices)
            combo.setCurrentIndex(-1 if inference.is_open else choices.index(value))
            combo.textActivated.connect(answer)
            return combo
        line = QLineEdit("" if inference.is_open else value)
        line.setPlaceholderText("Type it")
        line.editingFinished.connect(lambda: line.isModified() and answer(line.text()))
        return line

    def _edited(self, item: QTableWidgetItem) -> None:
        self.answer(_EDITABLE[item.column()], [self.found.wells[item.row()].name], item.text())

    def _lay_out(self) -> None:
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton(self.go, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.wells.setEditTriggers(QTableWidget.EditTrigger.AllEditTriggers)
        self.wells.setToolTip(
            "Click a position or a datum, in metres above sea level, to change it"
        )
        self.wells.itemChanged.connect(self._edited)
        self.each_file.toggled.connect(self._show_questions)
        self.warnings.setReadOnly(True)
        self.seismic_datum.setSuffix(" m above sea level")
        self.seismic_datum.show_value(self._before.seismic_datum)
        self.seismic_datum.valueChanged.connect(
            lambda value: self._read(replace(self._before, seismic_datum=value))
        )
        form, column = Form(), QVBoxLayout(self)
        form.add_row("Time zero is", self.seismic_datum, "The datum of the seismic")
        parts: list[tuple[QWidget, int]] = [
            (self.wells, 3),
            (self._heading, 0),
            (self.questions, 6),
        ]
        for widget, stretch in (
            *parts,
            (self.each_file, 0),
            (self.warnings, 2),
            (form, 0),
            (buttons, 0),
        ):
            column.addWidget(widget, stretch)
        self.resize(860, 680)


def _row(well: Well) -> tuple[str, ...]:
    x, y, tvdss = map(float, well.path.at(0))
    lost = np.ptp(well.path.md - np.nan_to_num(well.path.tvdss))
    shots = well.checkshots
    return (
        well.name,
        f"{x:.1f},{y:.1f}" * bool(np.isfinite(x)),
        f"{-tvdss:z.2f}" * bool(np.isfinite(tvdss)),
        f"{'Deviated' if lost > 0.5 else 'Vertical'}, {well.total_depth:,.0f} m",
        f"To {shots.tvdss[-1]:,.0f} m, {shots.twt[-1]:,.0f} ms" if shots else "",
        str(len(well.tops) or ""),
        ", ".join(log.name for log in well.logs),
    )

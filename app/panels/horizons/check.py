"""The list of a horizon's suspect patches, with Mend and the report."""

from weakref import WeakKeyDictionary, ref

import numpy as np
from PyQt6.QtCore import QSignalBlocker, Qt
from PyQt6.QtGui import QColor
from PyQt6.QtWidgets import (
    QHeaderView,
    QPushButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ....core.flatten.tracking import Tracking
from ....core.horizons.qc.findings import Findings, Grade, Patch
from ....core.survey import Axis
from ....resources import theme
from ...model.datasets import BrowsedDataset
from ...model.kept.checks import Check, Checks
from ...model.sections import Plane
from ...views.controls import plain_label, plain_tip
from ..dialogs import choose_folder
from ..form import grid_of
from ..frame.window import Window

MOST_LISTED = 200  # patches of each grade
CONTEXT = 60  # traces and samples shown around a patch
UNCHECKED = "Check compares the picks with the RGT and the waveform, and lists suspect patches."
BROWSING = " It tracks the whole survey from disk first; a region (R) is much quicker."
CIRCULAR = (
    "The RGT follows this horizon, so mistakes may be missed. Stop steering by it, or undeclare "
    "it as an unconformity, and check again."
)
OLD = "The RGT has changed since this check; press Check again."
_GRADE_COLOURS = {Grade.CERTAIN: theme.ERROR, Grade.POSSIBLE: theme.NOTE}
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class CheckPanel(QWidget):
    """Choosing a row goes to the patch. Mended patches stay in the list, greyed."""

    def __init__(self, window: Window, checks: Checks) -> None:
        super().__init__()
        self._window = window
        self._checks = checks
        self._listed: Check | None = None
        self._going: Patch | None = None
        self._solutions: WeakKeyDictionary[Findings, ref[Tracking]] = WeakKeyDictionary()
        self.summary = plain_label(wrap=True)
        self.old = plain_label(OLD, "warning", wrap=True)
        self.circular = plain_label(CIRCULAR, "warning", wrap=True)
        self.patches = QTreeWidget()
        self.patches.setRootIsDecorated(False)
        self.patches.setUniformRowHeights(True)
        self.patches.setHeaderLabels(["Patch", "Picks", "Move", "Grade"])
        self.mend = _button("Mend", "Move the chosen patch as suggested")
        self.mend_all = _button("Mend all", "Move the certain patches, and leave the possible ones")
        self.report = _button("Report…", "Write report.html and qc.csv for the checked horizons")
        self._buttons = grid_of(self.mend, self.mend_all, self.report, columns=3)
        self._lay_out()
        self.patches.currentItemChanged.connect(self._go)
        self.patches.itemClicked.connect(self._go)
        self.mend.clicked.connect(lambda: checks.mend([checks.patch] if checks.patch else []))
        self.mend_all.clicked.connect(lambda: checks.mend())
        self.report.clicked.connect(self._write_report)
        window.section.drawn.connect(self._zoom)
        checks.changed.connect(self._show)
        window.model.solutions.tracking_changed.connect(self._show)
        self._show()

    def _lay_out(self) -> None:
        if header := self.patches.header():
            header.setStretchLastSection(False)
            header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 6, 0, 0)
        column.addWidget(self.old)
        column.addWidget(self.circular)
        column.addWidget(self.summary)
        column.addWidget(self.patches, 1000)
        column.addWidget(self._buttons)
        column.addStretch(1)

    def _show(self) -> None:
        check, patch = self._checks.current, self._checks.patch
        kept = self._checks.kept.selected
        self.setVisible(kept is not None)
        self.circular.setVisible(
            bool(check and kept and (kept.steers or kept.fill_below is not None))
        )
        browsing = isinstance(self._window.model.survey, BrowsedDataset)
        self.summary.setText(_summary(check) if check else UNCHECKED + BROWSING * browsing)
        self.old.setVisible(check is not None and not browsing and self._is_old(check.findings))
        self.patches.setVisible(bool(check and check.findings.patches))
        self._buttons.setVisible(check is not None)
        if check:
            chosen = patch is not None and patch in check.findings.patches
            self.mend.setEnabled(bool(patch and chosen and check.can_mend(patch)))
            self.mend_all.setEnabled(bool(check.certain.any()))
            if check is not self._listed:
                self._list(check)
        self._listed = check

    def _is_old(self, findings: Findings) -> bool:
        """Findings are first shown as their check ends, and so beside the solution that it used."""
        tracking = self._window.model.solutions.tracking
        return not tracking or self._solutions.setdefault(findings, ref(tracking))() is not tracking

    def _list(self, check: Check) -> None:
        patches = _listed(check.findings)
        with QSignalBlocker(self.patches):
            if not self._listed or self._listed.findings is not check.findings:
                self.patches.clear()
                self.patches.addTopLevelItems([QTreeWidgetItem() for _ in patches])
            for n, patch in enumerate(patches):
                if row := self.patches.topLevelItem(n):
                    _fill(row, patch, check)
        self._make_wide_enough()

    def _make_wide_enough(self) -> None:
        """So that no kind of patch is cut short, even beside a scroll bar."""
        table = self.patches
        if (header := table.header()) and (bar := table.verticalScrollBar()):
            widths = (max(table.sizeHintForColumn(n), header.sectionSizeHint(n)) for n in range(4))
            table.setMinimumWidth(sum(widths) + bar.sizeHint().width())

    def _go(self, row: QTreeWidgetItem | None) -> None:
        check, model = self._checks.current, self._window.model
        if row is None or check is None or model.view.snapshot is None:
            return
        patch = _listed(check.findings)[self.patches.indexOfTopLevelItem(row)]
        model.view.move_to(patch.place._replace(z=np.nan))
        model.view.set_direction(
            Plane.INLINE if check.findings.shows_on_inline(patch) else Plane.CROSSLINE
        )
        self._going = patch
        self._checks.look_at(patch)
        self._zoom()

    def _zoom(self) -> None:
        """Close in on the patch, once the section through it is drawn."""
        view, patch, wanted = self._window.section, self._going, self._window.model.view.section
        if not (patch and view.path and wanted and view.axes and view.path.title == wanted.title):
            return
        self._going = None
        inline = view.path.plane is Plane.INLINE
        along = patch.x[patch.i == view.path.i[0]] if inline else patch.i[patch.x == view.path.x[0]]
        along = along - view.path.x[0] * inline  # a line of a grid does not start at 0
        if (place := view.place_of(patch.place)) and along.size:
            across, down = view.axes
            level = float(down.index(place[1]))
            view.zoom_to(
                _around(across, along.min(), along.max(), CONTEXT),
                _around(down, level, level, CONTEXT / 2),
            )

    def _write_report(self) -> None:
        window = self._window
        if folder := choose_folder(window, "the report", ["report.html", "qc.csv"]):
            note = f"The report is {folder / 'report.html'}."
            self._checks.write_report(folder, lambda: window.banner.show_note(note))


def _button(text: str, tip: str) -> QPushButton:
    button = QPushButton(text)
    button.setToolTip(plain_tip(tip))
    return button


def _around(axis: Axis, first: float, last: float, margin: float) -> list[float]:
    return list(axis.value([first - margin, last + margin]))


def _listed(findings: Findings) -> list[Patch]:
    return [patch for grade in Grade for patch in findings.graded(grade)[:MOST_LISTED]]


def _summary(check: Check) -> str:
    findings, certain, possible = check.findings, check.certain.sum(), check.possible.sum()
    if not findings.patches:
        return "No suspect pick was found."
    mended = int(findings.suspect.sum() - certain - possible)
    if mended and not (certain or possible):
        return f"All {mended:,} suspect picks are mended."
    text = f"Suspect picks: {certain:,} certain, {possible:,} possible"
    text += f", {mended:,} mended." if mended else "."
    text += " Certain ones are red, possible ones cyan, and suggestions green."
    if (listed := len(_listed(findings))) < len(findings.patches):
        text += f" These are the largest {listed} of {len(findings.patches):,} patches."
    return text


def _fill(row: QTreeWidgetItem, patch: Patch, check: Check) -> None:
    unit, mendable = check.findings.horizon.geometry.z.unit, check.can_mend(patch)
    theirs = not check.findings.suspect[patch.i, patch.x].any()
    move = "other" if theirs else f"{patch.shift:+.0f} {unit}" if mendable else "mended"
    (inline, crossline, z), (before, after) = patch.place, patch.correlations
    trace = check.findings.horizon.geometry.trace_name(inline, crossline)
    tip = f"{patch.kind.capitalize()} at {trace}, "
    tip += f"{z:.0f} {unit}. Its correlation with the good picks nearby is {before:.2f}"
    tip += "." if theirs else f", and {after:.2f} once moved."
    if patch.crosses:
        tip += f" It crosses {patch.crosses}{', which is the one to mend' * theirs}."
    for column, text in enumerate((patch.kind.capitalize(), f"{patch.size:,}", move, patch.grade)):
        colour = _GRADE_COLOURS[patch.grade] if text is patch.grade else theme.TEXT
        row.setText(column, text)
        row.setToolTip(column, plain_tip(tip))
        row.setForeground(column, QColor(colour if mendable else theme.MUTED))
        if column:
            row.setTextAlignment(column, _RIGHT)

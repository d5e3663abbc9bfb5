"""The dialog that shows a file as it will be read, and follows the user's overrides."""

from functools import partial
from pathlib import Path

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QKeyEvent
from PyQt6.QtWidgets import (
    QDialog,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ....core.io.import_settings import AUTOMATIC, ImportSettings
from ....core.io.segy.traces import TraceFile
from ....core.io.survey_file import SurveyFile
from ....core.survey import Mask, StratalError
from ....resources import theme
from ...model.grid import lines_of, nearest_trace
from ...model.inspection import Inspection, inspect_file, live_traces, preview_at
from ...model.jobs import Jobs
from ...model.qt import one_shot
from ...views.controls import AxisSlider, icon, plain_label, plain_title
from ..survey_facts import summary
from .headers import HeaderTable, TextHeader
from .overrides import Overrides
from .pictures import KEY, SectionPreview, TraceMap

SCAN, MAP, SECTION = "import/scan", "import/map", "import/section"
TYPING_PAUSE_MS = 350


class ImportDialog(QDialog):
    """Once it is accepted, `found.file` is ready to be read."""

    def __init__(
        self,
        parent: QWidget,
        jobs: Jobs,
        path: Path,
        settings: ImportSettings,
        known: SurveyFile | None = None,
    ) -> None:
        super().__init__(parent)
        self.found = Inspection(settings, whole=known)
        self._jobs, self._path = jobs, path
        self._place: tuple[float, float] | None = None
        self.overrides, self.text, self.table = Overrides(), TextHeader(), HeaderTable()
        self.map, self.section = TraceMap(), SectionPreview()
        self.slider = AxisSlider("The inline that is shown; a click on the map chooses it too")
        self.messages = plain_label(wrap=True)
        self.summary = plain_label(role="muted", wrap=True)
        self.open_button, self.cancel_button = QPushButton("Open"), QPushButton("Cancel")
        self.open_button.setToolTip("Read the survey as it is shown here")
        self.cancel_button.setToolTip("Leave the window as it was")
        self.reset_button = QPushButton("Reset")
        self._header_panes = _titled("Text header", self.text), _titled("Trace headers", self.table)
        self._panes = QGridLayout()
        self._bar = QProgressBar()
        self._pause = one_shot(self, self._inspect, TYPING_PAUSE_MS)
        self.setWindowTitle(plain_title(f"Import {path.name}"))
        self._lay_out()
        self._connect()
        self._start_from(settings)

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        """Return in a field ends that entry, and not the whole dialog."""
        entered = event and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        fields: list[QWidget] = [*self.findChildren(QLineEdit), self.slider.number]
        if not (entered and self.focusWidget() in fields):
            super().keyPressEvent(event)
        elif self._pause.isActive():
            self._inspect()

    def _connect(self) -> None:
        self.overrides.edited.connect(self._edited)
        self.table.chosen.connect(self.overrides.use_byte)
        self.map.clicked.connect(self._show_section)
        self.slider.moved.connect(self._slid)
        self.reset_button.clicked.connect(lambda: self._start_from(AUTOMATIC))
        self.open_button.clicked.connect(self.accept)
        self.cancel_button.clicked.connect(self.reject)
        self._jobs.changed.connect(self._show_progress)
        self.finished.connect(self._stop)

    def _start_from(self, settings: ImportSettings) -> None:
        self.overrides.show_settings(settings)
        self._inspect()

    def _stop(self) -> None:
        self._pause.stop()
        self.open_button.setEnabled(False)
        for key in (SCAN, MAP, SECTION):
            self._jobs.cancel(key)

    def _edited(self) -> None:
        self._stop()
        self._pause.start()

    def _inspect(self) -> None:
        self._stop()
        try:
            settings = self.overrides.settings()
        except StratalError as error:
            self._say(str(error), [])
            return
        work = partial(inspect_file, self._path, settings, self.found.whole)
        self._jobs.start(SCAN, "Scanning headers", lambda job: work(job.progress), self._show)

    def _show(self, found: Inspection) -> None:
        self.found, file = found, found.file
        self.overrides.show_guesses(found.whole)
        self.text.show_text(found.text)
        self.table.show_headers(found)
        if found.whole and not isinstance(found.whole.source, TraceFile):
            self.overrides.disable_header_fields()
            if not found.rows:
                self._hide_headers()
        self.summary.setText(summary(file) if file else "")
        self.open_button.setEnabled(not found.error)
        if self.cancel_button.hasFocus() and not found.error:
            self.open_button.setFocus()
        self.slider.setVisible(file is not None and not file.geometry.is_line)
        self._show_map(None)
        if file is None:
            self.map.mark_inline(None)
            self.section.show_preview(found.unplaced)
            return
        self._jobs.start(MAP, "", lambda job: live_traces(file, job.progress), self._show_map)
        self._show_section(*self._kept_place(file))

    def _hide_headers(self) -> None:
        self._panes.setRowStretch(0, 0)
        for pane in self._header_panes:
            pane.hide()

    def _kept_place(self, file: SurveyFile) -> tuple[float, float]:
        """Where the user was looking, if that is still there, or else the middle trace."""
        inlines, crosslines = file.geometry.inlines, file.geometry.crosslines
        if self._place and inlines.covers(self._place[0]) and crosslines.covers(self._place[1]):
            return self._place
        present = file.present
        i = _middle(present.max(axis=1))
        x = _middle(present[i])
        return lines_of(file.geometry, i, x)

    def _show_map(self, live: Mask | None) -> None:
        found = self.found
        if found.whole:
            self.map.show_traces(found.whole, found.file, live)
        else:
            self.map.blank("There is no map until the traces form a grid or a line.")
        self._say(found.error, file.warnings if (file := found.file or found.whole) else [])

    def _slid(self, inline: float) -> None:
        if self._place:
            self._show_section(inline, self._place[1])

    def _show_section(self, inline: float, crossline: float) -> None:
        if (file := self.found.file) is None:
            return
        geometry = file.geometry
        i, x = nearest_trace(geometry, (inline, crossline))
        self._place = lines_of(geometry, i, x)
        self.slider.show_value(geometry.inlines, self._place[0])
        self.map.mark_inline(None if geometry.is_line else self._place[0])
        self._jobs.refresh(SECTION, partial(preview_at, file, i, x), self.section.show_preview)

    def _say(self, error: str, warnings: list[str]) -> None:
        self.messages.setText(error or "\n".join(warnings) or "The headers are in order.")
        colour = theme.ERROR if error else theme.ACCENT if warnings else theme.MUTED
        self.messages.setStyleSheet(f"color: {colour}")

    def _show_progress(self) -> None:
        scans = [job for job in self._jobs.shown if job.key == SCAN]
        self._bar.setVisible(bool(scans))
        self._bar.setValue(round(100 * scans[0].fraction) if scans else 0)

    def _lay_out(self) -> None:
        controls = QScrollArea()
        controls.setWidget(self.overrides)
        controls.setWidgetResizable(True)
        controls.setFixedWidth(300)
        controls.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        panes = self._panes
        for place, pane in enumerate(self._header_panes):
            panes.addWidget(pane, 0, place)
        panes.addWidget(_titled("Map", self.map, *_key()), 1, 0)
        panes.addWidget(_titled("Section", self.section, self.slider), 1, 1)
        for index in (0, 1):
            panes.setColumnStretch(index, 1)
        panes.setRowStretch(0, 4)
        panes.setRowStretch(1, 5)
        self.messages.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.messages.setMinimumWidth(1)
        right = QVBoxLayout()
        right.addWidget(self.messages)
        right.addLayout(panes, 1)
        body = QHBoxLayout()
        body.addWidget(controls)
        body.addLayout(right, 1)
        column = QVBoxLayout(self)
        column.addLayout(body, 1)
        column.addLayout(self._footer())
        self.map.blank()
        self.section.blank()
        self.slider.hide()
        self.messages.setText("Scanning the headers…")
        self.cancel_button.setFocus()
        screen = self.screen()
        self.resize(QSize(1300, 690).boundedTo(screen.availableSize() if screen else self.size()))

    def _footer(self) -> QHBoxLayout:
        self._bar.setFixedWidth(120)
        self._bar.setTextVisible(False)
        self.reset_button.setToolTip("Drop every override, and work it all out from the file")
        self.open_button.setObjectName("primary")
        self.open_button.setDefault(True)
        row = QHBoxLayout()
        row.addWidget(self.reset_button)
        row.addWidget(self.summary, 1)
        for widget in (self._bar, self.cancel_button, self.open_button):
            row.addWidget(widget)
        return row


def _middle(marks: Mask) -> int:
    places = marks.nonzero()[0]
    return int(places[len(places) // 2])


def _key() -> list[QWidget]:
    parts: list[QWidget] = []
    for word, colour in KEY.items():
        swatch = QLabel()
        swatch.setPixmap(icon("square-rounded", colour).pixmap(14, 14))
        parts += [swatch, plain_label(word, "muted")]
    return parts


def _titled(title: str, content: QWidget, *extras: QWidget) -> QWidget:
    bar = QFrame()
    bar.setObjectName("header")
    bar.setFixedHeight(30)
    row = QHBoxLayout(bar)
    row.setContentsMargins(8, 0, 8, 0)
    row.addWidget(plain_label(title, "title"), 1)
    for extra in extras:
        row.addWidget(extra, 3 * isinstance(extra, AxisSlider))
    pane = QWidget()
    column = QVBoxLayout(pane)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(0)
    column.addWidget(bar)
    column.addWidget(content, 1)
    return pane

"""The preview of a horizon file, in which its columns can be chosen."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial

import numpy as np
from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QImage, QPixmap
from PyQt6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
)

from ....core.io.horizons.columns import Columns
from ....core.io.text import Table
from ....core.survey import Geometry
from ....resources import theme
from ...model.grid import line_spacing
from ...model.kept.exchange import Reading, place_file
from ...model.pictures.maps import picks_picture
from ...views.controls import plain_label
from ...views.plot_items import to_image
from ..frame.window import Window

PLACE = "place horizon"
SHOWN_ROWS, SHOWN_COLUMNS, SHOWN_NAMES = 30, 40, 4
THUMBNAIL = QSize(220, 150)
ROLES = {
    "": "Skip",
    "inline": "Inline",
    "crossline": "Crossline",
    "x": "X",
    "y": "Y",
    "z": "Z",
    "name": "Name",
}


class PreviewDialog(QDialog):
    """Shows the first rows, where the picks fall on the survey, and all that was inferred."""

    def __init__(self, window: Window, geometry: Geometry, reading: Reading) -> None:
        super().__init__(window)
        self.setWindowTitle("Import horizons")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.reading = reading
        self.roles: list[QComboBox] = []
        self._jobs = window.document.jobs
        self._geometry = geometry
        self.table = QTableWidget()
        self.found = plain_label(wrap=True)
        self.notes = plain_label(role="warning", wrap=True)
        self.picture = QLabel()
        self.picture.setFixedSize(THUMBNAIL)
        self.picture.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.picture.setToolTip("Where the picks lie on the survey")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = self.buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        if cancel := self.buttons.button(QDialogButtonBox.StandardButton.Cancel):
            cancel.setAutoDefault(False)  # it has the focus while Import waits for the preview
        if self.go:
            self.go.setObjectName("primary")
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(lambda: self._jobs.cancel(PLACE))
        self._lay_out()
        self._place(lambda: reading)

    def _lay_out(self) -> None:
        file, column = self.reading.file, QVBoxLayout(self)
        heading = plain_label(f"{file.path.name}: {file.format.label}", "title")
        heading.setMinimumWidth(1)
        column.addWidget(heading)
        if isinstance(file.content, Table):
            hint = f"{len(file.content):,} rows. Z needs inline and crossline, or X and Y."
            column.addWidget(plain_label(hint, "muted"))
            column.addWidget(self.table, 1)
            self._fill(file.content)
        texts = QVBoxLayout()
        texts.addWidget(self.found)
        texts.addWidget(self.notes)
        texts.addStretch()
        result = QHBoxLayout()
        result.setSpacing(12)
        result.addWidget(self.picture, 0, Qt.AlignmentFlag.AlignTop)
        result.addLayout(texts, 1)
        column.addLayout(result)
        column.addWidget(self.buttons)
        self.resize(720, 520 if self.roles else 240)

    def _fill(self, content: Table) -> None:
        table, cells = self.table, content.cells[:SHOWN_ROWS, :SHOWN_COLUMNS]
        table.setRowCount(len(cells) + 1)
        table.setColumnCount(width := cells.shape[1])
        table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        table.setHorizontalHeaderLabels([content.heading(k) or f"{k + 1}" for k in range(width)])
        table.setVerticalHeaderLabels(["", *map(str, content.lines[:SHOWN_ROWS])])
        if (across := table.horizontalHeader()) and (down := table.verticalHeader()):
            across.setMinimumSectionSize(96)
            across.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
            down.setDefaultSectionSize(self.fontMetrics().height() + 9)
        chosen = {k: role for role, k in asdict(self.reading.columns or Columns()).items()}
        for k in range(width):
            combo = QComboBox()
            combo.setToolTip("What this column holds")
            for role, text in ROLES.items():
                combo.addItem(text, role)
            combo.setCurrentIndex(combo.findData(chosen.get(k, "")))
            combo.activated.connect(partial(self._role_chosen, combo))
            self.roles.append(combo)
            table.setCellWidget(0, k, combo)
            for row, text in enumerate(cells[:, k].tolist(), 1):
                table.setItem(row, k, QTableWidgetItem(text[:80]))

    def _role_chosen(self, changed: QComboBox) -> None:
        for combo in self.roles:
            if combo is not changed and combo.currentData() == changed.currentData():
                combo.setCurrentIndex(0)
        roles = {combo.currentData(): k for k, combo in enumerate(self.roles)}
        roles.pop("", None)
        self._place(partial(place_file, self.reading.file, self._geometry, Columns(**roles)))

    def _place(self, read: Callable[[], Reading]) -> None:
        if self.go:
            self.go.setEnabled(False)
        work = partial(_with_picture, read, self._geometry)
        self._jobs.start(PLACE, "", lambda _: work(), lambda result: self._show(*result))

    def _show(self, reading: Reading, picture: QImage | None) -> None:
        self.reading, imported = reading, reading.imported
        self.found.setText(_found(reading))
        self.found.setVisible(imported is not None)
        self.notes.setText("\n".join(imported.notes[:6]) if imported else reading.fault)
        self.notes.setStyleSheet("" if imported else f"color: {theme.ERROR};")
        self.picture.setPixmap(QPixmap.fromImage(picture) if picture else QPixmap())
        self.picture.setVisible(picture is not None)
        if self.go:
            self.go.setEnabled(bool(imported and imported.horizons))
            self.go.setDefault(True)


def _found(reading: Reading) -> str:
    horizons, lines = reading.imported.horizons if reading.imported else (), []
    for horizon in horizons[:SHOWN_NAMES]:
        z, unit = horizon.z[np.isfinite(horizon.z)], horizon.geometry.z.unit
        lines.append(
            f"{horizon.name[:60]}: {z.size:,} picks, {z.min():.0f} to {z.max():.0f} {unit}"
        )
    more = len(horizons) - SHOWN_NAMES
    return "\n".join([*lines, f"and {more} more"] if more > 0 else lines)


def _with_picture(read: Callable[[], Reading], geometry: Geometry) -> tuple[Reading, QImage | None]:
    """The reading, and its first horizon as the map would show it."""
    reading = read()
    if not (reading.imported and reading.imported.horizons) or geometry.is_line:
        return reading, None
    pixels = picks_picture(reading.imported.horizons[0])
    per_inline, per_crossline = line_spacing(geometry)
    width = per_crossline * geometry.crosslines.step * geometry.crosslines.count
    height = abs(per_inline) * geometry.inlines.step * geometry.inlines.count
    scale = min(THUMBNAIL.width() / width, THUMBNAIL.height() / height)
    return reading, to_image(pixels[:: -1 if per_inline > 0 else 1]).scaled(
        max(1, round(scale * width)),
        max(1, round(scale * height)),
        transformMode=Qt.TransformationMode.SmoothTransformation,
    )

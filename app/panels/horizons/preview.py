"""The preview of a horizon file, in which its columns can be chosen."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QImage, QPixmap
from PyQt6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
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
from ..column_table import ColumnTable
from ..frame.window import Window

PLACE = "place horizon"
SHOWN_NAMES = 4
THUMBNAIL = QSize(220, 150)


class PreviewDialog(QDialog):
    """Shows the first rows, where the picks fall on the survey, and all that was inferred."""

    def __init__(self, window: Window, geometry: Geometry, reading: Reading) -> None:
        super().__init__(window)
        self.setWindowTitle("Import horizons")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.reading = reading
        self._jobs = window.model.jobs
        self._geometry = geometry
        self.table: ColumnTable[Columns] | None = None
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
            self.table = ColumnTable(file.content, self.reading.columns or Columns())
            self.table.edited.connect(self._columns_chosen)
            column.addWidget(self.table, 1)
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
        self.resize(720, 520 if self.table else 240)

    def _columns_chosen(self) -> None:
        assert self.table
        self._place(partial(place_file, self.reading.file, self._geometry, self.table.columns()))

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

"""The dialog that converts the kept horizons and the faults to depth."""

from pathlib import Path

from PyQt6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QPushButton,
    QVBoxLayout,
)

from ....core.io.horizons import HorizonFormat
from ....core.wells.depth import DepthConversion
from ...model.wells.products import DepthRequest, WellProducts
from ...views.controls import NumberBox, enable_entry, plain_label
from ..dialogs import choose_file, choose_folder
from ..form import Form
from ..frame.window import Window
from .tables import fill_table, plain_table

WELLS, CONSTANT, FILE = SOURCES = "The wells', along the RGT", "A constant", "A cube or a table"
KINDS = {"As the file says": None, "Interval": "interval", "Average": "average", "RMS": "rms"}


class DepthDialog(QDialog):
    """It stays open, to show the residuals."""

    def __init__(self, window: Window, products: WellProducts) -> None:
        super().__init__(window)
        self.setWindowTitle("Convert to depth")
        self._window, self._products = window, products
        self._path: Path | None = None
        self.source, self.kind, self.unit, self.format = (QComboBox() for _ in range(4))
        self.constant = NumberBox(200, 9000, step=50)
        self.file = QPushButton("Choose…")
        self.corrects = QCheckBox("Correct the depths to the tops")
        self.table, self.note = plain_table(), plain_label(wrap=True)
        self._form = Form()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.go = QPushButton("Convert…")
        buttons.addButton(self.go, QDialogButtonBox.ButtonRole.ActionRole)
        buttons.rejected.connect(self.reject)
        self._fill_form()
        column = QVBoxLayout(self)
        for widget in (self._form, self.note, self.table, buttons):
            column.addWidget(widget, widget is self.table)
        self.table.hide()
        self.setMinimumWidth(600)
        self.source.currentIndexChanged.connect(self._offer)
        self.file.clicked.connect(self._choose_file)
        self.go.clicked.connect(self._convert)
        self._offer()

    def offer_wells(self, has_wells: bool) -> None:
        """Without wells the velocity is a constant or a file, and there are no tops to meet."""
        if has_wells != self.corrects.isEnabled():
            enable_entry(self.source, SOURCES.index(WELLS), has_wells)
            self.source.setCurrentText(WELLS if has_wells else CONSTANT)
            self.corrects.setEnabled(has_wells)
            self.corrects.setChecked(has_wells)

    def _fill_form(self) -> None:
        form = self._form
        self.source.addItems(SOURCES)
        self.kind.addItems(KINDS)
        self.unit.addItems(["m", "ft"])
        self.format.addItems([format.label for format in HorizonFormat])
        self.constant.setSuffix(" m/s")
        self.constant.setValue(2000)
        self.corrects.setChecked(True)
        form.add_row("Velocity", self.source, "Where the velocity comes from")
        form.add_row("Value", self.constant, "One velocity from time zero down")
        form.add_row("File", self.file, "Velocity against time or depth")
        form.add_row("Kind", self.kind, "If the file does not say, it is taken as interval")
        form.add_row("", self.corrects, "Each horizon is made to meet the tops of its name")
        form.add_row("Unit", self.unit, "Of the depths, which are below sea level")
        form.add_row("Format", self.format, "Of the horizons; faults are Charisma sticks")
        self.note.setText("Every kept horizon and every drawn fault is written in depth.")

    def _offer(self) -> None:
        source = self.source.currentText()
        for control, wanted in (
            (self.constant, source == CONSTANT),
            (self.file, source == FILE),
            (self.kind, source == FILE),
            (self.corrects, source != WELLS),
        ):
            self._form.rows.setRowVisible(control, wanted)
        self.go.setEnabled(source != FILE or self._path is not None)

    def _choose_file(self) -> None:
        if path := choose_file(self._window, "Choose a velocity"):
            self._path = path
            self.file.setText(path.name.replace("&", "&&"))
            self._offer()

    def _convert(self) -> None:
        velocities = {WELLS: None, CONSTANT: f"{self.constant.value():g}", FILE: self._path}
        request = DepthRequest(
            velocities[self.source.currentText()],
            KINDS[self.kind.currentText()],
            self.corrects.isChecked(),
            self.unit.currentText(),
            list(HorizonFormat)[self.format.currentIndex()],
        )
        names = self._products.depth_names(request.format)
        if folder := choose_folder(self._window, "the depths", names):
            self._products.convert(request, folder, lambda result: self._show(result, folder))

    def _show(self, result: DepthConversion, folder: Path) -> None:
        unit = result.geometry.z.unit
        said = [f"Converted with {result.velocity}, and written in {folder}.", *result.warnings[:4]]
        if result.residuals:
            said.append(
                "A residual is the well's depth less the horizon's. With the well left out, it is "
                "the error to expect between the wells."
            )
        self.note.setText("\n".join(said))
        lengths = (f"{name} ({unit})" for name in ("Depth", "Residual", "Corrected", "Left out"))
        rows = [(each.horizon, each.well, *each[-4:]) for each in result.residuals]
        fill_table(self.table, ["Horizon", "Well", *lengths], rows)
        self.table.setVisible(bool(rows))
        self.resize(self.width(), max(self.height(), 480 * bool(rows)))

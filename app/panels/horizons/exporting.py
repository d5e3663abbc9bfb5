"""The dialog that writes kept horizons for other packages."""

from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
)

from ....core.horizons.horizon import Horizon
from ....core.io.horizons import HorizonFormat
from ...model.jobs import Scope
from ...model.kept.exchange import file_names, write_files
from ...model.kept.horizons import KeptHorizons
from ...views.controls import enable_entry, icon, plain_label
from ..dialogs import ALL_FILES, choose_folder, choose_output
from ..form import Form
from ..frame.window import Window

_USES = {
    HorizonFormat.CSV: "Inline, crossline, X, Y and Z, for spreadsheets and scripts.",
    HorizonFormat.CHARISMA: "What Petrel imports as Charisma 3D interpretation lines.",
    HorizonFormat.OPENDTECT: "X, Y, inline, crossline and Z, for OpendTect's ASCII import.",
    HorizonFormat.IESX: "The 3-D card image of GeoFrame, which Petrel also imports.",
    HorizonFormat.ZMAP: "A grid that is square to north, so a rotated survey is regridded.",
    HorizonFormat.IRAP: "A grid that is rotated with the survey, for RMS and Petrel.",
    HorizonFormat.IRAP_BINARY: "The same grid in binary, which RMS and xtgeo prefer.",
}
_BY_LINE = "The picks of each line, by its trace numbers and at the times of its own file."
_GRIDDED = "A map that is gridded between the lines, with their mis-ties taken out."


class ExportDialog(QDialog):
    """One horizon goes to a file of any name, and several to a folder, each under its own name."""

    def __init__(self, window: Window, kept: KeptHorizons, only: str = "") -> None:
        super().__init__(window)
        self.setWindowTitle("Export horizons")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._window = window
        self._kept = kept
        self._offered = kept.all
        self.horizons = QTreeWidget()
        self.horizons.setHeaderHidden(True)
        self.horizons.setRootIsDecorated(False)
        for each in kept.all:
            row = QTreeWidgetItem(self.horizons, [each.name])
            row.setIcon(0, icon("square-rounded", each.colour))
            ticked = only in ("", each.key)
            row.setCheckState(0, Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
        self.format = QComboBox()
        self._offer_formats()
        self._use = plain_label(role="muted", wrap=True)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = self.buttons.addButton("Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        if self.go:
            self.go.setObjectName("primary")
        self._lay_out()
        self.buttons.accepted.connect(self._export)
        self.buttons.rejected.connect(self.reject)
        self.format.currentIndexChanged.connect(self._show)
        self.horizons.itemChanged.connect(self._show)
        self._show()

    def _offer_formats(self) -> None:
        geometry = self._offered[0].horizon.geometry
        gridded = geometry.transform is not None and min(geometry.shape[:2]) > 1
        gridded |= bool(geometry.spans) and geometry.has_coordinates
        for n, format in enumerate(HorizonFormat):
            self.format.addItem(format.label, format.value)
            enable_entry(self.format, n, usable := gridded or not format.is_grid)
            if usable and format.value == self._window.preferences.value("horizon format"):
                self.format.setCurrentIndex(n)

    def _lay_out(self) -> None:
        form = Form()
        form.add_row("Format", self.format, "Grids need map coordinates, and more than one line")
        column = QVBoxLayout(self)
        hint = plain_label("Tick the horizons to write. Each goes to a file of its own.", "muted")
        for widget in (hint, self.horizons, form, self._use, self.buttons):
            column.addWidget(widget)
        self.resize(460, 170 + 22 * min(len(self._offered), 10))

    def _ticked(self) -> list[Horizon]:
        rows = ((self.horizons.topLevelItem(n), kept) for n, kept in enumerate(self._offered))
        return [k.horizon for row, k in rows if row and row.checkState(0) == Qt.CheckState.Checked]

    def _show(self) -> None:
        unit = self._offered[0].horizon.geometry.z.unit
        use = _USES[format := HorizonFormat(self.format.currentData())]
        if self._offered[0].horizon.geometry.spans:
            use = _GRIDDED if format.is_grid else _BY_LINE
        self._use.setText(f"{use}\nZ is in {unit}, positive down.")
        if self.go:
            self.go.setEnabled(bool(self._ticked()))

    def _export(self) -> None:
        window, horizons = self._window, self._ticked()
        format = HorizonFormat(self.format.currentData())
        paths = self._ask(file_names((horizon.name for horizon in horizons), format), format)
        if not paths:
            return
        window.preferences.setValue("horizon format", format.value)
        files = dict(zip(paths, horizons, strict=True))
        what = str(paths[0]) if len(paths) == 1 else f"{len(paths)} files in {paths[0].parent}"
        window.model.jobs.start(
            f"export {paths[0]}",
            "Writing horizons",
            partial(write_files, files, format, window.model.project.inputs),
            lambda _: window.banner.show_note(f"Wrote {what}."),
            scope=Scope.WINDOW,
        )
        self.accept()

    def _ask(self, names: list[str], format: HorizonFormat) -> list[Path]:
        if len(names) == 1:
            kinds = f"{format.label} (*{format.suffix})", ALL_FILES
            path, _ = choose_output(self._window, "Export the horizon", names[0], kinds)
            return [path] if path else []
        folder = choose_folder(self._window, "the horizons", names)
        return [folder / name for name in names] if folder else []

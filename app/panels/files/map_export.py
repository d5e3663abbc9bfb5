"""The dialog that exports what the map shows: to scale on paper, or for a GIS."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PyQt6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QLineEdit, QVBoxLayout

from ....core.framework.contours import trace_contours
from ....core.framework.cutoffs import fault_polygons
from ....core.framework.map_sheet import ColourKey, MapSheet
from ....core.horizons.horizon import Horizon
from ....core.io.horizons import safe_file_name
from ....core.runs.map_export import export_map, map_files, require_map_grid
from ....core.survey import Geometry, StratalError
from ....resources import theme
from ...model.faults.computed import Faults, accepted_faults
from ...model.jobs import Job, Scope
from ...views.controls import NumberBox, plain_label
from ...views.map_source import MapContent
from ..dialogs import choose_output, may_write
from ..form import Form
from ..frame.window import Window

COLOURS = "GeoTIFF of the colours"
FORMATS = {
    "PDF": ".pdf",
    "PNG": ".png",
    "GeoTIFF of the values": ".tif",
    COLOURS: ".tif",
    "Shapefiles of contours and faults": ".shp",
}
_SYSTEM = "The survey's own. It is recorded in the files and in the project; nothing is reprojected"


class MapExport(QDialog):
    """It stays open until the files are written, so that a mistake can be put right."""

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.setWindowTitle("Export the map")
        self._window = window
        self.title, self.system, self.format = QLineEdit(), QLineEdit(), QComboBox()
        self.system.setPlaceholderText("An EPSG code or WKT; if empty, none is recorded")
        self.format.addItems(FORMATS)
        self.scale = NumberBox(0, 10_000_000, step=5000)
        self.scale.setPrefix("1:")
        self.scale.setSpecialValueText("To fit A4")
        self.problem = plain_label(wrap=True)
        self.problem.setStyleSheet(f"color: {theme.ERROR};")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = self.buttons.addButton("Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        self._lay_out()
        self.buttons.accepted.connect(self._export)
        self.buttons.rejected.connect(self.reject)
        self.format.currentTextChanged.connect(
            lambda name: self.scale.setEnabled(FORMATS[name] in (".pdf", ".png"))
        )
        window.model.survey_changed.connect(self.reject)
        window.add_command(
            "File",
            "Export the map…",
            self._open,
            keys="Ctrl+M",
            icon_name="map-outline",
            tip="Write what the map shows, to scale and north up: PDF, PNG, GeoTIFF or shapefiles",
            enabled=lambda: bool(window.model.survey and not window.model.survey.geometry.is_line),
        )

    def _lay_out(self) -> None:
        form = Form()
        form.add_row("Title", self.title, "The heading of the page")
        form.add_row("Format", self.format, "A map with no single value a trace gives its colours")
        form.add_row("Scale", self.scale, "No unit. The paper is the least of A4 to A0 that fits")
        form.add_row("Projection", self.system, _SYSTEM)
        if self.go:
            self.go.setObjectName("primary")
        column = QVBoxLayout(self)
        for widget in (form, self.problem, self.buttons):
            column.addWidget(widget)
        self.setMinimumWidth(480)

    def _open(self) -> None:
        window, survey = self._window, self._window.model.survey
        if survey is None:
            return
        try:
            require_map_grid(survey.geometry)
        except StratalError as error:
            window.model.jobs.failed.emit(str(error))
            return
        self.title.setText(f"{survey.name}: {window.map.caption.split(';')[0]}")
        self.system.setText(window.model.project.coordinate_system.value)
        self.problem.clear()
        self.open()

    def _export(self) -> None:
        model, snapshot = self._window.model, self._window.model.view.snapshot
        if snapshot is None or (path := self._choose_path()) is None:
            return
        content, faults = self._window.map.source.prepare(snapshot), accepted_faults(model)
        title, system, inputs = self.title.text(), self.system.text().strip(), model.project.inputs
        scale, colours = self.scale.value() or None, self.format.currentText() == COLOURS

        def write(job: Job) -> list[Path] | str:
            sheet = _sheet(title, snapshot.geometry, content(), faults)
            sheet = replace(sheet, values=None) if colours else sheet
            try:
                return export_map(path, sheet, coordinate_system=system, scale=scale, inputs=inputs)
            except StratalError as error:
                return str(error)

        def done(written: list[Path] | str) -> None:
            if isinstance(written, str):
                self.problem.setText(written)
                self.open()
                return
            model.project.coordinate_system.edit("State the projection", system)
            self._window.banner.show_note(f"Wrote {' and '.join(map(str, written))}.")
            self.accept()

        self.problem.clear()
        model.jobs.start(f"export {path}", "Writing the map", write, done, scope=Scope.SURVEY)

    def _choose_path(self) -> Path | None:
        name = self.format.currentText()
        suffix = FORMATS[name]
        offered = safe_file_name(self._window.map.caption.split(";")[0]) + suffix
        chosen, _ = choose_output(self._window, "Export the map", offered, [f"{name} (*{suffix})"])
        if chosen is None:
            return None
        fits = chosen.suffix.lower().replace(".tiff", ".tif") == suffix
        path = chosen if fits else chosen.with_name(chosen.name + suffix)
        unasked = [file for file in map_files(path) if file != chosen]
        return path if may_write(self, unasked) else None


def _sheet(
    title: str, geometry: Geometry, content: MapContent, faults: Callable[[], Faults]
) -> MapSheet:
    """With finer contours than the window's, and with polygons on the slider's horizon too."""
    polygons, scale = list(content.polygons), content.scale
    if content.drape and not polygons:
        polygons = fault_polygons(Horizon("", content.drape.z, geometry), faults())
    values, contours = content.values() if content.values else None, None
    if content.contours and values is not None:
        contours = trace_contours(geometry, values, content.contours.interval, polygons)
    return MapSheet(
        title=title,
        geometry=geometry,
        pixels=content.pixels,
        values=values,
        key=ColourKey(scale.table, scale.low, scale.high, scale.label) if scale else None,
        contours=contours,
        polygons=polygons,
    )

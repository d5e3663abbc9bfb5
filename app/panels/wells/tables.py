"""Tables of wells: the misfits of the horizons, and the residuals of a depth conversion."""

import math
from collections.abc import Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor
from PyQt6.QtWidgets import QDialog, QDialogButtonBox, QTableWidget, QTableWidgetItem, QVBoxLayout

from ....core.disk.outputs import check_outputs
from ....core.runs.well_tables import write_misfits
from ....core.wells.tops import TopMisfit
from ....resources import theme
from ...model.jobs import Scope
from ...model.wells.products import WellProducts
from ...model.wells.session import Wells
from ...views.controls import plain_label
from ..dialogs import choose_output
from ..frame.window import Window

_LARGE = 2  # samples of misfit, from which it is coloured


def plain_table() -> QTableWidget:
    """One that is only read."""
    table = QTableWidget()
    table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    table.setWordWrap(False)
    if (rows := table.verticalHeader()) is not None:
        rows.hide()
        rows.setDefaultSectionSize(26)
    return table


def fill_table(
    table: QTableWidget, headings: Sequence[str], rows: Sequence[Sequence[str | float]]
) -> None:
    """Numbers get one decimal, and are blank if they are NaN."""
    table.clearContents()
    table.setColumnCount(len(headings))
    table.setRowCount(len(rows))
    table.setHorizontalHeaderLabels(headings)
    for n, row in enumerate(rows):
        for k, value in enumerate(row):
            is_text = isinstance(value, str)
            item = QTableWidgetItem(
                value if isinstance(value, str) else f"{value:z.1f}" * math.isfinite(value)
            )
            if not is_text:
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            table.setItem(n, k, item)
    table.resizeColumnsToContents()


class MisfitTable(QDialog):
    """A row for each horizon and a column for each well. It follows the work while it is open."""

    def __init__(self, window: Window, wells: Wells, products: WellProducts) -> None:
        super().__init__(window)
        self.setWindowTitle("Misfits at the wells")
        self.misfits: list[TopMisfit] = []
        self.table, self._note = plain_table(), plain_label(role="muted", wrap=True)
        self._window, self._products = window, products
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        if export := buttons.addButton("Export…", QDialogButtonBox.ButtonRole.ActionRole):
            export.clicked.connect(self._export)
        column = QVBoxLayout(self)
        for widget in (self._note, self.table, buttons):
            column.addWidget(widget)
        self.resize(560, 380)
        model = window.model
        for signal in (
            wells.placed_changed,
            products.kept.changed,
            model.solutions.tracking_changed,
            model.view.layers.toggled,
        ):
            signal.connect(self.refresh)

    def refresh(self) -> None:
        if self.isVisible():
            self._products.measure(self._show)

    def _show(self, misfits: list[TopMisfit]) -> None:
        if not (survey := self._window.model.survey):
            return
        self.misfits, z = misfits, survey.geometry.z
        wells = list(dict.fromkeys(each.top.well for each in misfits))
        by_horizon: dict[str, dict[str, TopMisfit]] = {}
        for each in misfits:
            by_horizon.setdefault(each.horizon, {})[each.top.well] = each
        values = [
            [found[well].misfit if well in found else math.nan for well in wells]
            for found in by_horizon.values()
        ]
        names = [(name, next(iter(found.values())).top.name) for name, found in by_horizon.items()]
        fill_table(
            self.table,
            ["Horizon", "Top", *wells],
            [[*a, *b] for a, b in zip(names, values, strict=True)],
        )
        for n, row in enumerate(values):
            for k, misfit in enumerate(row, 2):
                if abs(misfit) > _LARGE * z.step and (item := self.table.item(n, k)):
                    item.setForeground(QColor(theme.ERROR))
        self._note.setText(
            f"In {z.unit}, positive where the horizon is below the top."
            if misfits
            else "No horizon is near a top. Press Flatten, or keep or import horizons."
        )

    def _export(self) -> None:
        window, misfits, inputs = self._window, self.misfits, self._window.model.project.inputs
        if not (path := choose_output(window, "Export misfits", "misfits.csv", ["CSV (*.csv)"])[0]):
            return

        def work(_: object) -> str:
            check_outputs(path.parent, [path.name], inputs)
            write_misfits(path, misfits)
            return f"Wrote {path}."

        window.model.jobs.start(
            "export misfits", "", work, window.banner.show_note, scope=Scope.WINDOW
        )

"""The Mis-ties panel: a table of the lines over one of the crossings."""

from collections.abc import Callable

from PyQt6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PyQt6.QtWidgets import QPushButton, QTreeView, QVBoxLayout, QWidget

from ....core.lines.crossings import Crossing
from ...model.lines.balancing import Balancer
from ...model.lines.turning import go_to_line
from ...model.view_state import ViewState
from ...views.controls import plain_label
from .tables import CrossingsTable, LinesTable

HINT = (
    "These are taken out of the lines; the files are not changed. Type over a value to overrule it."
)
_MEASURED_ROWS = 50  # from which a column takes its width


class MistiesPanel(QWidget):
    """Clicking a line shows it, and clicking a crossing has `visit` go there."""

    def __init__(
        self, view: ViewState, balancer: Balancer, visit: Callable[[Crossing], None]
    ) -> None:
        super().__init__()
        self._view, self._balancer, self._visit = view, balancer, visit
        self.lines = _table(LinesTable(balancer), "Mis-ties of the lines", 90)
        self.crossings = _table(CrossingsTable(balancer), "Mis-ties at the crossings", 140)
        self.reset = QPushButton("Measure all again")
        self.reset.setToolTip("Forget the values that were typed, and use every crossing")
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 8, 8, 8)
        column.addWidget(plain_label(HINT, "muted", wrap=True))
        column.addWidget(self.lines, 1)
        column.addWidget(plain_label("Crossings", "heading"))
        column.addWidget(self.crossings, 1)
        column.addWidget(self.reset)
        self.lines.clicked.connect(self._line_clicked)
        self.crossings.clicked.connect(self._crossing_clicked)
        self.reset.clicked.connect(lambda: balancer.measure_all())
        balancer.changed.connect(self._follow)

    def _line_clicked(self, index: QModelIndex) -> None:
        go_to_line(self._view, index.row())

    def _crossing_clicked(self, index: QModelIndex) -> None:
        if grid := self._balancer.grid:
            self._visit(grid.crossings[index.row()])

    def _follow(self) -> None:
        grid = self._balancer.grid
        self.reset.setEnabled(bool(grid and (grid.balance.overruled or grid.balance.ignored)))


def _table(rows: QAbstractTableModel, name: str, widest: int) -> QTreeView:
    """The first column is at most `widest` pixels wide."""
    table = QTreeView()
    table.setObjectName("table")
    table.setModel(rows)
    table.setAccessibleName(name)
    table.setTextElideMode(Qt.TextElideMode.ElideLeft)  # lines' names differ at their ends
    table.setRootIsDecorated(False)
    table.setUniformRowHeights(True)
    table.setSelectionBehavior(QTreeView.SelectionBehavior.SelectItems)
    triggers = QTreeView.EditTrigger
    table.setEditTriggers(triggers.DoubleClicked | triggers.EditKeyPressed | triggers.AnyKeyPressed)
    if header := table.header():
        header.setStretchLastSection(False)
        header.setMinimumSectionSize(24)
        header.setResizeContentsPrecision(_MEASURED_ROWS)

    def fit_columns() -> None:
        for column in range(rows.columnCount()):
            table.resizeColumnToContents(column)
        table.setColumnWidth(0, min(table.columnWidth(0), widest))

    rows.modelReset.connect(fit_columns)
    return table

"""What an empty window offers."""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QIcon
from PyQt6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
)

from ....resources import theme
from ...views.controls import icon, plain_label, plain_tip

WIDTH = 440


class Welcome(QFrame):
    """Open, the demo, and recent files."""

    def __init__(
        self,
        choose: Callable[[], None],
        open_demo: Callable[[], None],
        open_path: Callable[[Path], None],
    ) -> None:
        super().__init__()
        self.setObjectName("welcome")
        self.open = QPushButton(icon("folder-open-outline", theme.CANVAS), "Open a survey…")
        self.open.setObjectName("primary")
        self.open.setToolTip("A cube, a 2-D line, gathers or a saved project (Ctrl+O)")
        self.open.clicked.connect(choose)
        self.demo = QPushButton(icon("play-circle-outline"), "Try the demo")
        self.demo.setToolTip("A generated survey with folds, faults, an unconformity and a channel")
        self.demo.clicked.connect(open_demo)
        self.recent = QListWidget()
        self.recent.setFixedWidth(WIDTH)
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.setCursor(Qt.CursorShape.PointingHandCursor)
        for chosen in (self.recent.itemClicked, self.recent.itemActivated):
            chosen.connect(lambda row: open_path(row.data(Qt.ItemDataRole.UserRole)))
        self._heading = plain_label("Recent", "heading")
        self._lay_out()

    def list_recent(self, paths: list[Path]) -> None:
        self.recent.clear()
        for path in paths:
            row = QListWidgetItem(icon("file-outline", theme.MUTED), path.name)
            row.setToolTip(plain_tip(str(path)))
            row.setData(Qt.ItemDataRole.UserRole, path)
            self.recent.addItem(row)
        self.recent.setMaximumHeight(len(paths) * (self.recent.sizeHintForRow(0) + 4))
        self.recent.setVisible(bool(paths))
        self._heading.setVisible(bool(paths))

    def _lay_out(self) -> None:
        logo = QLabel()
        logo.setPixmap(QIcon(theme.logo_path()).pixmap(88, 88))
        buttons = QHBoxLayout()
        buttons.addStretch()
        for button in (self.open, self.demo):
            button.setMinimumSize(170, 38)
            buttons.addWidget(button)
        buttons.addStretch()
        centre = Qt.AlignmentFlag.AlignHCenter
        column = QVBoxLayout(self)
        column.setSpacing(10)
        column.addStretch(2)
        column.addWidget(logo, 0, centre)
        column.addWidget(plain_label("Stratal", "product"), 0, centre)
        column.addWidget(plain_label("Every horizon at once", "muted"), 0, centre)
        column.addSpacing(14)
        column.addLayout(buttons)
        column.addWidget(
            plain_label("or drop a SEG-Y file or a Zarr folder on this window", "muted"), 0, centre
        )
        column.addSpacing(10)
        column.addWidget(self._heading, 0, centre)
        column.addWidget(self.recent, 0, centre)
        column.addStretch(3)

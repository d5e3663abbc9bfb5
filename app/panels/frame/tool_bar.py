"""The tool bar, whose buttons give up their names in a narrow window."""

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QToolBar

GROUPS = ("file", "tools", "solve", "domain", "edit")
_UNNAMED = QAction.Priority.LowPriority


class ToolBar(QToolBar):
    """Buttons stand in the order of `GROUPS`, whichever is added first."""

    def __init__(self) -> None:
        super().__init__("Tool bar")
        self._buttons: dict[str, list[QAction]] = {group: [] for group in GROUPS}
        self._separators = {group: self.addSeparator() for group in GROUPS[1:]}  # before each
        self.setObjectName("Tool bar")
        self.setMovable(False)
        self.setIconSize(QSize(20, 20))
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

    def add_button(self, action: QAction, group: str) -> None:
        later = GROUPS[GROUPS.index(group) + 1 :]
        before = next((self._separators[name] for name in later), None)
        self.insertAction(before, action)
        self._buttons[group].append(action)

    def fit(self, width: int) -> None:
        """Name as many buttons as fit. Those on the left are known by sight, and give way first."""
        files, tools = self._buttons["file"], self._buttons["tools"]
        for action in files + tools:
            action.setPriority(QAction.Priority.NormalPriority)
        for actions in (files, *([tool] for tool in tools)):
            if self.sizeHint().width() <= width:
                break
            for action in actions:
                action.setPriority(_UNNAMED)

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
        """Name every button if there is room. The file commands, known by sight, give way first."""
        for unnamed in ((), ("file",), ("tools",), ("file", "tools")):
            for group in ("file", "tools"):
                priority = _UNNAMED if group in unnamed else QAction.Priority.NormalPriority
                for action in self._buttons[group]:
                    action.setPriority(priority)
            if self.sizeHint().width() <= width:
                break

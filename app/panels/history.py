"""Undo, Redo, and the way back from any tool."""

from collections.abc import Callable

from PyQt6.QtGui import QAction

from ..views.controls import plain_tip
from .frame.window import Window


def install(window: Window) -> None:
    """Add the commands. Features that add tools come after this one."""
    history = window.model.project.history
    window.add_tool(
        "Navigate",
        None,
        keys="Esc",
        icon_name="cursor-default-outline",
        tip="move the slices and the views",
    )
    _add_step(window, "Undo", "Ctrl+Z", history.undo, history.undoText)
    _add_step(window, "Redo", "Ctrl+Shift+Z Ctrl+Y", history.redo, history.redoText)
    window.menus["Edit"].addSeparator()


def _add_step(
    window: Window, name: str, keys: str, take: Callable[[], None], step: Callable[[], str]
) -> None:
    action = window.add_command(
        "Edit", name, take, keys=keys, icon_name=name.lower(), tool_bar="edit"
    )
    action.setPriority(QAction.Priority.LowPriority)

    def follow() -> None:
        text = f"{name}: {step()}" if step() else name
        action.setEnabled(bool(step()))
        action.setText(text.replace("&", "&&"))
        action.setToolTip(plain_tip(f"{text} ({keys.split()[0]})"))

    window.model.project.history.indexChanged.connect(follow)
    follow()

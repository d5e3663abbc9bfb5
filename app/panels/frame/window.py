"""The frame that features fill: menus, a tool bar, docks, the views and a status bar."""

from collections.abc import Callable

from PyQt6.QtCore import QSettings, Qt
from PyQt6.QtGui import QAction, QActionGroup, QCloseEvent, QKeySequence, QResizeEvent, QShowEvent
from PyQt6.QtWidgets import (
    QDockWidget,
    QMainWindow,
    QMenu,
    QMenuBar,
    QScrollArea,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from ...model.gestures import Tool
from ...model.model import Model
from ...model.qt import Signal
from ...views.controls import icon, plain_label, plain_tip
from ...views.map import MapView
from ...views.scene.view import SceneView
from ...views.section import SectionView
from .banner import Banner
from .layout import SavedLayout
from .repainter import Repainter
from .tool_bar import ToolBar
from .view_area import ViewArea

MENUS = ("&File", "&Edit", "&View", "&Tools", "F&aults", "H&orizons", "&Wells", "&Gathers", "&Help")
LEFT, RIGHT = Qt.DockWidgetArea.LeftDockWidgetArea, Qt.DockWidgetArea.RightDockWidgetArea


class Window(QMainWindow):
    """Holds the model and the views, and knows nothing of what features do with them."""

    closing = Signal()

    def __init__(self, preferences: QSettings) -> None:
        super().__init__()
        self.preferences = preferences
        self.model = Model(self)
        self.scene = SceneView(self.model)
        self.section = SectionView(self.model)
        self.map = MapView(self.model)
        self.views = ViewArea(self.model, self.scene, self.section, self.map)
        self.saved_layout = SavedLayout(self, self.views, preferences)
        self.pages = QStackedWidget()
        self.banner = Banner()
        self.commands: dict[str, QAction] = {}  # for the list of shortcuts
        self.docks: list[QDockWidget] = []
        self.menus = {title.replace("&", ""): QMenu(title, self) for title in MENUS}
        # Asked before closing or opening something else; any that returns false prevents it.
        self.leave_guards: list[Callable[[], bool]] = []
        self._tool_bar = ToolBar()
        self._panels = QVBoxLayout()
        self._tools = QActionGroup(self)
        self._closed = False
        self._repainter = Repainter(self)
        self._lay_out()
        self.settings_dock = self.add_dock("Settings", self._settings_area(), RIGHT)

    def add_command(
        self,
        menu: str,
        text: str,
        callback: Callable[[], object],
        *,
        keys: str = "",
        icon_name: str = "",
        tip: str = "",
        tool_bar: str = "",
        enabled: Callable[[], bool] | None = None,
    ) -> QAction:
        """Add a menu entry, which is also a button if `tool_bar` names one of its groups.

        `enabled` is asked again whenever the model or its jobs change.
        """
        action = QAction(text, self)
        action.triggered.connect(lambda: callback())
        action.setShortcuts([QKeySequence(key) for key in keys.split()])
        if tip:
            action.setToolTip(plain_tip(f"{tip} ({keys.split()[0]})" if keys else tip))
        if icon_name:
            action.setIcon(icon(icon_name))
        self.commands[text] = action
        self.addAction(action)
        self.menus[menu].addAction(action)
        if tool_bar:
            self._tool_bar.add_button(action, tool_bar)
        if enabled:
            self.on_change(lambda: action.setEnabled(enabled()))
        return action

    def add_tool(
        self,
        text: str,
        tool: Tool | None,
        *,
        keys: str,
        icon_name: str,
        tip: str,
        panel: QWidget | None = None,
        enabled: Callable[[], bool] = lambda: True,
    ) -> QAction:
        """Add a tool, of which one is in use at a time. Its `panel` shows only then."""
        model = self.model
        action = self.add_command(
            "Tools",
            text,
            lambda: model.view.set_tool(tool),
            keys=keys,
            icon_name=icon_name,
            tip=f"{text}: {tip}",
            tool_bar="tools",
            enabled=lambda: model.survey is not None and enabled(),
        )
        action.setCheckable(True)
        self._tools.addAction(action)
        shown = [panel, self.add_panel(text, panel, first=True)] if panel else []

        def follow() -> None:
            in_use = model.view.tool is tool
            action.setChecked(in_use)
            for widget in shown:
                widget.setVisible(in_use)

        def give_way() -> None:
            if model.view.tool is tool and not action.isEnabled():
                model.view.set_tool(None)

        model.view.tool_changed.connect(follow)
        action.enabledChanged.connect(give_way)
        action.visibleChanged.connect(self._fit_tool_bar)
        follow()
        return action

    def add_panel(self, title: str, panel: QWidget, *, first: bool = False) -> QWidget:
        """Add a group of controls to the Settings dock, and return its heading."""
        heading, place = plain_label(title, "heading"), 0 if first else self._panels.count() - 1
        self._panels.insertWidget(place, panel)
        self._panels.insertWidget(place, heading)
        return heading

    def add_strip(self, strip: QWidget) -> None:
        """Add a widget right above the views."""
        self._centre.insertWidget(self._centre.count() - 1, strip)

    def add_dock(self, title: str, content: QWidget, area: Qt.DockWidgetArea) -> QDockWidget:
        """Add a dock, with an entry in the View menu."""
        self.docks.append(dock := QDockWidget(title, self))
        dock.setObjectName(title)
        dock.setWidget(content)
        self.addDockWidget(area, dock)
        if switch := dock.toggleViewAction():
            switch.setToolTip(f"Show or hide the {title} panel")
            self._dock_menu.addAction(switch)
        return dock

    def show_dock(self, dock: QDockWidget) -> None:
        """Bring a dock to the front, also if it was closed."""
        dock.show()
        dock.raise_()

    def on_change(self, callback: Callable[[], object]) -> None:
        """Call now, and whenever the snapshot, the running jobs, the tool or the faults change."""
        self.model.view.snapshot_changed.connect(callback)
        self.model.jobs.changed.connect(callback)
        self.model.view.tool_changed.connect(callback)
        self.model.project.faults.changed.connect(callback)
        callback()

    def may_leave(self) -> bool:
        """Whether the open survey can be given up."""
        return all(guard() for guard in self.leave_guards)

    def showEvent(self, event: QShowEvent | None) -> None:
        super().showEvent(event)
        if handle := self.windowHandle():
            self._repainter.watch(handle)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._fit_tool_bar()

    def _fit_tool_bar(self) -> None:
        self._tool_bar.fit(self.width())

    def closeEvent(self, event: QCloseEvent | None) -> None:
        if self._closed or event is None:
            return
        if not self.may_leave():
            event.ignore()
            return
        self._closed = True
        self.closing.emit()
        self.saved_layout.save()
        self.model.project.history.blockSignals(True)  # it empties itself when it is deleted
        self.hide()  # a worker in the middle of compiling may take a moment to stop
        self.model.jobs.close()
        for view in self.views.all:
            view.shut_down()

    def _lay_out(self) -> None:
        bar = QMenuBar()
        self.setMenuBar(bar)
        for menu in self.menus.values():
            menu.setToolTipsVisible(True)
            bar.addMenu(menu)
        self._dock_menu = QMenu("Panels", self)
        self.menus["View"].addMenu(self._dock_menu)
        self.addToolBar(self._tool_bar)
        self.pages.addWidget(self.views)
        centre = QWidget()
        column = self._centre = QVBoxLayout(centre)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        column.addWidget(self.banner)
        column.addWidget(self.pages, 1)
        self.setCentralWidget(centre)

    def _settings_area(self) -> QScrollArea:
        content = QWidget()
        content.setLayout(self._panels)
        self._panels.setContentsMargins(8, 2, 8, 8)
        self._panels.addStretch()
        area = QScrollArea()
        area.setWidget(content)
        area.setWidgetResizable(True)
        area.setMinimumWidth(244)  # the widest panel, beside a scroll bar
        return area

"""How the views share the middle of the window."""

from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QSplitter

from ...model.model import Model
from ...model.qt import Signal
from ...views.controls import icon
from ...views.view import View


class ViewArea(QSplitter):
    """The scene and the map above, and the section below. A 2-D line has only its section.

    A grid of lines also has the scene.
    """

    added = Signal(object)  # a view

    def __init__(self, model: Model, scene: View, section: View, map_view: View) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self.all: list[View] = []
        self.top_row = QSplitter(Qt.Orientation.Horizontal)
        self.bottom_row = QSplitter(Qt.Orientation.Horizontal)
        self.maximised: View | None = None
        self._model = model
        self._section = section
        self._scene, self._map = scene, map_view
        self._unwanted: set[View] = set()
        self.setChildrenCollapsible(False)
        for row in (self.top_row, self.bottom_row):
            row.setChildrenCollapsible(False)
            self.addWidget(row)
        self.add_view(scene, self.top_row)
        self.add_view(map_view, self.top_row)
        self.add_view(section, self.bottom_row)
        self.reset()
        model.view.extent_changed.connect(partial(self.maximise, None))

    @property
    def active(self) -> View:
        """The view that keys act on: the one under the mouse, or else the section."""
        hovered = (view for view in self.all if view.isVisible() and view.underMouse())
        return next(hovered, self.maximised or self._section)

    @property
    def wanted(self) -> list[View]:
        """The views that the survey has, whether or not one of them is maximised."""
        snapshot = self._model.view.snapshot
        hidden = set(self._unwanted)
        if snapshot and snapshot.geometry.is_line:
            is_fence = snapshot.geometry.spans and snapshot.geometry.has_coordinates
            hidden.update([self._map] if is_fence else [self._map, self._scene])
        return [view for view in self.all if view not in hidden]

    def add_view(self, view: View, row: QSplitter) -> None:
        """Add a view at the right of `top_row` or `bottom_row`."""
        self.all.append(view)
        row.addWidget(view)
        view.maximise_asked.connect(partial(self.toggle_maximised, view))
        self.added.emit(view)

    def set_wanted(self, view: View, wanted: bool) -> None:
        """Show or hide a view that only some surveys need."""
        (self._unwanted.discard if wanted else self._unwanted.add)(view)
        self._arrange()

    def toggle_maximised(self, view: View) -> None:
        self.maximise(None if self.maximised else view)

    def maximise(self, view: View | None) -> None:
        self.maximised = view
        self._arrange()

    def reset(self) -> None:
        self.maximise(None)
        for splitter in (self, self.top_row, self.bottom_row):
            splitter.setSizes([5000] * splitter.count())  # Qt scales them to fit

    def share_top_row(self) -> None:
        """Give its views equal widths, as when one has just been shown."""
        self.top_row.setSizes([5000] * self.top_row.count())

    def _arrange(self) -> None:
        shown = [self.maximised] if self.maximised else self.wanted
        for view in self.all:
            view.setHidden(view not in shown)
            view.maximiser.setVisible(len(self.wanted) > 1)
            view.maximiser.setIcon(icon("arrow-collapse" if self.maximised else "arrow-expand"))
        for row in (self.top_row, self.bottom_row):
            row.setHidden(not any(row.indexOf(view) >= 0 for view in shown))

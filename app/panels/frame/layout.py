"""The sizes of the window, its docks and its views, from one run to the next."""

from collections.abc import Callable

from PyQt6.QtCore import QByteArray, QSettings, QSize, Qt
from PyQt6.QtWidgets import QDockWidget, QMainWindow, QSplitter

from ...model.qt import Owned, Signal
from .view_area import ViewArea

FIRST_SIZE = QSize(1560, 940)
DOCK_WIDTH = 200
DOCKS_VERSION = 1  # raise it with a new dock, which an older layout would put in the wrong place


class SavedLayout(Owned):
    """KeptHorizon in the preferences, under `layout/`."""

    was_reset = Signal()

    def __init__(self, window: QMainWindow, views: ViewArea, preferences: QSettings) -> None:
        super().__init__(window)
        self._window, self._views, self._preferences = window, views, preferences
        self._first_state = QByteArray()

    def restore(self, docks: list[QDockWidget]) -> None:
        """Go back to the layout of the last run. Call this after the features are added."""
        window = self._window
        screen = window.screen()
        window.resize(FIRST_SIZE.boundedTo(screen.availableSize() if screen else FIRST_SIZE))
        window.resizeDocks(docks, [DOCK_WIDTH] * len(docks), Qt.Orientation.Horizontal)
        self._first_state = window.saveState()
        for key, (_, restore) in self._remembered().items():
            if isinstance(state := self._preferences.value(f"layout/{key}"), QByteArray):
                restore(state)

    def reset(self) -> None:
        self._window.restoreState(self._first_state)
        self._views.reset()
        self.was_reset.emit()

    def save(self) -> None:
        self._views.maximise(None)
        for key, (save, _) in self._remembered().items():
            self._preferences.setValue(f"layout/{key}", save())
        self._preferences.sync()

    def _remembered(self) -> dict[str, tuple[Callable[[], QByteArray], Callable[..., bool]]]:
        window, views = self._window, self._views
        splitters: dict[str, QSplitter] = {
            "rows": views,
            "upper": views.top_row,
            "lower": views.bottom_row,
        }
        return {
            "geometry": (window.saveGeometry, window.restoreGeometry),
            "docks": (
                lambda: window.saveState(DOCKS_VERSION),
                lambda state: window.restoreState(state, DOCKS_VERSION),
            ),
            **{key: (each.saveState, each.restoreState) for key, each in splitters.items()},
        }

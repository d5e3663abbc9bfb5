"""Ways to open a survey: the dialog, recent files, a dropped file and the demo."""

from functools import partial
from pathlib import Path

from PyQt6.QtCore import QEvent, QObject
from PyQt6.QtGui import QDropEvent
from PyQt6.QtWidgets import QFileDialog, QMenu

from ....core.io.zarr.folder import survey_path
from ...model.qt import Owned
from ..demo import open_demo
from ..dialogs import SEISMIC_FILTERS, choose_file, remember_folder, start_folder
from ..frame.window import Window
from .welcome import Welcome

MOST_RECENT = 8


class Files(Owned):
    """Find it with `window.feature(Files)` to add to `filters`, or to `remember` a file."""

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.filters = list(SEISMIC_FILTERS)
        self._window = window
        demo = partial(open_demo, window)
        self._welcome = Welcome(self.choose, demo, self.open)
        self._recent_menu = QMenu("Open recent", window)
        window.pages.addWidget(self._welcome)
        window.add_command(
            "File",
            "Open…",
            self.choose,
            keys="Ctrl+O",
            icon_name="folder-open-outline",
            tip="Open a cube, a line or gathers",
            tool_bar="file",
        )
        window.add_command(
            "File",
            "Open a Zarr folder…",
            self.choose_store,
            tip="Open a survey that 'stratal convert' or xarray wrote",
        )
        window.menus["File"].addMenu(self._recent_menu)
        tip = "A generated survey on which to try everything"
        window.add_command("File", "Open the demo", demo, icon_name="play-circle-outline", tip=tip)
        window.menus["File"].addSeparator()
        window.setAcceptDrops(True)
        self.watch(window)
        window.document.extent_changed.connect(self._show_page)
        window.document.opened.connect(self._opened)
        self._show_page()
        self._list_recent()

    @property
    def recent(self) -> list[Path]:
        stored = self._window.preferences.value("recent")
        names = stored if isinstance(stored, list) else [stored]
        return [Path(name) for name in names if name and isinstance(name, str)]

    def choose(self) -> None:
        if path := choose_file(self._window, "Open", self.filters):
            self.open(path)

    def choose_store(self) -> None:
        start = str(start_folder(self._window))
        if name := QFileDialog.getExistingDirectory(self._window, "Open a Zarr folder", start):
            self.open(Path(name))

    def open(self, path: Path) -> None:
        if self._window.may_leave():
            self._window.loader.open(survey_path(path))

    def remember(self, path: Path) -> None:
        paths = dict.fromkeys([path.absolute(), *self.recent])
        self._window.preferences.setValue("recent", [str(p) for p in paths][:MOST_RECENT])
        self._list_recent()

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if not isinstance(event, QDropEvent) or (dropped := event.mimeData()) is None:
            return False
        if names := [url.toLocalFile() for url in dropped.urls() if url.isLocalFile()]:
            event.acceptProposedAction()
            if event.type() == QEvent.Type.Drop:
                self.open(Path(names[0]))
        return bool(names)

    def _opened(self) -> None:
        survey = self._window.document.survey
        if survey and survey.path:
            self.remember(survey.path)
            remember_folder(self._window, survey.path.parent)

    def _show_page(self) -> None:
        window = self._window
        window.pages.setCurrentWidget(window.views if window.document.on_show else self._welcome)

    def _list_recent(self) -> None:
        self._welcome.list_recent(self.recent)
        self._recent_menu.clear()
        self._recent_menu.setEnabled(bool(self.recent))
        for path in self.recent:
            self._recent_menu.addAction(str(path).replace("&", "&&"), partial(self.open, path))


def install_quit(window: Window) -> None:
    """End the File menu."""
    window.menus["File"].addSeparator()
    window.add_command("File", "Quit", window.close, keys="Ctrl+Q", tip="Close the window")

"""Ways to open a survey: the dialog, recent files, a dropped file and the demo."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QEvent, QObject
from PyQt6.QtGui import QDropEvent
from PyQt6.QtWidgets import QFileDialog, QMenu

from ....core.io.formats import seismic_patterns
from ....core.io.project.file import is_project
from ....core.io.zarr.folder import survey_path
from ...model.loading import Loader
from ...model.qt import Owned
from ..dialogs import SEISMIC_FILTERS, choose_files, remember_folder, start_folder
from ..frame.window import Window
from .welcome import Welcome

MOST_RECENT = 8


class Files(Owned):
    """Other features may add to the Open dialog's `filters`, and to the `drop_handlers`.

    The first handler that returns true has taken the dropped files. If none does, they are seismic.
    """

    def __init__(self, window: Window, loader: Loader, demo: Callable[[], None]) -> None:
        super().__init__(window)
        self.filters = list(SEISMIC_FILTERS)
        self.drop_handlers: list[Callable[[list[Path]], bool]] = []
        self._window, self._loader = window, loader
        self._welcome = Welcome(self.choose, demo, self.open)
        self._recent_menu = QMenu("Open recent", window)
        window.pages.addWidget(self._welcome)
        window.add_command(
            "File",
            "Open…",
            self.choose,
            keys="Ctrl+O",
            icon_name="folder-open-outline",
            tip="Open a cube, gathers, a line or a grid of lines",
            tool_bar="file",
        )
        window.add_command(
            "File",
            "Open a Zarr folder…",
            self.choose_store,
            tip="Open a survey that 'stratal convert' or xarray wrote",
        )
        self.recent_entry = window.menus["File"].addMenu(self._recent_menu)
        tip = "A generated survey on which to try everything"
        window.add_command("File", "Open the demo", demo, icon_name="play-circle-outline", tip=tip)
        window.menus["File"].addSeparator()
        window.setAcceptDrops(True)
        self.watch(window)
        window.model.view.extent_changed.connect(self._show_page)
        window.model.opened.connect(self._opened)
        self._show_page()
        self._list_recent()

    @property
    def recent(self) -> list[Path]:
        stored = self._window.preferences.value("recent")
        names = stored if isinstance(stored, list) else [stored]
        return [Path(name) for name in names if name and isinstance(name, str)]

    def choose(self) -> None:
        if paths := choose_files(self._window, "Open", self.filters):
            self.open_all(paths)

    def choose_store(self) -> None:
        start = str(start_folder(self._window))
        if name := QFileDialog.getExistingDirectory(self._window, "Open a Zarr folder", start):
            self.open(Path(name))

    def open(self, path: Path) -> None:
        if self._window.may_leave():
            self._loader.open(survey_path(path))

    def open_all(self, paths: list[Path]) -> None:
        """Several files are a grid of 2-D lines, unless one is a project."""
        if project := next(filter(is_project, paths), paths[0] if len(paths) == 1 else None):
            self.open(project)
        elif self._window.may_leave():
            self._loader.open_lines([survey_path(path) for path in paths])

    def remember(self, path: Path) -> None:
        paths = dict.fromkeys([path.absolute(), *self.recent])
        self._window.preferences.setValue("recent", [str(p) for p in paths][:MOST_RECENT])
        self._list_recent()

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if not isinstance(event, QDropEvent) or (dropped := event.mimeData()) is None:
            return False
        if paths := [Path(url.toLocalFile()) for url in dropped.urls() if url.isLocalFile()]:
            event.acceptProposedAction()
            is_drop = event.type() == QEvent.Type.Drop
            if is_drop and (
                _are_lines(paths) or not any(take(paths) for take in self.drop_handlers)
            ):
                self.open_all(paths)
        return bool(paths)

    def _opened(self) -> None:
        survey = self._window.model.survey
        if survey and survey.paths:
            if not survey.geometry.spans:
                self.remember(survey.paths[0])
            remember_folder(self._window, survey.paths[0].parent)

    def _show_page(self) -> None:
        window = self._window
        window.pages.setCurrentWidget(window.views if window.model.view.on_show else self._welcome)

    def _list_recent(self) -> None:
        self._welcome.list_recent(self.recent)
        self._recent_menu.clear()
        self._recent_menu.setEnabled(bool(self.recent))
        for path in self.recent:
            self._recent_menu.addAction(str(path).replace("&", "&&"), partial(self.open, path))


def _are_lines(paths: list[Path]) -> bool:
    """Whether several are named as seismic is. Text beside them is then taken for navigation."""
    patterns = seismic_patterns().split()
    return sum(any(map(path.match, patterns)) for path in paths) > 1


def install_quit(window: Window) -> None:
    """End the File menu."""
    window.menus["File"].addSeparator()
    window.add_command("File", "Quit", window.close, keys="Ctrl+Q", tip="Close the window")

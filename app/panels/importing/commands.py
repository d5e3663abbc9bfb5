"""When the import dialog appears: for a file in doubt, and on request."""

from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction

from ....core.io.import_settings import AUTOMATIC, ImportSettings
from ....core.io.survey_file import SurveyFile
from ...model.datasets import FileDataset
from ...model.loading import LOAD, Loader, Then
from ...model.qt import Owned
from ..dialogs import SEISMIC_FILTERS, choose_file
from ..frame.window import Window
from .dialog import ImportDialog


class Importing(Owned):
    """`dialog` is the one that is open, if any. The commands go `before` that entry of the menu."""

    def __init__(self, window: Window, loader: Loader, *, before: QAction | None) -> None:
        super().__init__(window)
        self.dialog: ImportDialog | None = None
        self._window, self._loader = window, loader
        model, menu = window.model, window.menus["File"]
        for action in (
            window.add_command(
                "File",
                "Open with overrides…",
                self._choose,
                keys="Ctrl+Shift+O",
                tip="See a file's headers, and set its bytes, unit and crop before it is read",
            ),
            window.add_command(
                "File",
                "Import again…",
                self._again,
                tip="See the open survey's headers, or read it with other bytes, unit or crop",
                enabled=lambda: isinstance(model.survey, FileDataset),
            ),
        ):
            menu.insertAction(before, action)
        loader.ask = self.ask

    def ask(
        self,
        path: Path,
        settings: ImportSettings,
        known: SurveyFile | None = None,
        then: Then = None,
        *,
        guarded: bool = False,
    ) -> None:
        """Show the dialog. If `guarded`, the open survey's work is offered for saving on Open."""
        window = self._window
        if self.dialog:
            self.dialog.reject()
        window.model.jobs.cancel(LOAD)
        dialog = self.dialog = ImportDialog(window, window.model.jobs, path, settings, known)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

        def finished(accepted: int) -> None:
            self.dialog, file = None, dialog.found.file
            if accepted and file and (not guarded or window.may_leave()):
                self._loader.read(path, file, then)

        dialog.finished.connect(finished)
        dialog.open()

    def _choose(self) -> None:
        if path := choose_file(self._window, "Open with overrides", SEISMIC_FILTERS):
            self.ask(path, AUTOMATIC, guarded=True)

    def _again(self) -> None:
        if isinstance(main := self._window.model.project.main, FileDataset):
            self.ask(main.file.path, main.file.settings, guarded=True)

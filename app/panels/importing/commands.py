"""When the import dialog appears: for a file in doubt, and on request."""

from pathlib import Path

from PyQt6.QtCore import Qt

from ....core.io.import_settings import AUTOMATIC, ImportSettings
from ....core.io.survey_file import SurveyFile
from ...model.loading import LOAD, Then
from ...model.qt import Owned
from ..dialogs import SEISMIC_FILTERS, choose_file
from ..frame.window import Window
from .dialog import ImportDialog


class Importing(Owned):
    """`dialog` is the one that is open, if any."""

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.dialog: ImportDialog | None = None
        self._window = window
        document, menu = window.document, window.menus["File"]
        recent = next(action for action in menu.actions() if action.menu())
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
                enabled=lambda: document.survey is not None and document.survey.file is not None,
            ),
        ):
            menu.insertAction(recent, action)
        window.loader.ask = self.ask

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
        window.document.jobs.cancel(LOAD)
        dialog = self.dialog = ImportDialog(window, window.document.jobs, path, settings, known)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

        def finished(accepted: int) -> None:
            self.dialog, file = None, dialog.found.file
            if accepted and file and (not guarded or window.may_leave()):
                window.loader.read(path, file, then)

        dialog.finished.connect(finished)
        dialog.open()

    def _choose(self) -> None:
        if path := choose_file(self._window, "Open with overrides", SEISMIC_FILTERS):
            self.ask(path, AUTOMATIC, guarded=True)

    def _again(self) -> None:
        survey = self._window.document.survey
        if survey and (file := survey.entire.file):
            self.ask(file.path, file.settings, guarded=True)

"""Save, Save as, opening a project, and the questions that keep work from being lost."""

from datetime import datetime
from pathlib import Path

import platformdirs

from ....core.io.project.file import SUFFIX, is_project
from ....core.io.project.source import SurveySource
from ....core.survey import StratalError
from ...model.loading import Loader
from ...model.project.autosave import Autosave
from ...model.project.storage import ProjectStorage
from ...model.qt import Owned
from ...views.controls import plain_title
from ..dialogs import SEISMIC_FILTERS, Button, ask, choose_file, choose_output, may_write
from ..frame.window import Window
from .opening import Files

FILTER = f"Stratal projects (*{SUFFIX})"
AUTOSAVE_FOLDER = "autosave_folder"  # a preference, for a home folder that is short of space


class ProjectCommands(Owned):
    """It also keeps the window's title, and the `autosave`."""

    def __init__(
        self, window: Window, storage: ProjectStorage, loader: Loader, files: Files
    ) -> None:
        super().__init__(window)
        self._window = window
        model = window.model
        self._files = files
        files.filters[0] = files.filters[0].replace(" (", f" and projects (*{SUFFIX} ")
        files.filters.insert(1, FILTER)
        self.storage = storage
        storage.find_survey = self._find_survey
        folder = window.preferences.value(AUTOSAVE_FOLDER)
        folder = folder or platformdirs.user_data_path("stratal") / "autosave"
        self.autosave = Autosave(model, storage, Path(folder))
        self._add_commands()
        loader.path_handlers.append(self._open)
        window.leave_guards.append(self._may_leave)
        window.closing.connect(self.autosave.stop)
        storage.changed.connect(self._show_project)
        model.view.extent_changed.connect(self._show_title)
        model.project.history.cleanChanged.connect(self._show_title)
        self._show_title()

    def offer_recovery(self) -> bool:
        """Offer back the work of windows that crashed; true if some is being opened."""
        while copy := self.autosave.orphan():
            when = datetime.fromtimestamp(copy.path.stat().st_mtime)
            answer = ask(
                self._window,
                f"Stratal ended with unsaved work on {copy.name}, from {when:%d %B at %H:%M}. "
                f"Recover it?",
                {Button.Open: "Recover", Button.Discard: "Discard", Button.Cancel: "Not now"},
            )
            if answer == Button.Open:
                self.autosave.recover(copy)
                return True
            if answer != Button.Discard:
                copy.lock.unlock()
                break
            copy.discard()
        return False

    def _add_commands(self) -> None:
        window, storage = self._window, self.storage
        window.add_command(
            "File",
            "Save",
            lambda: self._save(storage.path),
            keys="Ctrl+S",
            icon_name="content-save-outline",
            tip="Save your work as a project, which refers to the seismic file",
            tool_bar="file",
            enabled=lambda: storage.can_save,
        )
        window.add_command(
            "File",
            "Save as…",
            lambda: self._save(None),
            keys="Ctrl+Shift+S",
            tip="Save your work as a project of another name",
            enabled=lambda: storage.can_save,
        )
        window.menus["File"].addSeparator()

    def _save(self, path: Path | None) -> None:
        if path := path or self._choose_name():
            self.storage.save(path)

    def _choose_name(self) -> Path | None:
        window, survey = self._window, self._window.model.survey
        source = survey.paths[0] if survey and survey.paths else Path.home() / "demo"
        source = source.with_name("lines") if survey and survey.geometry.spans else source
        start = self.storage.path or source.with_suffix(SUFFIX)
        path, _ = choose_output(window, "Save the project", start.absolute(), [FILTER])
        if path is None or is_project(path):
            return path
        path = path.with_name(path.name + SUFFIX)
        return path if may_write(window, [path]) else None

    def _open(self, path: Path) -> bool:
        if is_project(path):
            self.storage.open(path)
        return is_project(path)

    def _find_survey(self, source: SurveySource) -> Path | None:
        question = f"The project's survey is no longer at {source.path}. Can you find it?"
        answers = {Button.Open: f"Find {source.name}…", Button.Cancel: "Cancel"}
        if ask(self._window, question, answers) != Button.Open:
            return None
        return choose_file(self._window, f"Find {source.name}", SEISMIC_FILTERS)

    def _may_leave(self) -> bool:
        if not self.storage.unsaved:
            return True
        answers = {Button.Save: "Save", Button.Discard: "Discard", Button.Cancel: "Cancel"}
        named = self.storage.path or self._window.model.survey
        question = f"Save your work on {named.name if named else 'this survey'} first?"
        answer = ask(self._window, question, answers)
        if answer == Button.Save and (path := self.storage.path or self._choose_name()):
            try:
                self.storage.save_now(path)
            except StratalError as error:
                self._window.banner.show_error(str(error))
        return answer == Button.Discard or not self.storage.unsaved

    def _show_project(self) -> None:
        if path := self.storage.path:
            self._files.remember(path)
        self._show_title()

    def _show_title(self) -> None:
        window, model = self._window, self._window.model
        named = model.view.preview or self.storage.path or model.survey
        window.setWindowTitle(f"{plain_title(named.name)}[*] - Stratal" if named else "[*]Stratal")
        window.setWindowModified(self.storage.unsaved)

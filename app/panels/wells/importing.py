"""Importing wells from chosen or dropped files."""

from functools import partial
from itertools import islice
from pathlib import Path

from ....core.io.wells.read import is_well_file
from ....core.survey.wording import counted
from ...model.jobs import Scope
from ...model.qt import Owned
from ...model.wells.importing import WellImport, read_into
from ..dialogs import ALL_FILES, choose_files
from ..frame.window import Window
from .import_dialog import READ, ImportWellsDialog

_LOOKED_AT = 60  # of the dropped files, on the main thread


class WellImporter(Owned):
    """The files are only ever read. `dialog` is open while an import waits to be confirmed."""

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.dialog: ImportWellsDialog | None = None
        self._window = window
        window.model.opened.connect(self._give_up)

    def choose(self) -> None:
        if paths := choose_files(self._window, "Import wells", [ALL_FILES, "Logs (*.las)"]):
            self.open(paths)

    def take_dropped(self, paths: list[Path]) -> bool:
        """Import files or folders in which a file is surely a well's; else false."""
        model = self._window.model
        trusting = bool(model.project.wells.value.wells)
        files = (file for path in paths for file in (path.rglob("*") if path.is_dir() else [path]))
        if not any(is_well_file(file, trusting=trusting) for file in islice(files, _LOOKED_AT)):
            return False
        if model.survey:
            self.open(paths)
        else:
            self._window.banner.show_error("Open the seismic first, and then drop its wells on it.")
        return True

    def open(self, paths: list[Path]) -> None:
        self._give_up()
        model = self._window.model
        if model.survey:
            work = partial(read_into, model.project.wells.value, paths, model.survey.whole.geometry)
            done = partial(self._confirm, paths)
            model.jobs.start(
                READ, "Reading wells", lambda job: work(job.progress), done, scope=Scope.SURVEY
            )

    def _confirm(self, paths: list[Path], found: WellImport) -> None:
        self.dialog = dialog = ImportWellsDialog(self._window, paths, found)
        dialog.finished.connect(partial(self._finished, dialog))
        dialog.open()

    def _finished(self, dialog: ImportWellsDialog, is_accepted: int) -> None:
        self.dialog = None
        self._window.model.jobs.cancel(READ)
        if is_accepted:
            text = f"Import {counted(len(dialog.found.wells), 'well')}"
            self._window.model.project.wells.edit(text, dialog.found.after)
        dialog.deleteLater()

    def _give_up(self) -> None:
        if self.dialog:
            self.dialog.reject()

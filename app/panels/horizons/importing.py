"""Importing horizons from chosen or dropped files."""

from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
from PyQt6.QtCore import QEvent, QObject
from PyQt6.QtGui import QDropEvent

from ....core.horizons.horizon import Horizon
from ....core.io.horizons import HorizonFormat
from ....core.io.text.other_formats import IRAP_BINARY
from ....core.survey import Geometry
from ...model.jobs import Scope
from ...model.kept.exchange import Reading, read_file
from ...model.kept.horizons import Kept, KeptHorizons
from ...model.qt import Owned
from ...model.sections import Plane
from ..dialogs import ALL_FILES, choose_files, remember_folder
from ..frame.window import Window
from .preview import PreviewDialog

READ = "read horizon"
SUFFIXES = (*(format.suffix for format in HorizonFormat), ".xyz", ".zmp", ".asc", ".hor", ".tsv")


def _is_horizon(path: Path) -> bool:
    """Seismic files are called .dat too. No encoding of text has four zero bytes in a row."""
    with suppress(OSError), path.open("rb") as file:
        head = file.read(4000)
        return bytes(4) not in head or head.startswith(IRAP_BINARY)
    return False


class Importer(Owned):
    """Takes chosen or dropped files in turn. The files are only ever read."""

    def __init__(self, window: Window, kept: KeptHorizons) -> None:
        super().__init__(window)
        self.dialog: PreviewDialog | None = None
        self._window = window
        self._kept = kept
        self._waiting: list[Path] = []
        self.watch(window)
        window.document.opened.connect(self._give_up)

    def choose(self) -> None:
        kinds = ALL_FILES, f"Horizons (*{' *'.join(SUFFIXES)})"
        self.open(choose_files(self._window, "Import horizons", kinds))

    def open(self, paths: list[Path]) -> None:
        self._waiting += paths
        document = self._window.document
        if (
            self._waiting
            and document.survey
            and not (self.dialog or document.jobs.is_running(READ))
        ):
            path, geometry = self._waiting.pop(0), document.survey.entire.geometry
            document.jobs.start(
                READ,
                f"Reading {path.name}",
                lambda _: read_file(path, geometry),
                partial(self._preview, geometry),
                abandoned=self._waiting.clear,
                scope=Scope.SURVEY,
            )

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if not isinstance(event, QDropEvent) or event.type() != QEvent.Type.Drop:
            return False
        dropped = event.mimeData()
        paths = [Path(url.toLocalFile()) for url in dropped.urls()] if dropped else []
        paths = [path for path in paths if path.suffix.lower() in SUFFIXES and _is_horizon(path)]
        if not (paths and self._window.document.survey):
            return False
        event.acceptProposedAction()
        self.open(paths)
        return True

    def _preview(self, geometry: Geometry, reading: Reading) -> None:
        self.dialog = PreviewDialog(self._window, geometry, reading)
        self.dialog.finished.connect(self._finished)
        self.dialog.open()

    def _finished(self, accepted: int) -> None:
        dialog, self.dialog = self.dialog, None
        if dialog and accepted and (imported := dialog.reading.imported):
            path = dialog.reading.file.path.absolute()
            remember_folder(self._window, path.parent)
            self._kept.add(f"Import {path.name}", [Kept(h, file=path) for h in imported.horizons])
            self._go_to_picks(imported.horizons[0])
        self.open([])

    def _go_to_picks(self, horizon: Horizon) -> None:
        """Bring the section to the line with most picks, unless it is well picked itself."""
        document, geometry = self._window.document, horizon.geometry
        path, picked = document.section, np.isfinite(horizon.z)
        counts = picked.sum(axis=1), picked.sum(axis=0)
        plane = Plane(int(counts[1].max() > 4 * counts[0].max()))
        if document.survey and document.survey.whole:
            return  # the section's traces are not those of the whole grid
        if path and 4 * picked[path.i, path.x].sum() < counts[plane].max():
            axis = (geometry.inlines, geometry.crosslines)[plane]
            document.move_slice(plane, float(axis.value(counts[plane].argmax())))
            document.set_direction(plane)

    def _give_up(self) -> None:
        self._waiting.clear()
        if self.dialog:
            self.dialog.reject()

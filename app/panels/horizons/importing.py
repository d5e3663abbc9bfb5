"""Importing horizons from chosen or dropped files."""

from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

from ....core.horizons.horizon import Horizon
from ....core.io.horizons import HorizonFormat
from ....core.io.text.other_formats import IRAP_BINARY
from ....core.survey import Geometry
from ...model.datasets import RegionDataset
from ...model.jobs import Scope
from ...model.kept.exchange import Reading, read_file
from ...model.kept.horizon import KeptHorizon
from ...model.kept.horizons import KeptHorizons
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
        window.model.opened.connect(self._give_up)

    def choose(self) -> None:
        kinds = ALL_FILES, f"Horizons (*{' *'.join(SUFFIXES)})"
        self.open(choose_files(self._window, "Import horizons", kinds))

    def open(self, paths: list[Path]) -> None:
        self._waiting += paths
        model = self._window.model
        if self._waiting and model.survey and not (self.dialog or model.jobs.is_running(READ)):
            path, geometry = self._waiting.pop(0), model.survey.whole.geometry
            model.jobs.start(
                READ,
                f"Reading {path.name}",
                lambda _: read_file(path, geometry),
                partial(self._preview, geometry),
                abandoned=self._waiting.clear,
                scope=Scope.SURVEY,
            )

    def take_dropped(self, paths: list[Path]) -> bool:
        """Import those that are horizon files; false if there are none."""
        paths = [path for path in paths if path.suffix.lower() in SUFFIXES and _is_horizon(path)]
        if not (paths and self._window.model.survey):
            return False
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
            self._kept.add(
                f"Import {path.name}", [KeptHorizon(h, file=path) for h in imported.horizons]
            )
            self._go_to_picks(imported.horizons[0])
        self.open([])

    def _go_to_picks(self, horizon: Horizon) -> None:
        """Bring the section to the line with most picks, unless it is well picked itself."""
        model, geometry = self._window.model, horizon.geometry
        path, picked = model.view.section, np.isfinite(horizon.z)
        counts = picked.sum(axis=1), picked.sum(axis=0)
        plane = Plane(int(counts[1].max() > 4 * counts[0].max()))
        if isinstance(model.survey, RegionDataset):
            return  # the section's traces are not those of the whole grid
        if path and 4 * picked[path.i, path.x].sum() < counts[plane].max():
            axis = (geometry.inlines, geometry.crosslines)[plane]
            model.view.move_slice(plane, float(axis.value(counts[plane].argmax())))
            model.view.set_direction(plane)

    def _give_up(self) -> None:
        self._waiting.clear()
        if self.dialog:
            self.dialog.reject()

"""What the map can show. The slice through the shared position is always on offer."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from PyQt6.QtWidgets import QWidget

from ...core.framework.cutoffs import FaultPolygon
from ...core.survey import Floats
from ...core.survey.volume import is_loaded
from ..model.model import Model
from ..model.pictures.colours import ColourScale, Pixels
from ..model.pictures.contours import ContourDrawing
from ..model.pictures.sheets import Drape
from ..model.pictures.snapshot import Snapshot
from ..model.qt import Owned, Signal
from ..model.sections import Plane
from .controls import AxisSlider


@dataclass(frozen=True, eq=False)
class MapContent:
    """A picture (inline, crossline), its colour bar, and the time or depth at a trace (i, x).

    `drape` puts it on a horizon in 3-D. `caption` says what it is, in a saved picture.
    `values` gives the numbers that the picture shows, for export.
    """

    pixels: Pixels
    scale: ColourScale | None
    z_at: Callable[[int, int], float] = lambda i, x: np.nan
    drape: Drape | None = None
    contours: ContourDrawing | None = None
    caption: str = ""
    values: Callable[[], Floats] | None = None
    polygons: tuple[FaultPolygon, ...] = ()


class MapSource(Owned):
    """An entry of the map's menu.

    The map asks for new content whenever the snapshot changes, and when the source says `changed`.
    """

    changed = Signal()
    tip = ""

    def __init__(self, name: str, controls: QWidget | None = None) -> None:
        super().__init__()
        self.name = name
        self.controls = controls
        self.fallback: MapSource | None = None

    @property
    def label(self) -> str:
        """The text in the menu."""
        return self.name

    def is_available(self, snapshot: Snapshot) -> bool:
        """Whether there is anything to show; if not, the map goes to `fallback` or the slice."""
        return True

    def chosen(self) -> None:
        """The map is about to show this source."""

    def prepare(self, snapshot: Snapshot) -> Callable[[], MapContent]:
        """Gather the inputs, and return the computation for a worker to run."""
        raise NotImplementedError

    def step(self, steps: int) -> None:
        """X or Z was pressed over the map."""


def _level_content(snapshot: Snapshot, level: float) -> MapContent:
    def z_at(i: int, x: int) -> float:
        sample = snapshot.domain.samples(np.array([i]), np.array([x]), level)[0, 0]
        return float(snapshot.geometry.z.value(sample))

    domain = snapshot.domain
    caption = f"{domain.slice_name} at {level:.6g} {domain.axis.unit}"
    values = (
        partial(domain.level, snapshot.shown.volume, level) if is_loaded(snapshot.volume) else None
    )
    pixels = snapshot.level_pixels(level)
    return MapContent(pixels, snapshot.colour_bar, z_at, caption=caption, values=values)


class LevelSlice(MapSource):
    """The time or depth slice, which is a stratal slice in the flattened domain."""

    def __init__(self, model: Model) -> None:
        self.slider = AxisSlider("The level of the slice; X and Z step it from over the map")
        super().__init__("Time slice", self.slider)
        self._model = model
        self._level = model.view.position.z
        self.slider.moved.connect(partial(model.view.move_slice, Plane.LEVEL))
        model.view.position_changed.connect(self._follow)
        model.view.snapshot_changed.connect(self._follow)

    def prepare(self, snapshot: Snapshot) -> Callable[[], MapContent]:
        return partial(_level_content, snapshot, self._model.view.position.z)

    def step(self, steps: int) -> None:
        self._model.view.step(Plane.LEVEL, steps)

    def _follow(self) -> None:
        snapshot, level = self._model.view.snapshot, self._model.view.position.z
        if snapshot:
            self.name = snapshot.domain.slice_name
            self.slider.show_value(snapshot.domain.axis, level)
        if level != self._level:
            self._level = level
            self.changed.emit()

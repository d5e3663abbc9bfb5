"""The map view: crosslines across and inlines up or down, true to scale and never mirrored."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QImage
from PyQt6.QtWidgets import QComboBox

from ...core.survey import Point
from ...resources import theme
from ..model.gestures import Gesture
from ..model.grid import line_spacing
from ..model.model import Model
from ..model.pictures.contours import ContourDrawing
from ..model.pictures.snapshot import Snapshot
from ..model.qt import Signal
from ..model.sections import Plane
from .controls import enable_entry
from .map_source import LevelSlice, MapContent, MapSource
from .plot_items import Labels, line_pen, to_image
from .plot_view import PlotView


class _MapDrawing(NamedTuple):
    snapshot: Snapshot
    content: MapContent
    image: QImage


def _prepare(snapshot: Snapshot, compute: Callable[[], MapContent]) -> _MapDrawing:
    content = compute()
    return _MapDrawing(snapshot, content, to_image(content.pixels))


class MapView(PlotView):
    """Shows the `content` of one of its sources."""

    source_changed = Signal()

    def __init__(self, model: Model) -> None:
        super().__init__(model, "Map")
        self.content: MapContent | None = None
        self.slice = LevelSlice(model)
        self.source: MapSource = self.slice
        self.sources: list[MapSource] = []
        self.menu = QComboBox()
        self.menu.setToolTip("What the map shows")
        self.menu.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.menu.setMaxVisibleItems(20)
        self._fitted = True
        self._contours = pg.PlotCurveItem(pen=line_pen(self, (0, 0, 0, 170)), antialias=True)
        self.plot.addItem(self._contours, ignoreBounds=True)
        self._contour_labels = Labels(self.plot, (0.5, 0.5))
        self.header.addWidget(self.menu)
        self.header.addStretch()
        self.add_source(self.slice)
        self.menu.activated.connect(lambda index: self.show_source(self.sources[index]))
        self.box.sigRangeChangedManually.connect(self._zoomed)
        self.box.sigResized.connect(self._resized)
        model.view.extent_changed.connect(self.forget)
        model.view.snapshot_changed.connect(self._refresh)

    def add_source(self, source: MapSource) -> None:
        self.sources.append(source)
        self.menu.addItem(source.name)
        self.menu.setItemData(len(self.sources) - 1, source.tip, Qt.ItemDataRole.ToolTipRole)
        if source.controls:
            self.header.insertWidget(1, source.controls, 1)
        source.changed.connect(partial(self._source_changed, source))
        self._show_controls()

    def show_source(self, source: MapSource) -> None:
        self.source = source
        source.chosen()
        self._refresh()
        self.source_changed.emit()

    @property
    def caption(self) -> str:
        return (self.content.caption if self.content else "") or self.source.name

    def step(self, steps: int) -> None:
        self.source.step(steps)

    def fit(self) -> None:
        self._fitted = True
        super().fit()

    def place_of(self, point: Point) -> tuple[float, float] | None:
        return point.crossline, point.inline

    def gesture_on(self, across: float, down: float, pixel: tuple[float, float]) -> Gesture | None:
        if self.snapshot is None or self.content is None:
            return None
        z = self.content.z_at(*self.snapshot.geometry.trace_at(down, across))
        return Gesture(Point(down, across, z), Plane.LEVEL, None, Point(pixel[1], pixel[0], 0))

    def go_to(self, gesture: Gesture) -> None:
        self.model.view.move_to(gesture.point._replace(z=np.nan))

    def show_guides(self) -> None:
        self.guides[0].show(Plane.CROSSLINE)
        self.guides[1].show(Plane.INLINE)

    def zoom_to(self, across: Sequence[float], down: Sequence[float]) -> None:
        self._fitted = False
        super().zoom_to(across, down)

    def _is_zoomed(self) -> bool:
        return not self._fitted

    def _zoomed(self) -> None:
        self._fitted = False

    def _resized(self) -> None:
        if self._fitted:
            self.fit()

    def _source_changed(self, source: MapSource) -> None:
        if source is self.source:
            self._refresh()
        else:
            self._show_entry(source)

    def _refresh(self) -> None:
        snapshot = self.model.view.snapshot
        if snapshot is None:
            return
        if not self.source.is_available(snapshot):
            other = self.source.fallback
            self.source = other if other and other.is_available(snapshot) else self.slice
            self.source_changed.emit()
        self._show_controls()
        work = partial(_prepare, snapshot, self.source.prepare(snapshot))
        self.model.jobs.refresh("map", work, self._draw)

    def _show_controls(self) -> None:
        self.menu.setCurrentIndex(self.sources.index(self.source))
        for source in self.sources:
            self._show_entry(source)
            if source.controls:
                source.controls.setVisible(source is self.source)

    def _show_entry(self, source: MapSource) -> None:
        snapshot, index = self.model.view.snapshot, self.sources.index(source)
        self.menu.setItemText(index, source.label)
        enable_entry(self.menu, index, snapshot is not None and source.is_available(snapshot))

    def _draw(self, drawing: _MapDrawing) -> None:
        snapshot, content, image = drawing
        if not self.is_current(snapshot):
            return
        geometry = snapshot.geometry
        if self.snapshot is None:
            per_inline, per_crossline = line_spacing(geometry)
            self.box.invertY(per_inline < 0)
            self.box.setAspectLocked(True, per_crossline / abs(per_inline))
            self._resized()
        self.snapshot, self.content = snapshot, content
        self.colour_bar.show(content.scale)
        self._draw_contours(content.contours)
        self.show_image(image, (geometry.crosslines, geometry.inlines), ("Crossline", "Inline"))

    def _draw_contours(self, contours: ContourDrawing | None) -> None:
        self._contours.setVisible(contours is not None)
        if contours:
            self._contours.setData(contours.crossline, contours.inline, connect="finite")
        labels = contours.labels if contours else []
        self._contour_labels.show([(theme.TEXT, *label) for label in labels])

"""A flat view with axes and a colour bar: the base of the section and the map."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QEvent, QObject, QPointF, Qt
from PyQt6.QtGui import QImage, QMouseEvent
from PyQt6.QtWidgets import QApplication

from ...core.survey import Axis, Point
from ...resources import theme
from ..model.gestures import Gesture
from ..model.model import Model
from ..model.sections import Plane
from .plot_items import ColourBar, LineAxis, Picture, label_axis, line_pen, span, style_axis
from .view import View

GUIDES = "guides"


class Zoom(NamedTuple):
    """The labels of a view's axes, and the range of each that is on show."""

    labels: tuple[str, str]
    across: tuple[float, ...]
    down: tuple[float, ...]


class Guide:
    """The line where another slice cuts this one. Dragging it moves that slice."""

    def __init__(self, view: "PlotView", angle: int) -> None:
        self._view, self._model = view, view.model
        self._plane: Plane | None = None
        self.line = pg.InfiniteLine(angle=angle)
        self.line.setZValue(5)
        self.line.hide()
        self.line.sigDragged.connect(self._dragged)
        view.plot.addItem(self.line, ignoreBounds=True)

    def show(self, plane: Plane | None) -> None:
        model = self._model
        self.line.setVisible(plane is not None and model.view.layers.is_visible(GUIDES))
        self.line.setMovable(model.view.tool is None)
        if plane is not None:
            self.line.setValue(model.view.position[plane])
            if plane is not self._plane:
                self.line.setPen(line_pen(self._view, theme.PLANES[plane], dashed=True))
                self.line.setHoverPen(line_pen(self._view, theme.PLANES[plane], 3))
        self._plane = plane

    def _dragged(self) -> None:
        if self._plane is not None:
            self._model.view.move_slice(self._plane, self.line.value())


class PlotView(View):
    """Drag pans, the wheel zooms, and a click brings the other slices to the point.

    Overlays add pyqtgraph items to `plot`, in the units of its axes.
    """

    def __init__(self, model: Model, name: str) -> None:
        self._rulers = {side: LineAxis(side) for side in ("bottom", "left")}
        self._widget = pg.PlotWidget(
            background=theme.CANVAS, enableMenu=False, axisItems=self._rulers
        )
        super().__init__(model, name, self._widget)
        self.plot = self._widget.getPlotItem()
        self.box = self.plot.getViewBox()
        self.axes: tuple[Axis, Axis] | None = None
        self.colour_bar = ColourBar(self.plot)
        self.guides = Guide(self, 90), Guide(self, 0)
        self._picture = Picture()
        self._marker = pg.ScatterPlotItem(symbol="+", size=15, pen="k", brush=theme.CURSOR)
        self._labels: tuple[str, str] | None = None
        self._wanted: Zoom | None = None
        self._pressed: QPointF | None = None
        self._set_up_plot()
        model.view.cursor_changed.connect(self._show_cursor)
        for signal in (
            model.view.position_changed,
            model.view.tool_changed,
            model.view.layers.toggled,
        ):
            signal.connect(self.show_guides)

    def place_of(self, point: Point) -> tuple[float, float] | None:
        """Where a point in time or depth is drawn, in the units of the axes."""
        raise NotImplementedError

    def gesture_on(self, across: float, down: float, pixel: tuple[float, float]) -> Gesture | None:
        """What lies at a place on the axes, where a pixel has the given size."""
        raise NotImplementedError

    def show_guides(self) -> None:
        raise NotImplementedError

    def show_image(self, image: QImage, axes: tuple[Axis, Axis], labels: tuple[str, str]) -> None:
        """Draw the picture of `snapshot`. The zoom is kept while the axes mean the same."""
        self._picture.show_image(image, *axes, smooth=self.model.view.display.smooth)
        for ruler, axis, label in zip(self._rulers.values(), axes, labels, strict=True):
            ruler.whole = not axis.unit and axis.first % 1 == axis.step % 1 == 0
            label_axis(ruler, label)
        if axes != self.axes:
            # The range of RGT grows and shrinks a little as the horizons are edited.
            alike = self.axes and (axes[0], labels) == (self.axes[0], self._labels)
            zoomed = alike and self._is_zoomed()
            self.axes = axes
            self.limit()
            if not zoomed:
                self.fit()
        self._labels = labels
        if self._wanted and self._wanted.labels == labels:
            self.zoom_to(*self._wanted[1:])
            self._wanted = None
        self.show_guides()
        self.draw_annotations()
        self.drawn.emit()

    def forget(self) -> None:
        """Drop the picture of a survey that is no longer on show."""
        if self.snapshot and not self.is_current(self.snapshot):
            self.snapshot = self._labels = self._wanted = None
            self.draw_annotations()

    @property
    def zoom(self) -> Zoom | None:
        """What is on show; None if that is the whole survey."""
        if not (self._labels and self._is_zoomed()):
            return None
        across, down = (tuple(map(float, ends)) for ends in self.box.viewRange())
        return Zoom(self._labels, across, down)

    def restore_zoom(self, zoom: Zoom | None) -> None:
        """Zoom once a picture with the same axes is drawn."""
        self._wanted = zoom

    def zoom_to(self, across: Sequence[float], down: Sequence[float]) -> None:
        self.box.setRange(xRange=across, yRange=down, padding=0)

    def limit(self) -> None:
        """Set how far the view can be panned; `axes` have changed."""

    def fit(self) -> None:
        if self.axes:
            self.box.setRange(xRange=span(self.axes[0]), yRange=span(self.axes[1]), padding=0)

    def position_of(self, across: float, down: float) -> QPointF:
        """The position on the canvas of a place on the axes."""
        in_scene = self.box.mapViewToScene(QPointF(across, down))
        return QPointF(self._widget.viewportTransform().map(in_scene))

    def gesture_at(self, position: QPointF, held: Gesture | None = None) -> Gesture | None:
        if self.axes is None or self.snapshot is None:
            return None
        in_scene = self._widget.viewportTransform().inverted()[0].map(position)
        at = self.box.mapSceneToView(in_scene)
        place = at.x(), at.y()
        inside = all(axis.covers(value) for axis, value in zip(self.axes, place, strict=True))
        if not held and not (inside and self.box.sceneBoundingRect().contains(in_scene)):
            return None
        across, down = (
            float(np.clip(value, axis.first, axis.last))
            for axis, value in zip(self.axes, place, strict=True)
        )
        return self.gesture_on(across, down, self.box.viewPixelSize())

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if isinstance(event, QMouseEvent):
            if self.offer_to_tool(event):
                return True
            self._navigate(event)
        elif event and event.type() == QEvent.Type.Leave:
            self.mouse_left()
        return False

    def shut_down(self) -> None:
        self._widget.viewport().removeEventFilter(self)

    def _is_zoomed(self) -> bool:
        return not np.allclose(self.box.viewRange(), [span(axis) for axis in self.axes or ()])

    def _navigate(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        if event.type() == QEvent.Type.MouseButtonPress:
            self._pressed = event.position()
        elif event.type() == QEvent.Type.MouseButtonRelease and self._pressed is not None:
            moved, self._pressed = event.position() - self._pressed, None
            gesture = self.gesture_at(event.position())
            if gesture and moved.manhattanLength() < QApplication.startDragDistance() / 2:
                self.go_to(gesture)

    def go_to(self, gesture: Gesture) -> None:
        """Bring the other slices to a point that was clicked."""
        if self.snapshot:
            self.model.view.move_to(self.snapshot.to_shown(gesture.point))

    def _show_cursor(self) -> None:
        cursor = self.model.view.cursor
        place = self.place_of(cursor) if cursor and not self.canvas.underMouse() else None
        self._marker.setVisible(place is not None)
        if place:
            self._marker.setPos(*place)

    def _set_up_plot(self) -> None:
        self.plot.hideButtons()
        self.plot.layout.setContentsMargins(2, 10, 2, 2)
        self.box.disableAutoRange()
        self.box.addItem(self._picture, ignoreBounds=True)
        self._marker.setData([0], [0])
        self._marker.setZValue(20)
        self._marker.hide()
        self.plot.addItem(self._marker, ignoreBounds=True)
        for side in ("left", "bottom"):
            style_axis(self.plot.getAxis(side))
        self.plot.getAxis("left").setWidth(56)
        self.plot.getAxis("bottom").setHeight(38)
        self._widget.setAcceptDrops(False)
        self._widget.viewport().setAcceptDrops(False)
        self._widget.viewport().installEventFilter(self)
        self._widget.setMinimumSize(260, 140)

"""The base map of a grid of lines: its mis-ties, or a kept horizon gridded between the lines."""

from functools import cache, partial

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QEvent, QObject, QPointF, Qt
from PyQt6.QtGui import QImage, QMouseEvent
from PyQt6.QtWidgets import QApplication

from ....core.horizons.horizon import Horizon
from ....core.lines.grid import LineGrid
from ....core.lines.gridding import gridded
from ....core.survey import Axis, Doubles, Point, StratalError
from ....resources import theme
from ...model.domain import Domain
from ...model.gestures import Gesture
from ...model.grid import line_spacing
from ...model.kept.horizons import KeptHorizons
from ...model.lines.balancing import Balancer
from ...model.lines.fence import map_frame
from ...model.lines.quantities import CORRELATION, QUANTITIES, Quantity
from ...model.lines.turning import go_to_line, go_to_trace, shown_line
from ...model.model import Model
from ...model.pictures.colours import ColourScale
from ...model.pictures.sheets import spaced_indices
from ...model.wells.session import WELL_COLOUR
from ..controls import enable_entry, narrow_combo
from ..plot_items import (
    ColourBar,
    Curves,
    Dots,
    Labels,
    Picture,
    label_axis,
    span,
    style_axis,
    to_image,
)
from ..view import View

HORIZON = "Selected horizon"
REACH = 14  # pixels within which the mouse is on a line
MOST_LABELS = 100  # lines or crossings that are tried for a label
_LETTER = 7.5, 17  # pixels
_POINTS = 200  # in which a line is drawn

_brush = cache(pg.mkBrush)  # pyqtgraph draws a symbol once for each brush
_Label = tuple[str, str, float, float]
_Surface = tuple[QImage, Axis, Axis, ColourScale]


def _surface(horizon: Horizon) -> _Surface | None:
    try:
        on_map = gridded(horizon)
    except StratalError:
        return None
    geometry, z = on_map.geometry, on_map.z
    assert geometry.transform
    (west, south), cell = geometry.transform.origin, geometry.transform.per_crossline[0]
    low, high = float(np.nanmin(z)), float(np.nanmax(z))
    scale = ColourScale("viridis", low, high, Domain(geometry.z).label, reverse=True)
    axes = Axis(west, cell, z.shape[1]), Axis(south, cell, z.shape[0])
    return to_image(scale.paint(z)), *axes, scale


class BaseMapView(View):
    """North is up. A click puts the nearest line in the section."""

    def __init__(self, model: Model, balancer: Balancer, kept: KeptHorizons) -> None:
        self._widget = pg.PlotWidget(background=theme.CANVAS, enableMenu=False)
        super().__init__(model, "Base map", self._widget)
        self.plot = self._widget.getPlotItem()
        self.box = self.plot.getViewBox()
        self.menu = narrow_combo("What the base map shows", 20)
        self.menu.addItems([*(each.name for each in QUANTITIES), HORIZON])
        self.colour_bar = ColourBar(self.plot)
        self._balancer, self._kept = balancer, kept
        self._picture = Picture()
        self._lines, self._shown = Curves(self.plot, 1), Curves(self.plot, 3)
        self._names, self._numbers = Labels(self.plot, (0.5, 1.1)), Labels(self.plot, (-0.1, -0.1))
        self.wells = Dots(self.plot, 8, on_top=True)
        self._dots = pg.ScatterPlotItem(pen=pg.mkPen(theme.MUTED))
        self._marker = pg.ScatterPlotItem(
            [0], [0], symbol="+", size=15, pen="k", brush=theme.CURSOR
        )
        self._texts: tuple[list[_Label], list[_Label]] = [], []  # the names, and the numbers
        self._gridded: Horizon | None = None
        self._pressed: QPointF | None = None
        self._fitted = True
        self._set_up()
        self.menu.currentIndexChanged.connect(self._draw)
        balancer.changed.connect(self._draw)
        kept.changed.connect(self._draw)
        model.project.wells.changed.connect(self._draw_lines)
        kept.added.connect(self._show_horizon)
        model.opened.connect(self._start_afresh)
        model.view.position_changed.connect(self._draw_lines)
        model.view.cursor_changed.connect(self._show_cursor)

    @property
    def caption(self) -> str:
        kept = self._kept.selected
        return kept.name if kept and self._gridded else self.menu.currentText()

    def fit(self) -> None:
        self._fitted = True
        if grid := self._balancer.grid:
            frame = map_frame(grid.geometry)
            north, east = line_spacing(frame)
            self.box.setAspectLocked(True, east / north)
            self.box.setRange(
                xRange=span(frame.crosslines), yRange=span(frame.inlines), padding=0.1
            )

    def step(self, steps: int) -> None:
        go_to_line(self.model.view, (shown_line(self.model.view) or 0) + steps)

    def position_of(self, x: float, y: float) -> QPointF:
        """The position on the canvas of a place on the map."""
        return QPointF(self._widget.viewportTransform().map(self.box.mapViewToScene(QPointF(x, y))))

    def gesture_at(self, position: QPointF, held: Gesture | None = None) -> Gesture | None:
        """Tools do not act on the base map."""
        return None

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if isinstance(event, QMouseEvent):
            trace = self._trace_at(event.position())
            self.model.view.set_cursor(None if trace is None else Point(1, trace, np.nan))
            is_left = event.button() == Qt.MouseButton.LeftButton
            if is_left and event.type() == QEvent.Type.MouseButtonPress:
                self._pressed = event.position()
            elif is_left and self._pressed is not None and trace is not None:
                moved = (event.position() - self._pressed).manhattanLength()
                if moved < QApplication.startDragDistance() / 2:
                    go_to_trace(self.model.view, trace)
        elif event and event.type() == QEvent.Type.Leave:
            self.mouse_left()
        return False

    def shut_down(self) -> None:
        self._widget.viewport().removeEventFilter(self)

    def _set_up(self) -> None:
        self.header.addWidget(self.menu)
        self.header.addStretch()
        self.plot.hideButtons()
        self.plot.layout.setContentsMargins(2, 10, 2, 2)
        self.box.disableAutoRange()
        self.box.addItem(self._picture, ignoreBounds=True)
        for item, height in ((self._dots, 4), (self._marker, 20)):
            item.setZValue(height)
            self.plot.addItem(item, ignoreBounds=True)
        self._marker.hide()
        for side in ("left", "bottom"):
            axis = self.plot.getAxis(side)
            style_axis(axis)
            axis.tickStrings = lambda values, *_: [f"{value:.10g}" for value in values]
        self.plot.getAxis("left").setWidth(76)
        self.plot.getAxis("bottom").setHeight(38)
        self.plot.getAxis("bottom").setStyle(maxTextLevel=0)
        self.box.sigRangeChangedManually.connect(self._moved)
        self.box.sigRangeChanged.connect(self._place_labels)
        self.box.sigResized.connect(self._resized)
        for widget in (self._widget, self._widget.viewport()):
            widget.setAcceptDrops(False)
        self._widget.viewport().installEventFilter(self)
        self._widget.setMinimumSize(260, 140)

    def _moved(self) -> None:
        self._fitted = False

    def _resized(self) -> None:
        if self._fitted:
            self.fit()

    def _start_afresh(self) -> None:
        self.menu.setCurrentIndex(0)
        if grid := self._balancer.grid:
            unit = grid.geometry.xy_unit
            for side, name in (("bottom", "X"), ("left", "Y")):
                label_axis(self.plot.getAxis(side), f"{name} ({unit})" if unit else name)
        self.fit()

    def _show_horizon(self) -> None:
        if self._balancer.grid:
            self.menu.setCurrentText(HORIZON)

    def _trace_at(self, position: QPointF) -> float | None:
        """The nearest trace of the grid's geometry, if it is within reach."""
        grid = self._balancer.grid
        if grid is None or grid.geometry.track is None:
            return None
        at = self.box.mapSceneToView(self._widget.viewportTransform().inverted()[0].map(position))
        offsets = (grid.geometry.track - (at.x(), at.y())) / self.box.viewPixelSize()
        squares = np.where(grid.live[0], np.einsum("ij,ij->i", offsets, offsets), np.nan)
        nearest = int(np.nan_to_num(squares, nan=np.inf).argmin())
        return float(nearest) if squares[nearest] <= REACH**2 else None

    def _show_cursor(self) -> None:
        cursor, grid = self.model.view.cursor, self._balancer.grid
        place = grid.geometry.to_map(*cursor[:2]) if cursor and grid else (np.nan, np.nan)
        self._marker.setVisible(bool(np.isfinite(place).all()) and not self.canvas.underMouse())
        if self._marker.isVisible():
            self._marker.setPos(*map(float, place))

    def _draw(self) -> None:
        grid, kept = self._balancer.grid, self._kept.selected
        enable_entry(self.menu, len(QUANTITIES), kept is not None)
        if self.menu.currentText() == HORIZON and not (grid and kept):
            self.menu.setCurrentIndex(0)
            return
        self._draw_lines()
        horizon = kept.horizon if kept and self.menu.currentText() == HORIZON else None
        self._dots.setVisible(horizon is None)
        if horizon is None:
            self._picture.hide()
            self._draw_crossings(grid, QUANTITIES[self.menu.currentIndex()])
        elif horizon is not self._gridded:
            self._texts[1].clear()
            self.model.jobs.refresh("base map", partial(_surface, horizon), self._draw_surface)
        self._gridded = horizon
        self._place_labels()

    def _draw_surface(self, surface: _Surface | None) -> None:
        if self._gridded:
            self._picture.setVisible(surface is not None)
            self.colour_bar.show(surface[3] if surface else None)
            if surface:
                self._picture.show_image(*surface[:3], smooth=True)

    def _draw_lines(self) -> None:
        grid, shown = self._balancer.grid, shown_line(self.model.view)
        lines, names = {}, list[_Label]()
        for n, line in enumerate(grid.lines if grid else ()):
            if grid and (track := line.geometry.track) is not None:
                note = " (missing)" if not grid.levels[n] else " (untied)" * (n in grid.untied)
                colour = theme.PLANES[0] if n == shown else theme.ERROR if note else theme.MUTED
                x, y = track[spaced_indices(len(track), _POINTS)].T
                lines[n] = colour, x, y
                name = colour, grid.names[n][-24:] + note, x[-1], y[-1]
                names.insert(0 if n == shown or note else len(names), name)
        self._shown.show([line for n, line in lines.items() if n == shown])
        self._lines.show([line for n, line in lines.items() if n != shown])
        wells = self.model.project.wells.value.wells if grid else ()
        heads = [(WELL_COLOUR, w.name[:24], float(w.path.x[0]), float(w.path.y[0])) for w in wells]
        heads = [head for head in heads if np.isfinite(head[2:]).all()]
        self.wells.show([(WELL_COLOUR, [x for *_, x, _ in heads], [y for *_, y in heads])])
        self._texts[0][:] = [*names[:1], *heads, *names[1:]][:MOST_LABELS]
        self._place_labels()

    def _place_labels(self) -> None:
        """As many as have room, the names first."""
        (left, right), (south, north) = self.box.viewRange()
        size = max(self.box.width(), 1), max(self.box.height(), 1)
        letter = np.multiply(_LETTER, (right - left, north - south)) / size
        boxes = np.empty((0, 2, 2))  # (label, middle or half size, x or y)
        items = (self._names, (0, 1.2)), (self._numbers, (1.2, -1.2))
        for (labels, offset), texts in zip(items, self._texts, strict=True):
            shown = []
            for label in texts:
                half = letter * (len(label[1]), 1) / 2
                middle = label[2:] + half * offset
                if not (np.abs(boxes[:, 0] - middle) < boxes[:, 1] + half).all(axis=1).any():
                    boxes = np.vstack([boxes, [[middle, half]]])
                    shown.append(label)
            labels.show(shown)

    def _draw_crossings(self, grid: LineGrid | None, quantity: Quantity) -> None:
        if grid is None or not grid.crossings:
            self._dots.setData([])
            self._texts[1].clear()
            self.colour_bar.show(None)
            return
        values = np.array([quantity.at(grid, n) for n in range(len(grid.crossings))])
        values[[each.key in grid.balance.ignored for each in grid.crossings]] = np.nan
        x, y = grid.geometry.to_map(1, _first_traces(grid))
        scale = _scale(grid, quantity, values)
        colours = scale.paint(np.abs(values).astype(np.float32) if scale.low == 0 else values)
        size = 11 if values.size <= 400 else 6
        self._dots.setData(x, y, brush=[_brush(*rgba) for rgba in colours.tolist()], size=size)
        numbered = np.flatnonzero(np.isfinite(values) & (values.size <= MOST_LABELS))
        texts = (
            format(values[n], quantity.format).lstrip("+-" * (scale.low == 0)) for n in numbered
        )
        self._texts[1][:] = [
            (theme.TEXT, t, x[n], y[n]) for t, n in zip(texts, numbered, strict=True)
        ]
        self.colour_bar.show(scale)


def _first_traces(grid: LineGrid) -> Doubles:
    spans = grid.geometry.spans
    return np.array([spans[each.lines[0]].start + each.traces[0] for each in grid.crossings])


def _scale(grid: LineGrid, quantity: Quantity, values: Doubles) -> ColourScale:
    """A mis-tie's sign depends on which line is first, so the map has its size."""
    if quantity is CORRELATION:
        return ColourScale("viridis", -1, 1, quantity.name)
    least = grid.period / 4 if quantity.unit == "z" else 6
    return ColourScale(
        "inferno", 0, float(np.nanmax(np.abs(np.r_[values, least]))), quantity.label(grid)
    )

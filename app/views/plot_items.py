"""Things drawn on the section and the map, in the units of their axes."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PyQt6.QtCore import QPoint, QRect, QRectF, Qt
from PyQt6.QtGui import QColor, QImage, QPainter, QPixmap, QTransform
from PyQt6.QtWidgets import QGraphicsPixmapItem, QWidget

from ...core.pictures.lines import draw_lines, reach
from ...core.survey import Axis
from ...resources import theme
from ..model.pictures.colours import ColourScale, Pixels

LARGEST_SIDE = 32000  # Qt does not draw larger images


def to_image(pixels: Pixels) -> QImage:
    """Pixels (row, column) in the form that Qt draws fastest. A worker may call this."""
    down, across = (math.ceil(side / LARGEST_SIDE) for side in pixels.shape[:2])
    words = np.ascontiguousarray(pixels.view(np.uint32)[::down, ::across, 0])
    height, width = words.shape
    raw = words.tobytes()
    image = QImage(raw, width, height, 4 * width, QImage.Format.Format_RGBA8888)
    return image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)


def span(axis: Axis) -> tuple[float, float]:
    """From the outer edge of an axis's first cell to that of its last."""
    return axis.first - axis.step / 2, axis.last + axis.step / 2


def line_pen(view: QWidget, colour: Any, width: float = 1, *, dashed: bool = False) -> Any:
    """A pen that is `width` wide on any screen; pyqtgraph's own count device pixels."""
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    return pg.mkPen(colour, width=width * round(view.devicePixelRatioF()), style=style)


class Picture(QGraphicsPixmapItem):
    """An image whose pixels are centred on the values of two axes."""

    def __init__(self) -> None:
        super().__init__()
        self.setShapeMode(QGraphicsPixmapItem.ShapeMode.BoundingRectShape)
        self.setZValue(-10)

    def show_image(self, image: QImage, across: Axis, down: Axis, *, smooth: bool) -> None:
        (left, right), (top, bottom) = span(across), span(down)
        width, height = (right - left) / image.width(), (bottom - top) / image.height()
        modes = Qt.TransformationMode
        self.setTransformationMode(
            modes.SmoothTransformation if smooth else modes.FastTransformation
        )
        self.setPixmap(QPixmap.fromImage(image))
        self.setTransform(QTransform(width, 0, 0, height, left, top))


class Curves(pg.GraphicsObject):  # type: ignore[misc]
    """Any number of coloured lines, broken at NaN. `width` is in pixels."""

    def __init__(self, plot: Any, width: int = 2) -> None:
        super().__init__()
        self.width = width
        self.lines: Sequence[tuple[str, ArrayLike, ArrayLike]] = ()
        self._box = plot.getViewBox()
        self._bounds = QRectF()
        self._colours: list[int] = []
        self._points, self._line = np.empty((2, 0)), np.empty(0, np.intp)
        self._drawn_for: tuple[QTransform, QRect] | None = None
        self._corner, self._image = QPoint(), QImage()
        self.hide()
        plot.addItem(self, ignoreBounds=True)
        self._box.sigRangeChanged.connect(self._follow_view)
        self._follow_view()

    def show(self, curves: Sequence[tuple[str, ArrayLike, ArrayLike]]) -> None:
        """Replace the lines; each is a colour, and its positions across and down."""
        self.lines = curves
        lines = [np.append([across, down], [[np.nan]] * 2, 1) for _, across, down in curves]
        self._points = np.concatenate([np.empty((2, 0)), *lines], 1)
        self._points[:, ~np.isfinite(self._points).all(axis=0)] = np.nan
        self._line = np.repeat(np.arange(len(lines)), [line.shape[1] for line in lines])
        self._colours = [QColor(colour).rgb() & 0xFFFFFF for colour, _, _ in curves]
        self._drawn_for = None
        self.setVisible(not np.isnan(self._points).all())
        self.update()

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, *_: object) -> None:
        ratio = self.getViewWidget().devicePixelRatioF()
        to_pixels = painter.worldTransform() * QTransform.fromScale(ratio, ratio)
        wanted = to_pixels, to_pixels.mapRect(self._bounds).toAlignedRect()
        if wanted != self._drawn_for:
            self._drawn_for = wanted
            self._draw(*wanted, round(self.width * ratio))
        painter.setWorldTransform(QTransform.fromScale(1 / ratio, 1 / ratio))
        painter.drawImage(self._corner, self._image)

    def _draw(self, to_pixels: QTransform, view: QRect, width: int) -> None:
        """Make the picture of the part of the view that the lines pass through."""
        scale = [[to_pixels.m11()], [to_pixels.m22()]]
        shift = [[to_pixels.dx()], [to_pixels.dy()]]
        points, edges = self._points * scale + shift, np.reshape(view.getCoords(), (2, 2))
        ends = np.nanmin(points, 1) - reach(width), np.nanmax(points, 1) + reach(width)
        first, last = np.clip(ends, *edges).astype(int)
        columns, rows = (last - first + 1).tolist()
        self._words = np.zeros((rows, columns), np.uint32)  # the image does not own them
        draw_lines(points.T - first, self._line, self._colours, width, self._words)
        self._corner = QPoint(*first.tolist())
        self._image = pg.functions.ndarray_to_qimage(
            self._words, QImage.Format.Format_ARGB32_Premultiplied
        )

    def _follow_view(self) -> None:
        self.prepareGeometryChange()
        self._bounds = self._box.viewRect()


class Dots:
    """Coloured points, `size` pixels across. Those `on_top` cover the guides too."""

    def __init__(
        self, plot: Any, size: int = 6, *, edged: bool = True, on_top: bool = False
    ) -> None:
        self._pen = pg.mkPen((0, 0, 0, 130) if edged else None)
        self._plot = plot
        self._size = size
        self._height = 13 if on_top else 3
        self._items: list[Any] = []

    def show(self, groups: Sequence[tuple[str, ArrayLike, ArrayLike]]) -> None:
        """Replace the points; each group is a colour, and positions across and down."""
        groups = [group for group in groups if np.size(group[1])]
        new = partial(pg.ScatterPlotItem, size=self._size, pen=self._pen)
        _match_count(self._plot, self._items, len(groups), new)
        for item, (colour, across, down) in zip(self._items, groups, strict=True):
            item.setBrush(colour, update=False)
            item.setData(np.asarray(across), np.asarray(down))
            item.setZValue(self._height)


class Labels:
    """Short plain texts, each held at the point `anchor` of its box: (0, 1) is bottom left."""

    def __init__(self, plot: Any, anchor: tuple[float, float]) -> None:
        self._plot = plot
        self._new = partial(pg.TextItem, anchor=anchor, fill=(20, 23, 28, 190))
        self._items: list[Any] = []

    def show(self, labels: Sequence[tuple[str, str, float, float]]) -> None:
        """Replace the texts; each is a colour, a text, and its position across and down."""
        _match_count(self._plot, self._items, len(labels), self._new)
        for item, (colour, text, across, down) in zip(self._items, labels, strict=True):
            item.textItem.document().setDocumentMargin(1)
            item.setText(text, colour)
            item.setPos(across, down)
            item.setZValue(6)


def _match_count(plot: Any, items: list[Any], count: int, new: Callable[[], Any]) -> None:
    while len(items) > count:
        plot.removeItem(items.pop())
    while len(items) < count:
        items.append(new())
        plot.addItem(items[-1], ignoreBounds=True)


class ColourBar:
    """A labelled scale at the right of a plot."""

    def __init__(self, plot: Any) -> None:
        self.scale: ColourScale | None = None
        self.item = pg.ColorBarItem(interactive=False, width=10, colorMapMenu=False, pen=None)
        self.item.getAxis("left").setWidth(2)
        self.item.layout.setContentsMargins(4, 1, 0, 1)
        style_axis(self.item.axis)
        self.item.axis.setWidth(62)
        plot.layout.addItem(self.item, 2, 5)

    def show(self, scale: ColourScale | None) -> None:
        self.item.setVisible(scale is not None)
        if scale and scale != self.scale:
            self.item.setColorMap(pg.ColorMap(None, scale.table))
            self.item.setLevels((scale.low, scale.high))
            label_axis(self.item.axis, scale.label)
        self.scale = scale


class LineAxis(pg.AxisItem):  # type: ignore[misc]
    """Has no tick between two line numbers, however far the view is zoomed in."""

    whole = False

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        levels: list[tuple[float, float]] = super().tickSpacing(low, high, size)
        if not self.whole:
            return levels
        return [level for level in levels if level[0] % 1 == 0] or [(1, 0)]


def style_axis(axis: Any) -> None:
    """Quiet lines, legible numbers, and no scale factor slipped into the label."""
    axis.enableAutoSIPrefix(False)
    axis.setPen(theme.FAINT)
    axis.setTextPen(theme.MUTED)
    axis.setStyle(tickLength=4, maxTickLevel=1, maxTextLevel=1)


def label_axis(axis: Any, text: str) -> None:
    """Name an axis. pyqtgraph takes labels for markup, and lays the plot out again for each."""
    text = text.replace("&", "&amp;").replace("<", "&lt;")
    if axis.labelText != text:
        axis.setLabel(text, color=theme.MUTED)
        axis.resizeEvent()  # centres the label

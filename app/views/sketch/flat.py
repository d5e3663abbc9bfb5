"""Sticks, seeds, ties and the brush on the section and the map."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtGui import QColor, QPainterPath, QPen, QTransform
from PyQt6.QtWidgets import QGraphicsPathItem

from ....core.faults.strokes import to_indices
from ....core.survey import Doubles, Mask, Point
from ....resources import theme
from ...model.sketch import Figure, Sketch
from ..map import MapView
from ..plot_items import Curves, Labels
from ..section import SectionView
from .levels import shown_points

NEAR_LINES = 10  # a tie point shows as a faint outline on this many lines each side of its own
ON_MAP = 1.5  # samples


def _places(view: SectionView | MapView, points: Sequence[Point]) -> tuple[Doubles, Mask, Mask]:
    """Positions (point, 2) on the axes, whether each point is on the slice, and whether near."""
    assert view.snapshot
    geometry, places = view.snapshot.geometry, np.full((len(points), 2), np.nan)
    if not points:
        return places, np.zeros(0, bool), np.zeros(0, bool)
    lines, indices = np.array(points), to_indices(points, geometry)
    if isinstance(view, MapView):
        assert view.content
        traces = np.rint(indices[:, :2]).clip(0, np.array(geometry.shape[:2]) - 1).astype(int)
        z = np.array([view.content.z_at(i, x) for i, x in traces.tolist()])
        on = np.abs(z - lines[:, 2]) <= ON_MAP * geometry.z.step
        return lines[:, [1, 0]], on, np.ones(len(points), bool)
    path = view.path
    assert path
    if path.plane is None:
        along, away = np.array([path.nearest(geometry, point) for point in points]).T
        away /= 2  # it passes between traces
    else:
        along = lines[:, 1 - path.plane]
        away = np.abs(indices[:, path.plane] - (path.i, path.x)[path.plane][0])
    near = away <= NEAR_LINES
    places[:, 0], places[near, 1] = along, shown_points(view.snapshot, lines[near])[:, 2]
    return places, away <= 0.5, near


class FlatSketch:
    """What is on the slice is solid, and can be taken; what is off it is an outline."""

    def __init__(self, view: SectionView | MapView, sketch: Sketch) -> None:
        self._view, self._sketch = view, sketch
        self._lines = Curves(view.plot)
        self._nodes = pg.ScatterPlotItem()
        self._nodes.setZValue(12)
        self._labels = Labels(view.plot, (0.5, 1.5))
        self._empty = True
        view.plot.addItem(self._nodes, ignoreBounds=True)
        view.add_overlay(self)
        sketch.changed.connect(view.draw_overlays)

    def draw(self) -> None:
        sketch = self._sketch
        sticks, ties, seeds = sketch.shown_sticks(), sketch.shown_ties(), sketch.shown_seeds()
        if not (sticks or ties or seeds):
            self.clear()
            return
        lines: dict[str, list[Doubles]] = {}
        spots: list[dict[str, Any]] = []
        labels = []
        on_map, gap = isinstance(self._view, MapView), np.full((1, 2), np.nan)
        for stick, places, on, _ in self._placed(sticks):
            if on_map or on.any():
                lines.setdefault(stick.colour, []).extend([places[on | on_map], gap])
                spots += _spots(places[on], "o", 10 if stick.in_hand else 7, stick)
        for tie, places, on, near in self._placed(ties):
            spots += _spots(places[on], "d", 15, tie)
            spots += _spots(places[near & ~on], "d", 10, tie, solid=False)
            labels += [(tie.colour, tie.name[:30], x, y) for x, y in places[on][:1]]
        assert self._view.axes
        down = self._view.axes[1]
        places, on, _ = _places(self._view, [Point(*seed, down.first) for _, seed in seeds])
        for (colour, _), place, on_section in zip(seeds, places, on, strict=True):
            if on_map:
                spots += _spots(place[None], "star", 16, Figure(colour, (), False))
            elif on_section:
                trace = np.array([[place[0], down.first], [place[0], down.last]])
                lines.setdefault(colour, []).extend([trace, gap])
        joined = {colour: np.vstack(parts) for colour, parts in lines.items()}
        self._lines.show([(colour, xy[:, 0], xy[:, 1]) for colour, xy in joined.items()])
        self._nodes.setData(spots)
        self._labels.show(labels)
        self._empty = False

    def clear(self) -> None:
        if not self._empty:
            self._lines.show([])
            self._nodes.setData([])
            self._labels.show([])
            self._empty = True

    def _placed(self, figures: list[Figure]) -> list[tuple[Figure, Doubles, Mask, Mask]]:
        if not figures:
            return []
        whole = _places(self._view, [point for figure in figures for point in figure.points])
        ends = np.cumsum([len(figure.points) for figure in figures])[:-1]
        places, on, near = whole
        parts = np.split(places, ends), np.split(on, ends), np.split(near, ends)
        return list(zip(figures, *parts, strict=True))


def _spots(
    places: Doubles, symbol: str, size: int, figure: Figure, *, solid: bool = True
) -> list[dict[str, Any]]:
    if not places.size:
        return []
    edge = figure.colour if not solid else theme.TEXT if figure.in_hand else theme.CANVAS
    pen, brush = pg.mkPen(edge, width=1.5), pg.mkBrush(figure.colour if solid else None)
    style = {"symbol": symbol, "size": size, "pen": pen, "brush": brush}
    return [{"pos": place, **style} for place in places.tolist()]


class FlatBrush:
    """The brush's outline under the mouse, and the stroke that is being painted."""

    def __init__(self, view: SectionView | MapView, sketch: Sketch) -> None:
        self._view, self._sketch = view, sketch
        self._item = QGraphicsPathItem()
        self._item.setZValue(15)
        view.box.addItem(self._item, ignoreBounds=True)
        view.add_overlay(self)
        sketch.brushed.connect(self.draw)

    def draw(self) -> None:
        view, stroke = self._view, self._sketch.stroke
        if not (stroke and view.snapshot and view.axes):
            self.clear()
            return
        places, on, _ = _places(view, stroke.points)
        self._item.setVisible(bool(on.all()))
        if not on.all():
            return
        # The brush is round in traces and samples, whatever the view's stretch.
        steps = [axis.step for axis in view.axes]
        first, *others = (QPointF(*place) for place in places / steps)
        path, colour = QPainterPath(), QColor(theme.ERASED if stroke.erase else theme.PAINTED)
        if self._sketch.painting:
            path.moveTo(first + QPointF(0.01, 0))  # or a dab would have no length to draw
            for place in (first, *others):
                path.lineTo(place)
            colour.setAlpha(140)
            pen = QPen(colour, stroke.size, cap=Qt.PenCapStyle.RoundCap)
            pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        else:
            path.addEllipse(first, stroke.size / 2, stroke.size / 2)
            pen = QPen(colour, 2)
            pen.setCosmetic(True)
        self._item.setPen(pen)
        self._item.setPath(path)
        self._item.setTransform(QTransform.fromScale(*steps))

    def clear(self) -> None:
        self._item.hide()

"""Sticks, seeds, ties and the brush on the section and the map."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtGui import QColor, QPainterPath, QPen, QTransform
from PyQt6.QtWidgets import QGraphicsPathItem
from scipy import spatial

from ....core.flatten.settings import Seed
from ....core.survey import Doubles, Floats, Indices, Mask
from ....resources import theme
from ...model.grid import holds
from ...model.sketch import ON_SLICE, Figure, Sketch
from ..map import MapView
from ..plot_items import Curves, Labels, line_pen
from ..section import SectionView
from .levels import shown_points

NEAR_LINES = 10  # a tie point shows as a faint outline on this many lines each side of its own
MOST_MAP_NODES = 600  # past this, the map marks only the nodes of the stick in hand
MOST_TIED_HORIZONS = 12

Strands = dict[str, list[Doubles]]  # by colour
Spots = list[dict[str, Any]]

_GAP = np.full((1, 2), np.nan)


def _places(view: SectionView | MapView, points: ArrayLike) -> tuple[Doubles, Mask, Mask]:
    """Positions (point, 2) on the axes, whether each point is on the slice, and whether near."""
    assert view.snapshot
    geometry, lines = view.snapshot.geometry, np.reshape(points, (-1, 3))
    i, x = geometry.inlines.index(lines[:, 0]), geometry.crosslines.index(lines[:, 1])
    if isinstance(view, MapView):
        assert view.content
        traces = np.rint([i, x]).T.clip(0, np.array(geometry.shape[:2]) - 1).astype(int)
        z = np.array([view.content.z_at(*trace) for trace in traces.tolist()])
        on = np.abs(z - lines[:, 2]) <= ON_SLICE[2] * geometry.z.step
        return lines[:, [1, 0]], on, np.ones(len(lines), bool)
    path, places = view.path, np.full((len(lines), 2), np.nan)
    assert path
    if path.plane is None:
        away, nearest = spatial.KDTree(np.column_stack([path.i, path.x])).query(
            np.column_stack([i, x])
        )
        places[:, 0], away = path.axis.value(nearest), away / 2  # it passes between traces
    elif geometry.spans:  # the path is one line of a grid
        places[:, 0] = path.axis.value(x - path.x[0])
        away = np.where(path.axis.covers(places[:, 0]), 0, np.inf)
    else:
        places[:, 0] = lines[:, 1 - path.plane]
        away = np.abs((i - path.i[0], x - path.x[0])[path.plane])
    near = np.asarray(away <= NEAR_LINES)
    places[near, 1] = shown_points(view.snapshot, lines[near])[:, 2]
    return places, np.asarray(away <= ON_SLICE[0]), near


class _Gathered:
    """The points of many figures in one array, which is made again only when they change."""

    def __init__(self) -> None:
        self.figures: list[Figure] = []
        self.points, self.owner = np.empty((0, 3)), np.empty(0, np.intp)

    def update(self, figures: list[Figure]) -> None:
        if figures != self.figures:
            self.figures = figures
            self.points = np.reshape([p for figure in figures for p in figure.points], (-1, 3))
            self.owner = np.arange(len(figures)).repeat([len(each.points) for each in figures])

    def among(self, chosen: Mask) -> Iterator[tuple[Figure, Indices]]:
        """Each figure that has some of the chosen points, and which those are."""
        for n in np.unique(self.owner[chosen]):
            yield self.figures[n], np.flatnonzero(chosen & (self.owner == n))


class FlatSketch:
    """What is on the slice is solid, and can be taken; what is off it is an outline."""

    def __init__(self, view: SectionView | MapView, sketch: Sketch) -> None:
        self._view, self._sketch = view, sketch
        self._sticks, self._ties = _Gathered(), _Gathered()
        self._curves, self._horizons = Curves(view.plot), Curves(view.plot, 1)
        self._nodes = pg.ScatterPlotItem()
        self._nodes.setZValue(12)
        self._labels = Labels(view.plot, (0.5, 1.5))
        self._empty = True
        view.plot.addItem(self._nodes, ignoreBounds=True)
        view.add_annotation(self)
        sketch.changed.connect(view.draw_annotations)

    def draw(self) -> None:
        self._sticks.update(self._sketch.shown_sticks())
        self._ties.update(self._sketch.shown_ties())
        seeds = self._sketch.shown_seeds()
        if not (self._sticks.figures or self._ties.figures or seeds):
            self.clear()
            return
        lines: Strands = defaultdict(list)
        spots = self._draw_sticks(lines) + self._draw_ties() + self._draw_seeds(seeds, lines)
        joined = {colour: np.vstack(parts) for colour, parts in lines.items()}
        self._curves.show([(colour, xy[:, 0], xy[:, 1]) for colour, xy in joined.items()])
        self._horizons.show(list(self._tied_horizons()))
        self._nodes.setData(spots)
        self._empty = False

    def clear(self) -> None:
        if not self._empty:
            for item in (self._curves, self._horizons, self._labels):
                item.show([])
            self._nodes.setData([])
            self._empty = True

    def _draw_sticks(self, lines: Strands) -> Spots:
        sticks, on_map = self._sticks, isinstance(self._view, MapView)
        if on_map:  # every stick, from above
            places, on = sticks.points[:, [1, 0]], np.zeros(len(sticks.points), bool)
            in_hand = np.array([stick.in_hand for stick in sticks.figures], bool)[sticks.owner]
            asked = in_hand | (len(places) <= MOST_MAP_NODES)
            on[asked] = _places(self._view, sticks.points[asked])[1]
        else:
            places, on, _ = _places(self._view, sticks.points)
        for stick, nodes in sticks.among(on | on_map):
            lines[stick.colour] += [places[nodes], _GAP]
        return [
            spot
            for stick, nodes in sticks.among(on)
            for spot in _spots(places[nodes], "o", 10 if stick.in_hand else 7, stick)
        ]

    def _draw_ties(self) -> Spots:
        places, on, near = _places(self._view, self._ties.points)
        spots, labels = [], []
        for tie, nodes in self._ties.among(near & ~on):
            spots += _spots(places[nodes], "d", 10, tie, solid=False)
        for tie, nodes in self._ties.among(on):
            spots += _spots(places[nodes], "d", 15, tie)
            labels.append((tie.colour, tie.name[:30], places[nodes[0], 0], places[nodes[0], 1]))
        self._labels.show(labels)
        return spots

    def _draw_seeds(self, seeds: list[tuple[str, Seed]], lines: Strands) -> Spots:
        assert self._view.axes
        down, spots = self._view.axes[1], []
        places, on, _ = _places(self._view, [(*seed, down.first) for _, seed in seeds])
        for (colour, _), place, on_section in zip(seeds, places, on, strict=True):
            if isinstance(self._view, MapView):
                spots += _spots(place[None], "star", 16, Figure(colour, (), False))
            elif on_section:
                lines[colour] += [np.array([[place[0], down.first], [place[0], down.last]]), _GAP]
        return spots

    def _tied_horizons(self) -> Iterator[tuple[str, Doubles, Floats]]:
        """The solution's horizon through each tie's first point, to be seen to obey the others."""
        view, ties = self._view, self._ties.figures
        if not (isinstance(view, SectionView) and view.snapshot and view.path):
            return
        strata, path = view.snapshot.strata, view.path
        ties = sorted(ties, key=lambda tie: not tie.in_hand)[:MOST_TIED_HORIZONS]
        grid = view.snapshot.geometry  # of a region, perhaps
        firsts = {tie: next((p for p in tie.points if holds(grid, p)), None) for tie in ties}
        ties = [tie for tie in ties if firsts[tie]]
        if strata and ties:
            ages = [strata.age_at(point) for point in firsts.values() if point]
            levels = view.snapshot.domain.horizons(strata, path.i, path.x, ages)
            for n, tie in enumerate(ties):
                yield tie.colour, path.axis.values, levels[:, n]


def _spots(places: Doubles, symbol: str, size: int, figure: Figure, *, solid: bool = True) -> Spots:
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
        view.add_annotation(self)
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
            pen = line_pen(view, colour, 2)
        self._item.setPen(pen)
        self._item.setPath(path)
        self._item.setTransform(QTransform.fromScale(*steps))

    def clear(self) -> None:
        self._item.hide()

"""The section view: an inline, a crossline, a 2-D line or any other path."""

from functools import partial
from typing import NamedTuple

import numpy as np
from PyQt6.QtGui import QImage
from PyQt6.QtWidgets import QComboBox

from ...core.survey import Doubles, Floats, Point
from ...resources import theme
from ..model.domain import FlattenedOnHorizon
from ..model.gestures import Gesture
from ..model.lines.turning import go_to_line, shown_line
from ..model.model import Model
from ..model.pictures.snapshot import ShownPicks, Snapshot
from ..model.sections import Plane, SectionPath
from .controls import AxisSlider, plain_label
from .plot_items import Curves, Dots, Labels, span, to_image
from .plot_view import PlotView

_OTHER_PATH = 2  # its place in the list of directions


class _SectionDrawing(NamedTuple):
    snapshot: Snapshot
    path: SectionPath
    image: QImage
    horizons: list[tuple[str, Floats]]
    picks: list[tuple[ShownPicks, Floats]]


def _prepare(snapshot: Snapshot, path: SectionPath) -> _SectionDrawing:
    image = to_image(snapshot.section_pixels(path).swapaxes(0, 1))
    return _SectionDrawing(
        snapshot, path, image, snapshot.horizon_lines(path), snapshot.picked_lines(path)
    )


class SectionView(PlotView):
    """Shows `path`: its axis runs across, and the domain's levels run down."""

    def __init__(self, model: Model) -> None:
        super().__init__(model, "Section")
        self.path: SectionPath | None = None
        self.box.invertY(True)
        self.direction = QComboBox()
        self.direction.addItems(["Inline", "Crossline"])
        self.direction.setToolTip("The direction of the section (I, C)")
        self.slider = AxisSlider("The line number; X and Z step it")
        self.direction.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._title = plain_label(role="title")
        self._title.setMaximumWidth(360)
        self._horizons = Curves(self.plot)
        self._picks = Curves(self.plot, 3)
        self._lone_picks = Dots(self.plot, 8)
        self._names = Labels(self.plot, (0, 1.25))
        self._top_names = Labels(self.plot, (0, -0.25))
        self._named: list[tuple[ShownPicks, Doubles, Floats]] = []
        self._bends = Curves(self.plot, 1)
        self._asked: tuple[object, ...] = ()
        self.header.addWidget(self.direction)
        self.header.addWidget(self._title)
        self.header.addWidget(self.slider, 1)
        self.header.addStretch()
        self.direction.activated.connect(self._turn)
        self.slider.moved.connect(self._slide)
        self.box.sigRangeChanged.connect(self._place_names)
        model.view.extent_changed.connect(self.forget)
        model.view.snapshot_changed.connect(self._refresh)
        model.view.position_changed.connect(self._refresh)

    def step(self, steps: int) -> None:
        if (line := shown_line(self.model.view)) is not None:
            go_to_line(self.model.view, line + steps)
        elif isinstance(self.model.view.direction, Plane):
            self.model.view.step(self.model.view.direction, steps)

    @property
    def caption(self) -> str:
        if self.path is None or self.snapshot is None:
            return self.name
        domain = self.snapshot.domain
        return f"{self.path.title}, {domain.name[0].lower()}{domain.name[1:]}"

    def limit(self) -> None:
        if self.axes:
            (left, right), (top, bottom) = map(span, self.axes)
            self.box.setLimits(xMin=left, xMax=right, yMin=top, yMax=bottom)

    def place_of(self, point: Point) -> tuple[float, float] | None:
        if self.snapshot is None or self.path is None or np.isnan(point.z):
            return None
        along, away = self.path.nearest(self.snapshot.geometry, point)
        if self.snapshot.geometry.spans and away > 1:  # on another line
            return None
        return along, self.snapshot.to_shown(point).z

    def gesture_on(self, across: float, down: float, pixel: tuple[float, float]) -> Gesture | None:
        if self.snapshot is None or self.path is None:
            return None
        geometry, path = self.snapshot.geometry, self.path
        point = self.snapshot.to_structural(Point(*path.lines_at(geometry, across), down))
        traces = pixel[0] / path.axis.step
        size = Point(
            0 if path.plane is Plane.INLINE else traces * geometry.inlines.step,
            0 if path.plane is Plane.CROSSLINE else traces * geometry.crosslines.step,
            pixel[1],
        )
        return Gesture(point, path.plane, path, size)

    def show_guides(self) -> None:
        cube = self.snapshot is not None and not self.snapshot.geometry.is_line
        plane = self.path.plane if self.path and cube else None
        self.guides[0].show(None if plane is None else Plane(1 - plane))
        self.guides[1].show(Plane.LEVEL if cube else None)

    def _turn(self, index: int) -> None:
        if index != _OTHER_PATH:
            self.model.view.set_direction(Plane(index))

    def _slide(self, value: float) -> None:
        if isinstance(self.model.view.direction, Plane):
            self.model.view.move_slice(self.model.view.direction, value)

    def _refresh(self) -> None:
        snapshot, path = self.model.view.snapshot, self.model.view.section
        if snapshot is None or path is None:
            self._asked = ()
            return
        self._show_controls(snapshot, path)
        asked = snapshot, path if path.plane is None else path.title
        if asked != self._asked:
            self._asked = asked
            self.model.jobs.refresh("section", partial(_prepare, snapshot, path), self._draw)

    def _show_controls(self, snapshot: Snapshot, path: SectionPath) -> None:
        line = snapshot.geometry.is_line
        self.direction.setVisible(not line)
        if path.plane is not None:
            self.direction.removeItem(_OTHER_PATH)
        elif self.direction.count() == _OTHER_PATH:
            self.direction.addItem(path.title)
        self.direction.setCurrentIndex(_OTHER_PATH if path.plane is None else path.plane)
        self.slider.setVisible(path.plane is not None and not line)
        flattened_on = (
            snapshot.domain.name if isinstance(snapshot.domain, FlattenedOnHorizon) else ""
        )
        title = path.title if line and not snapshot.geometry.spans else ""
        self._title.setText(". ".join(filter(None, [title, flattened_on])))
        self._title.setVisible(bool(self._title.text()))
        if path.plane is not None:
            self.slider.show_value(snapshot.axis(path.plane), self.model.view.position[path.plane])

    def _draw(self, drawing: _SectionDrawing) -> None:
        snapshot, path, image, horizons, picks = drawing
        if not self.is_current(snapshot):
            return
        self.snapshot, self.path = snapshot, path
        self.colour_bar.show(snapshot.colour_bar)
        self._horizons.show([(colour, path.axis.values, levels) for colour, levels in horizons])
        self._draw_picks(path, picks)
        ends = span(snapshot.domain.axis)
        self._bends.show([(theme.TEXT, (bend, bend), ends) for bend in path.bends])
        axes = path.axis, snapshot.domain.axis
        self.show_image(image, axes, (path.label, snapshot.domain.label))

    def _draw_picks(self, path: SectionPath, lines: list[tuple[ShownPicks, Floats]]) -> None:
        across, dots = path.axis.values, []
        for picks, levels in lines:
            picked = np.pad(np.isfinite(levels), 1)
            lone = picked[1:-1] & ~picked[:-2] & ~picked[2:]  # where a picked line crosses
            dots.append((picks.colour, across[lone], levels[lone]))
        self._picks.show([(picks.colour, across, levels) for picks, levels in lines])
        self._lone_picks.show(dots)
        self._named = [(picks, across, levels) for picks, levels in lines]
        self._place_names()

    def _place_names(self) -> None:
        """On the part of each kept horizon that is in view."""
        (left, right), (top, bottom) = self.box.viewRange()
        names: list[tuple[str, str, float, float]] = []
        for picks, across, levels in self._named:
            seen = (left <= across) & (across <= right) & (top <= levels) & (levels <= bottom)
            if (on := np.flatnonzero(seen)).size:
                # Staggered, so that close horizons' names do not cover one another.
                at = on[int(on.size * (0.01 + 0.11 * (len(names) % 8)))]
                names.append((picks.colour, picks.name, across[at], levels[at]))
        high = top + 0.08 * (bottom - top)  # above which a name has room only under its line
        self._names.show([name for name in names if name[3] >= high])
        self._top_names.show([name for name in names if name[3] < high])

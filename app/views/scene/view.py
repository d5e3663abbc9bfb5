"""The 3-D view: three slices that can be dragged, or a fence of 2-D lines, with the horizons."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
from PyQt6.QtCore import QEvent, QObject, QPointF, Qt
from PyQt6.QtGui import QMouseEvent, QWheelEvent
from pyvistaqt import QtInteractor

from ....core.survey import Doubles, Geometry, Point
from ....resources import theme
from ...model.flattening import FLATTEN
from ...model.gestures import Gesture
from ...model.grid import natural_exaggeration
from ...model.lines.fence import fence, map_frame, outline
from ...model.lines.turning import go_to_line, shown_line
from ...model.model import Model
from ...model.pictures.orthoslices import Orthoslices, cut
from ...model.pictures.sheets import Drape
from ...model.sections import Plane, SectionPath
from ..controls import plain_label
from ..view import View
from .actors import Lines, SliceImage, Surface
from .axes import BoxAxes
from .mouse import SceneMouse, fence_gesture
from .pacing import Pacer
from .space import Space

SLICE_LAYERS = ("slice/inline", "slice/crossline", "slice/level")
BOX_LAYER = "box"
_SOFTWARE_OPENGL = re.compile("llvmpipe|softpipe|SwiftShader|Basic Render|Software Renderer")
_KEYS = (QEvent.Type.KeyPress, QEvent.Type.KeyRelease)


class SceneView(View):
    """Overlays make actors of `actors` from `renderer` and `space`."""

    def __init__(self, model: Model) -> None:
        self.plotter = QtInteractor(auto_update=False, multi_samples=0, lighting="none")
        super().__init__(model, "3-D", self.plotter)
        self.renderer = self.plotter.renderer
        self.space = Space(self.plotter)
        self.drawing: Orthoslices | None = None
        self._drape: Drape | None = None
        self._wanted_pose: tuple[float, ...] | None = None
        self.pacer = Pacer(self, self._refresh, self._can_wait)
        self._mouse = SceneMouse(self)
        self._images = [SliceImage(self.renderer, self.space) for _ in Plane]
        self._lines = Lines(self.renderer, self.space, 1.5 * self.devicePixelRatioF())
        self._frames = Lines(self.renderer, self.space)
        self._surfaces: list[Surface] = []
        self._axes = BoxAxes(self.plotter, self.space)
        self._box: Geometry | None = None  # its vertical axis is of levels
        self._fitted = True
        self.header.addWidget(plain_label("3-D", "title"))
        self._hint = plain_label(role="muted")
        self._hint.setMinimumWidth(1)
        self.header.addWidget(self._hint, 1)
        self._set_up_plotter()
        self._show_hint()
        model.view.tool_changed.connect(self._show_hint)
        model.view.extent_changed.connect(self._start_afresh)
        model.view.snapshot_changed.connect(self.pacer.ask_soon)
        model.view.position_changed.connect(self._position_changed)

    @property
    def is_fence(self) -> bool:
        return bool(self.snapshot and self.snapshot.geometry.spans)

    def draw_annotations(self) -> None:
        """They are placed by line numbers, and a fence by the map, so it has none."""
        if self.is_fence:
            for annotation in self._annotations:
                annotation.clear()
        else:
            super().draw_annotations()
        self.plotter.update()

    def request_draw(self) -> None:
        """Redraw the overlays when that will not hold up the other views."""
        self.pacer.ask()

    def set_drape(self, drape: Drape | None) -> None:
        """Show a map on its horizon, in place of the level slice."""
        if drape is not self._drape:
            self._drape = drape
            self.pacer.ask()

    def fit(self) -> None:
        self._fitted = True
        self.space.fit(turn_home=True)
        self.plotter.update()

    @property
    def pose(self) -> tuple[float, ...] | None:
        """Where the camera is; None while it fits the survey by itself."""
        return self._wanted_pose or (None if self._fitted else self.space.pose)

    def restore_pose(self, pose: tuple[float, ...] | None) -> None:
        """Put the camera there once the survey is drawn."""
        self._wanted_pose = pose

    def camera_moved(self) -> None:
        self._fitted = False
        self.plotter.update()

    def step(self, steps: int) -> None:
        direction = self.model.view.direction
        if (line := shown_line(self.model.view)) is not None:
            go_to_line(self.model.view, line + steps)
        elif self._mouse.last_plane is Plane.LEVEL:
            self.model.view.step(Plane.LEVEL, steps)
        else:
            self.model.view.step(direction if isinstance(direction, Plane) else Plane.INLINE, steps)

    def position_of(self, shown: Point) -> QPointF:
        """The position on the canvas of a point whose `z` is a level."""
        return QPointF(*self.space.to_screen(shown))

    def slice_at(self, position: QPointF) -> tuple[Plane, Doubles] | None:
        """The nearest slice under a position on the canvas, and the point on it."""
        low, high = self.space.bounds.T
        hits = []
        for plane, piece in self.drawing.slices.items() if self.drawing else ():
            reach, point = self.space.on_plane(position, plane, piece.value)
            if reach > 0 and ((low <= point) & (point <= high)).all():
                hits.append((reach, plane, point))
        return min(hits, key=lambda hit: hit[0])[1:] if hits else None

    def gesture_at(self, position: QPointF, held: Gesture | None = None) -> Gesture | None:
        if self.snapshot and self.is_fence:
            return fence_gesture(self.snapshot, self.space, position, held)
        hit = self.slice_at(position)
        if held and held.plane is not None:
            value = self.model.view.position[held.plane]
            reach, point = self.space.on_plane(position, held.plane, value)
            hit = (held.plane, point) if reach > 0 else None
        if hit is None or self.snapshot is None:
            return None
        (plane, point), snapshot = hit, self.snapshot
        axes = [snapshot.axis(each) for each in Plane]
        shown = Point(*np.clip(point, [a.first for a in axes], [a.last for a in axes]).tolist())
        steps = np.diag([axis.step for axis in axes])
        pixels = np.linalg.norm(
            self.space.to_screen(point + steps) - self.space.to_screen(point), axis=1
        )
        size = steps.diagonal() / np.maximum(pixels, 1e-6) * (np.arange(3) != plane)
        path = (
            None if plane is Plane.LEVEL else SectionPath.through(snapshot.geometry, plane, shown)
        )
        return Gesture(snapshot.to_structural(shown), plane, path, Point(*size.tolist()))

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        """Keep the mouse and the keys from VTK, which would redraw at once or close on Q."""
        if isinstance(event, QMouseEvent):
            if self._mouse.grip or not self.offer_to_tool(event):
                self._mouse.handle(event)
            return True
        if isinstance(event, QWheelEvent):
            self._mouse.wheel(event)
            return True
        kind = event.type() if event else None
        if kind == QEvent.Type.Paint:
            self._before_frame()
        elif kind == QEvent.Type.Show:
            self.pacer.ask(urgent=True)
        elif kind == QEvent.Type.Leave:
            self.mouse_left()
        return kind in _KEYS

    def shut_down(self) -> None:
        self.pacer.stop()
        self.plotter.removeEventFilter(self)
        self.plotter.close()

    def _set_up_plotter(self) -> None:
        # In a window of its own, OpenGL does not have to compose every frame of the other views.
        self.plotter.setAttribute(Qt.WidgetAttribute.WA_DontCreateNativeAncestors)
        self.plotter.setAttribute(Qt.WidgetAttribute.WA_NativeWindow)
        self.plotter.set_background(theme.CANVAS)
        self.plotter.setAcceptDrops(False)
        self.plotter.setMinimumSize(220, 160)
        self.plotter.installEventFilter(self)

    def _show_hint(self) -> None:
        hint = "Click a line to show it" if self.is_fence else "Drag a slice to move it"
        self._hint.setText("Right drag turns" if self.model.view.tool else hint)

    def _choose_smoothing(self) -> None:
        """Smooth edges cost a graphics card nothing, and double a software frame's time."""
        window = self.plotter.render_window
        report = window.ReportCapabilities() or ""
        window.SetMultiSamples(0 if _SOFTWARE_OPENGL.search(report) else 4)

    def _before_frame(self) -> None:
        self.pacer.time_frame()
        if self._fitted:
            self.space.fit(turn_home=False)
        if self.snapshot and self.model.view.layers.is_visible(BOX_LAYER):
            names = ("Y", "X") if self.is_fence else ("Inline", "Crossline")
            self._axes.show(self._box, (*names, self.snapshot.domain.label))
        else:
            self._axes.show(None)

    def _start_afresh(self) -> None:
        self.snapshot = self.drawing = self._drape = self._wanted_pose = None
        self.pacer.ask(urgent=True)

    def _can_wait(self) -> bool:
        """After an edit in another view, the cores are better spent on solving for it."""
        updating = self.model.solutions.tracking is not None and self.model.jobs.is_running(FLATTEN)
        return updating and not self.underMouse()

    def _position_changed(self) -> None:
        self.pacer.ask(urgent=self._mouse.grip is not None)

    def _refresh(self) -> None:
        model = self.model
        if model.view.snapshot and self.isVisible() and model.view.snapshot.geometry.spans:
            model.jobs.refresh(
                "scene", partial(fence, model.view.snapshot, self.drawing), self._draw
            )
        elif model.view.snapshot and self.isVisible():
            planes = [plane for plane in Plane if model.view.layers.is_visible(SLICE_LAYERS[plane])]
            extras: list[Drape | SectionPath] = []
            if self._drape:
                planes = [plane for plane in planes if plane is not Plane.LEVEL]
                extras.append(self._drape)
            if isinstance(model.view.direction, SectionPath):
                extras.append(model.view.direction)
            work = partial(
                cut, model.view.snapshot, model.view.position, planes, extras, self.drawing
            )
            model.jobs.refresh("scene", work, self._draw)

    def _draw(self, drawing: Orthoslices) -> None:
        snapshot, display = drawing.snapshot, self.model.view.display
        if not self.is_current(snapshot):
            return
        frame = map_frame(snapshot.geometry) if snapshot.geometry.spans else snapshot.geometry
        self._box = replace(frame, z=snapshot.domain.axis)
        # Tall sections of a fence would hide those behind them.
        natural = natural_exaggeration(frame) / (1.8 if snapshot.geometry.spans else 1)
        self.space.set_extent(self._box, display.exaggeration or natural)
        if self.snapshot is None:
            self._choose_smoothing()
            self.fit()
        if self._wanted_pose:
            self.space.set_pose(self._wanted_pose)
            self._fitted, self._wanted_pose = False, None
        self.snapshot, self.drawing = snapshot, drawing
        axes = [snapshot.axis(plane) for plane in Plane]
        for plane, image in zip(Plane, self._images, strict=True):
            if piece := drawing.slices.get(plane):
                image.show(piece.pixels, plane, piece.value, axes, smooth=display.smooth)
            else:
                image.hide()
        self._show_hint()
        self._draw_lines(drawing)
        self._draw_surfaces(drawing)
        self.draw_annotations()
        self.drawn.emit()

    def _draw_lines(self, drawing: Orthoslices) -> None:
        frames = []
        for plane, piece in drawing.slices.items():
            frame = self.space.corners[self.space.corners[:, plane] == self.space.bounds[plane, 0]]
            frame[:, plane] = piece.value
            frames.append((theme.PLANES[plane], frame[[0, 1, 3, 2, 0]]))
        if (geometry := drawing.snapshot.geometry).spans:
            shown = geometry.span_at(self.model.view.position.crossline)
            frames.append((theme.PLANES[0], outline(drawing.snapshot, shown)))
        self._lines.show(drawing.lines)
        self._frames.show(frames)

    def _draw_surfaces(self, drawing: Orthoslices) -> None:
        sheets = [*drawing.sheets, *drawing.extras.values()]
        while len(self._surfaces) < len(sheets):
            self._surfaces.append(Surface(self.renderer, self.space))
        for surface, sheet in zip(self._surfaces, sheets, strict=False):
            surface.show(sheet)
        for surface in self._surfaces[len(sheets) :]:
            surface.hide()

"""Fault surfaces, sticks, seeds, ties and the stroke under way, in the 3-D view."""

from functools import lru_cache, partial
from typing import Any, NamedTuple, cast

import numpy as np
import pyvista as pv
from numpy.typing import ArrayLike

from ....core.faults.sticks import Fault
from ....core.faults.surface import fault_mesh
from ....core.flatten.settings import Seed
from ....core.survey import Doubles, Indices
from ....resources import theme
from ...model.pictures.colours import Pixels, rgba
from ...model.pictures.orthoslices import LIFT
from ...model.pictures.snapshot import Snapshot
from ...model.sketch import Figure, Sketch
from ..scene.actors import Lines, MeshActor
from ..scene.view import SceneView
from .levels import shown_points

FAULT_OPACITY = 0.55

_mesh = lru_cache(256)(fault_mesh)


class Cloud(NamedTuple):
    """Coloured points, and the triangles between them if they make surfaces."""

    points: Doubles
    colours: Pixels
    triangles: Indices | None = None


class _SolidDrawing(NamedTuple):
    surfaces: Cloud
    lines: list[tuple[str, ArrayLike]]
    nodes: Cloud
    ties: Cloud


def _cloud(snapshot: Snapshot, groups: list[tuple[str, Any]]) -> Cloud:
    points = np.vstack([np.empty((0, 3)), *(group for _, group in groups)])
    colours = np.array([rgba(colour)[:3] for colour, _ in groups], np.uint8).reshape(-1, 3)
    counts = np.array([len(group) for _, group in groups], np.intp)
    return Cloud(shown_points(snapshot, points), colours.repeat(counts, axis=0))


def _prepare(
    snapshot: Snapshot,
    faults: list[tuple[str, Fault]],
    ties: list[Figure],
    seeds: list[tuple[str, Seed]],
) -> _SolidDrawing:
    meshes = [(colour, _mesh(fault, snapshot.geometry)) for colour, fault in faults]
    triangles, first = [np.empty((0, 3), np.intp)], 0
    for _, mesh in meshes:
        triangles.append(mesh.triangles + first)
        first += len(mesh.vertices)
    surfaces = _cloud(snapshot, [(colour, mesh.vertices) for colour, mesh in meshes])
    sticks = [(colour, stick.points) for colour, fault in faults for stick in fault.sticks]
    lines: list[tuple[str, ArrayLike]] = [(c, shown_points(snapshot, p)) for c, p in sticks]
    axis = snapshot.domain.axis
    mast = axis.first - 0.06 * (axis.last - axis.first)  # stands above the slices that hide it
    lines += [(colour, [(*seed, mast), (*seed, axis.last)]) for colour, seed in seeds]
    return _SolidDrawing(
        surfaces._replace(triangles=np.vstack(triangles)),
        lines,
        _cloud(snapshot, sticks),
        _cloud(snapshot, [(tie.colour, tie.points) for tie in ties]),
    )


class ColouredMesh(MeshActor):
    """Draws a `Cloud`."""

    def __init__(self, scene: SceneView, point_size: float = 1.0) -> None:
        super().__init__(scene.renderer, scene.space)
        self._mapper.SetColorModeToDirectScalars()
        self.actor.GetProperty().SetPointSize(point_size * scene.devicePixelRatioF())

    def show(self, cloud: Cloud) -> None:
        points, colours, triangles = cloud
        self.actor.SetVisibility(bool((points if triangles is None else triangles).size))
        if self.actor.GetVisibility():
            if triangles is None:
                mesh = pv.PolyData(points)
            else:
                mesh = pv.PolyData.from_regular_faces(points, cast(Any, triangles))
            mesh.point_data["colour"] = colours
            self._mapper.SetInputData(mesh)


class SolidSketch:
    """A worker makes the geometry, and the scene draws it with its next frame."""

    def __init__(self, scene: SceneView, sketch: Sketch) -> None:
        self._scene, self._sketch = scene, sketch
        self._asked: tuple[Any, ...] = ()
        self._ready: _SolidDrawing | None = None
        self._surfaces = ColouredMesh(scene)
        self._surfaces.actor.GetProperty().SetOpacity(FAULT_OPACITY)
        self._nodes, self._ties = ColouredMesh(scene, 4), ColouredMesh(scene, 11)
        self._lines = Lines(scene.renderer, scene.space, 2.5 * scene.devicePixelRatioF())
        self._stroke = Lines(scene.renderer, scene.space, 4 * scene.devicePixelRatioF())
        scene.add_annotation(self)
        sketch.changed.connect(self._refresh)
        sketch.model.view.snapshot_changed.connect(self._refresh)
        sketch.brushed.connect(self._draw_stroke)

    def draw(self) -> None:
        self._refresh()  # after a `clear`
        if self._ready:
            (surfaces, lines, nodes, ties), self._ready = self._ready, None
            self._surfaces.show(surfaces)
            self._lines.show([(c, lifted) for c, line in lines for lifted in self._lifted(line)])
            for actor, cloud in ((self._nodes, nodes), (self._ties, ties)):
                copies = self._lifted(cloud.points)
                actor.show(Cloud(np.vstack(copies), np.tile(cloud.colours, (len(copies), 1))))

    def clear(self) -> None:
        self._asked, self._ready = (), None
        for actor in (self._surfaces, self._nodes, self._ties, self._lines, self._stroke):
            actor.hide()

    def _lifted(self, points: ArrayLike) -> list[Doubles]:
        """A copy on each side of whichever slice the points lie on, which would hide them."""
        lift = 2 * LIFT * np.ptp(self._scene.space.bounds, axis=1)
        return [np.asarray(points) + lift, np.asarray(points) - lift]

    def _refresh(self) -> None:
        sketch, model = self._sketch, self._sketch.model
        if (
            model.view.snapshot is None
            or model.view.preview
            or model.view.snapshot.geometry.is_line
        ):
            return
        shown = sketch.shown_faults(), sketch.shown_ties(), sketch.shown_seeds()
        space = model.view.snapshot if model.view.datum else model.view.snapshot.geometry
        asked = (*shown, space) if any(shown) else ()
        if asked != self._asked:
            self._asked = asked
            model.jobs.refresh("sketch", partial(_prepare, model.view.snapshot, *shown), self._take)

    def _take(self, drawing: _SolidDrawing) -> None:
        self._ready = drawing
        if self._scene.canvas.underMouse():
            self._scene.draw_annotations()
        else:
            self._scene.request_draw()

    def _draw_stroke(self) -> None:
        stroke, scene = self._sketch.stroke, self._scene
        if stroke and scene.snapshot and self._sketch.painting and scene.canvas.underMouse():
            colour = theme.ERASED if stroke.erase else theme.PAINTED
            points = shown_points(scene.snapshot, stroke.points)
            self._stroke.show([(colour, lifted) for lifted in self._lifted(points)])
            scene.plotter.update()
        else:
            self._stroke.hide()

"""Found faults in the 3-D view, and the selected fault in the colours of its throw."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import spatial

from ....core.faults.strokes import to_indices
from ....core.faults.surface import fault_mesh
from ...model.faults.finder import FaultFinder, ListedFault
from ...model.pictures.snapshot import Snapshot
from ..scene.actors import Lines
from ..scene.view import SceneView
from ..sketch.levels import shown_points
from ..sketch.solid import Cloud, ColouredMesh
from .flat import FOUND

_Drawing = tuple[list[tuple[str, ArrayLike]], Cloud]


def _prepare(
    snapshot: Snapshot, found: list[ListedFault], selected: ListedFault | None
) -> _Drawing:
    """Found faults are only outlined, since their surfaces would hide the seismic."""
    lines: list[tuple[str, ArrayLike]] = []
    for fault in found:
        sticks = [stick.points for stick in fault.measured.fault.sticks]
        edges = ([stick[end] for stick in sticks] for end in (0, -1))
        lines += [(FOUND, shown_points(snapshot, line)) for line in (sticks[0], sticks[-1], *edges)]
    if selected is None or len(selected.wires.profiles) < 2:
        return lines, Cloud(np.empty((0, 3)), np.empty((0, 3), np.uint8), np.empty((0, 3), np.intp))
    geometry, measured = snapshot.geometry, selected.measured
    vertices, triangles = fault_mesh(measured.fault, geometry)
    nodes = to_indices([p for stick in measured.fault.sticks for p in stick.points], geometry)
    nearest = spatial.KDTree(nodes).query(to_indices(vertices.tolist(), geometry))[1]
    colours = selected.throw_scale.paint(np.concatenate(measured.throws)[nearest])[:, :3]
    return lines, Cloud(shown_points(snapshot, vertices), np.ascontiguousarray(colours), triangles)


class SceneFaults:
    """A worker makes the geometry, and the scene draws it with its next frame."""

    def __init__(self, scene: SceneView, finder: FaultFinder) -> None:
        self._scene, self._finder = scene, finder
        self._asked: tuple[Any, ...] = ()
        self._ready: _Drawing | None = None
        self.lines = Lines(scene.renderer, scene.space, 1.5 * scene.devicePixelRatioF())
        self.surface = ColouredMesh(scene)
        scene.add_annotation(self)
        view = finder.model.view
        for signal in (finder.changed, view.layers.toggled, view.snapshot_changed):
            signal.connect(self._refresh)

    def draw(self) -> None:
        self._refresh()  # after a `clear`
        if self._ready:
            (lines, surface), self._ready = self._ready, None
            self.lines.show(lines)
            self.surface.show(surface)

    def clear(self) -> None:
        self._asked, self._ready = (), None
        self.lines.hide()
        self.surface.hide()

    def _refresh(self) -> None:
        model = self._finder.model
        if (
            (snapshot := model.view.snapshot) is None
            or model.view.preview
            or snapshot.geometry.is_line
        ):
            return
        shown = self._finder.shown, self._finder.selected
        asked = (*shown, snapshot.domain if model.view.datum else None) if any(shown) else ()
        if asked != self._asked:
            self._asked = asked
            model.jobs.refresh("faults in 3-D", partial(_prepare, snapshot, *shown), self._take)

    def _take(self, drawing: _Drawing) -> None:
        self._ready = drawing
        self._scene.request_draw()

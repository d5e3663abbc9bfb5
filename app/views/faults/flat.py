"""Found faults on the section and the map, the selected fault's throws, and fault polygons."""

from collections.abc import Iterator

import numpy as np

from ....core.faults.sticks import Stick
from ....core.faults.strokes import to_indices
from ....core.survey import Doubles, Point
from ...model.faults.finder import FaultFinder, ListedFault
from ...model.grid import nearest_trace
from ..map import MapView
from ..plot_items import Curves, Labels
from ..section import SectionView

FOUND = "#ff3df5"  # no drawn fault, horizon or slice has it
SELECTED = "#ffffff"
POLYGON = "#101010"
MOST_NAMES = 6
THROW_LABELS = 5
_GAP = np.full((1, 2), np.nan)


class _FaultLines:
    """Each found fault as a line with its name. The selected one, found or not, stands out."""

    def __init__(self, view: SectionView | MapView, finder: FaultFinder) -> None:
        self._finder = finder
        self.curves = Curves(view.plot)
        self.names = Labels(view.plot, (-0.2, 0))
        view.add_annotation(self)
        for signal in (finder.changed, view.model.view.layers.toggled):
            signal.connect(view.draw_annotations)

    def draw(self) -> None:
        selected, lines, names = self._finder.selected, [], []
        others = [each for each in self._finder.shown if each is not selected]
        for fault in [selected, *others] if selected else others:
            line, colour = self._line(fault), SELECTED if fault is selected else FOUND
            if (seen := line[np.isfinite(line).all(axis=1)]).size:
                lines.append((colour, line[:, 0], line[:, 1]))
                across, down = self._name_place(seen)
                names.append((colour, fault.name[:30], across, down))
        self.curves.show(lines)
        self.names.show(names[:MOST_NAMES])

    def clear(self) -> None:
        self.curves.show([])
        self.names.show([])

    def _line(self, fault: ListedFault) -> Doubles:
        """Places (point, 2) on the view's axes, broken by NaN."""
        raise NotImplementedError

    def _name_place(self, line: Doubles) -> Doubles:
        return np.asarray(line[len(line) // 2])


class SectionFaults(_FaultLines):
    """On any section, in any domain. The selected fault has its throws written beside it."""

    def __init__(self, view: SectionView, finder: FaultFinder) -> None:
        super().__init__(view, finder)
        self._view = view
        self.throws = Labels(view.plot, (1.15, 0.5))

    def draw(self) -> None:
        super().draw()
        self.throws.show(list(self._throw_labels()))

    def clear(self) -> None:
        super().clear()
        self.throws.show([])

    def _line(self, fault: ListedFault) -> Doubles:
        return np.vstack([_GAP, *(a for line in self._cuts(fault) for a in (line[:, :2], _GAP))])

    def _name_place(self, line: Doubles) -> Doubles:
        return np.asarray(line[line[:, 1].argmin()])

    def _cuts(self, fault: ListedFault) -> Iterator[Doubles]:
        """Lines (point, 5): the place on the axes, and the array indices of each point."""
        snapshot, path = self._view.snapshot, self._view.path
        if snapshot and path:
            for line in fault.wires.traces_on(path.i, path.x):
                traces = line[:, 0].round().astype(np.intp)
                i, x, z = path.i[traces], path.x[traces], snapshot.geometry.z.value(line[:, 1:])
                levels = snapshot.domain.levels(i, x, z.astype(np.float32))
                yield np.column_stack([path.axis.value(line[:, 0]), levels, i, x, line[:, 1]])

    def _throw_labels(self) -> Iterator[tuple[str, str, float, float]]:
        """At points along the longest cut, each with the throw of the nearest node."""
        fault, snapshot = self._finder.selected, self._view.snapshot
        if not (fault and snapshot and (cuts := list(self._cuts(fault)))):
            return
        cut, measured = max(cuts, key=len), fault.measured
        nodes = [point for stick in measured.fault.sticks for point in stick.points]
        places, throws = to_indices(nodes, snapshot.geometry), np.concatenate(measured.throws)
        count = min(THROW_LABELS, 1 + len(cut) // 20)
        for point in cut[((np.arange(count) + 0.5) * len(cut) / count).astype(int)]:
            if np.isfinite(point).all():
                throw = throws[np.linalg.norm(places - point[2:], axis=1).argmin()]
                yield SELECTED, f"{throw:z.0f} {snapshot.geometry.z.unit}", point[0], point[1]


class MapFaults(_FaultLines):
    """Where the sticks pass through the slice or horizon on the map, or else its polygons."""

    def __init__(self, view: MapView, finder: FaultFinder) -> None:
        super().__init__(view, finder)
        self._view = view
        self.polygons = Curves(view.plot, 1)

    def draw(self) -> None:
        super().draw()
        polygons = self._view.content.polygons if self._view.content else ()
        self.polygons.show([(POLYGON, each.outline[:, 1], each.outline[:, 0]) for each in polygons])

    def clear(self) -> None:
        super().clear()
        self.polygons.show([])

    def _line(self, fault: ListedFault) -> Doubles:
        content = self._view.content
        if content and content.polygons:
            middles = [
                (each.footwall + each.hanging_wall)[:, 1::-1] / 2
                for each in content.polygons
                if each.name == fault.name
            ]
            return np.vstack([_GAP, *(a for line in middles for a in (line, _GAP))])
        sticks = sorted(
            fault.measured.fault.sticks, key=lambda s: s.points[0][1 - fault.wires.axis]
        )
        return np.array([self._piercing(stick) for stick in sticks])

    def _piercing(self, stick: Stick) -> tuple[float, float]:
        """The crossline and inline at which a stick meets the map's surface; NaN if it misses."""
        content, snapshot = self._view.content, self._view.snapshot
        if not (content and snapshot):
            return np.nan, np.nan
        inlines, crosslines, depths = np.transpose(sorted(stick.points, key=lambda point: point.z))
        point: Point = stick.points[len(stick.points) // 2]
        for _ in range(2):
            z = content.z_at(*nearest_trace(snapshot.geometry, point))
            if not depths[0] <= z <= depths[-1]:
                return np.nan, np.nan
            point = Point(
                float(np.interp(z, depths, inlines)), float(np.interp(z, depths, crosslines)), z
            )
        return point.crossline, point.inline

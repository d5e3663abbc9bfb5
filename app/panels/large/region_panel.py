"""The Region tool's settings, and its outline on the map and the section."""

from functools import partial

from PyQt6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from ....core.survey import Geometry
from ....core.survey.wording import spell_bytes
from ....resources import theme
from ...model.domain import Domain
from ...model.gestures import Tool
from ...model.grid import axes_of
from ...model.large.budget import BRISK_BYTES, sample_bytes, solve_bytes
from ...model.large.region import Region
from ...model.large.session import RegionSession
from ...model.model import Model
from ...model.sections import Plane
from ...views.controls import NumberBox, plain_label
from ...views.map import MapView
from ...views.plot_items import Curves, span
from ...views.section import SectionView
from ..form import Form

HELP = "Drag on the map for lines, or on the section for times or depths. A click moves the region."
NARROWEST = 210  # pixels across the panel
SLOW = 4  # times the size of a region that is suggested


class RegionPanel(Form):
    """`boxes` are the first and last inline, crossline, and time or depth."""

    def __init__(self, model: Model, regions: RegionSession) -> None:
        super().__init__()
        self._model, self._regions = model, regions
        self.boxes = [(NumberBox(), NumberBox()) for _ in Plane]
        self._names = [plain_label() for _ in Plane]
        self.need = plain_label(role="muted", wrap=True)
        self.go = QPushButton("Work on this region")
        self.go.setObjectName("primary")
        self.suggest, self.everything = QPushButton("Suggest"), QPushButton("All")
        self.suggest.setToolTip("A region round the slices that is quick to solve")
        self.everything.setToolTip("The whole survey, which can be loaded if there is room")
        for plane, name, pair in zip(Plane, self._names, self.boxes, strict=True):
            self.rows.addRow(name, _side_by_side(*pair))
            for end, box in enumerate(pair):
                what = "time in ms, or depth" if plane is Plane.LEVEL else "line number"
                box.setToolTip(f"The region's {('first', 'last')[end]} {what}")
                box.setButtonSymbols(NumberBox.ButtonSymbols.NoButtons)
                box.valueChanged.connect(partial(self._typed, plane, end))
        hint = plain_label(HELP, "muted", wrap=True)
        for widget in (_side_by_side(self.suggest, self.everything), self.need):
            self.add_row("", widget)
        self.add_row("", self.go, "Read the region into memory")
        self.add_row("", hint)
        self.suggest.clicked.connect(regions.suggest)
        self.everything.clicked.connect(self._choose_all)
        self.go.clicked.connect(self._enter)
        regions.draft_changed.connect(self._show)

    def _typed(self, plane: Plane, end: int, value: float) -> None:
        """An end that passes the other takes the range with it, so either may be typed first."""
        if draft := self._regions.draft:
            ranges, (first, last) = list(draft), draft[plane]
            if end:
                ranges[plane] = first if value > first else value - (last - first), value
            else:
                ranges[plane] = value, last if value < last else value + (last - first)
            self._regions.set_draft(Region(*ranges))

    def _enter(self) -> None:
        if draft := self._regions.draft:
            self._regions.enter(draft)

    def _choose_all(self) -> None:
        if whole := self._regions.whole:
            self._regions.set_draft(Region.of(whole.geometry))

    def _show(self) -> None:
        whole, geometry = self._regions.whole, self._regions.draft_geometry
        if whole is None or geometry is None:
            return
        names = "Inlines", "Crosslines", Domain(geometry.z).label
        for plane, axis, part in zip(
            Plane, axes_of(whole.geometry), axes_of(geometry), strict=True
        ):
            self._names[plane].setText(names[plane])
            ends = zip(self.boxes[plane], ("from", "to"), (part.first, part.last), strict=True)
            for box, word, value in ends:
                box.set_up(axis.first, axis.last, axis.step)
                box.setAccessibleName(f"{names[plane]} {word}")
                box.show_value(value)
        refusal = self._model.budget.refusal(geometry)
        self.need.setText(refusal or _need(geometry, self._model.budget.room))
        self.need.setMinimumHeight(self.need.heightForWidth(NARROWEST))  # or the form cuts it off
        self.need.setStyleSheet(f"color: {theme.ACCENT if refusal else theme.MUTED};")
        self.go.setEnabled(not refusal)
        is_all = geometry.shape == whole.geometry.shape
        self.go.setText("Load the whole survey" if is_all else "Work on this region")


class Outline:
    """The draft, while `tool` is in use. It is faint on a section that passes it by."""

    def __init__(self, view: MapView | SectionView, regions: RegionSession, tool: Tool) -> None:
        self._view, self._regions, self._tool = view, regions, tool
        self._curve = Curves(view.plot)
        view.add_annotation(self)
        regions.draft_changed.connect(view.draw_annotations)
        view.model.view.tool_changed.connect(view.draw_annotations)

    def draw(self) -> None:
        view, grid = self._view, self._regions.draft_geometry
        plane: Plane | None = Plane.LEVEL
        if isinstance(view, SectionView):
            plane = view.path.plane if view.path else None
        if grid is None or plane is None or view.model.view.tool is not self._tool:
            self.clear()
            return
        axes = list(axes_of(grid))
        cuts = plane is Plane.LEVEL or axes[plane].covers(view.model.view.position[plane])
        del axes[plane]
        (left, right), (top, bottom) = map(span, axes[::-1] if plane is Plane.LEVEL else axes)
        corners = [left, right, right, left, left], [top, top, bottom, bottom, top]
        self._curve.show([(theme.CURSOR if cuts else theme.FAINT, *corners)])

    def clear(self) -> None:
        self._curve.show([])


def _need(geometry: Geometry, room: int) -> str:
    need = f"It needs {spell_bytes(solve_bytes(geometry))} of memory, out of {spell_bytes(room)}."
    return need + " Edits will be slow." * (sample_bytes(geometry) > SLOW * BRISK_BYTES)


def _side_by_side(*widgets: QWidget) -> QWidget:
    pair = QWidget()
    row = QHBoxLayout(pair)
    row.setContentsMargins(0, 0, 0, 0)
    row.setSpacing(4)
    for widget in widgets:
        widget.setMinimumWidth(1)
        row.addWidget(widget, 1)
    return pair

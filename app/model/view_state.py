"""How and where the user is looking: the slices, the cursor, the tool, and what is shown."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PyQt6.QtCore import QObject

from ...core.flatten.strata import Strata
from ...core.survey import Point
from .datasets import Dataset
from .domain import Domain
from .gestures import Tool
from .grid import axes_of, first_position, position_within
from .horizons import HorizonSet
from .layers import Layers
from .pictures.display import Display
from .pictures.mixing import Channel, Mix
from .pictures.snapshot import Overlay, ShownPicks, Snapshot
from .qt import Owned, Signal
from .sections import Plane, SectionPath
from .solutions import Solutions

Datum = Callable[[Strata], Domain]


class ViewState(Owned):
    """None of it is undone. Whenever what is shown changes, it makes a new, frozen `snapshot`.

    `preview` is the first slice of a survey that is being read, shown in place of the open one.
    """

    extent_changed = Signal()  # the views show another survey, or a preview of one
    snapshot_changed = Signal()
    position_changed = Signal()
    cursor_changed = Signal()
    display_changed = Signal()
    tool_changed = Signal()

    def __init__(self, owner: QObject, solutions: Solutions) -> None:
        super().__init__(owner)
        self.layers = Layers(self)
        for group in ("Slices", "Faults", "Seeds and ties"):  # above the long lists of horizons
            self.layers.set_group(group, [])
        self.horizons = HorizonSet(self.layers)
        self.preview: Dataset | None = None
        self.snapshot: Snapshot | None = None
        self.display = Display()
        self.datum: Datum | None = None
        self.position = Point(0, 0, 0)  # of the three slices; `z` is a level of the domain
        self.direction: Plane | SectionPath = Plane.INLINE
        self.cursor: Point | None = None  # in time or depth
        self.tool: Tool | None = None
        self._solutions = solutions
        self._survey: Dataset | None = None
        self._picks: tuple[ShownPicks, ...] = ()
        self._volumes: tuple[tuple[Dataset | None, ...], float] = (), 0
        self._overlays: dict[str, Overlay] = {}
        self._before_preview: tuple[Point, Plane | SectionPath] = self.position, self.direction
        self.layers.toggled.connect(self.redraw)
        solutions.strata_changed.connect(self._follow_strata)

    @property
    def on_show(self) -> Dataset | None:
        """What the views draw."""
        return self.preview or self._survey

    @property
    def section(self) -> SectionPath | None:
        """The traces of the section view."""
        if self.snapshot is None:
            return None
        if isinstance(self.direction, SectionPath):
            return self.direction
        return SectionPath.through(self.snapshot.geometry, self.direction, self.position)

    def show_new(self, survey: Dataset) -> None:
        """Show a survey from its middle, or from where the user has moved in its preview."""
        if not (self.preview and axes_of(self.preview.geometry) == axes_of(survey.geometry)):
            self._centre(survey)
        self._take(survey)

    def show_part(self, part: Dataset) -> None:
        """Show another part of the same survey, from the same place as far as it has that."""
        if self.snapshot:
            self.position = self.snapshot.to_structural(self.position)
        if isinstance(self.direction, SectionPath):
            self.direction = Plane.INLINE
        self.position = position_within(part.geometry, self.position)
        self._take(part)

    def show_samples(self, survey: Dataset) -> None:
        """Show other amplitudes on the same axes."""
        self._survey = survey
        self.redraw()

    def set_preview(self, preview: Dataset | None) -> None:
        """None goes back to the open survey."""
        if preview is self.preview:
            return
        if self.preview is None:
            self._before_preview = self.position, self.direction
        self.preview = preview
        if preview:
            self._centre(preview)
        else:
            self.position, self.direction = self._before_preview
        self._show_other_extent()
        self.move_to(self.position)  # a solve may have ended meanwhile

    def expect_horizons(self, ages: tuple[float, ...], datum: Datum | None, level: float) -> None:
        """Say what the coming solve is to show: which horizons, in which domain, at which level."""
        self.horizons.expect(ages)
        if datum:
            self.datum, self.position = datum, self.position._replace(z=level)

    def set_horizon_count(self, count: int) -> None:
        self.horizons.count = count
        self.horizons.choose(self._solutions.strata, afresh=True)
        self.redraw()

    def set_datum(self, datum: Datum | None) -> None:
        """Show the domain that `datum` makes of the newest horizons; None is time or depth."""
        before, strata = self.position, self._solutions.strata
        if self.snapshot and strata:
            level = self.snapshot.domain.unstretched(before.z)
            self.position = before._replace(z=datum(strata).stretched(level) if datum else level)
        self.datum, unchanged = datum, self.position == before
        self.redraw()
        self.move_to(self.position)
        if not unchanged:
            self.position_changed.emit()

    def set_overlay(self, key: str, overlay: Overlay | None) -> None:
        """Colour the seismic in every view while the layer `key` is visible; None removes it."""
        if overlay or key in self._overlays:
            self.set_overlays({key: overlay})

    def set_overlays(self, overlays: dict[str, Overlay | None]) -> None:
        """Several at once, which go on top of the others in the order given."""
        kept = {key: overlay for key, overlay in self._overlays.items() if key not in overlays}
        self._overlays = kept | {key: overlay for key, overlay in overlays.items() if overlay}
        self.redraw()

    def set_volumes(self, volumes: tuple[Dataset | None, ...], opacity: float) -> None:
        """Show a `Mix` of volumes on the survey's grid. None stands for the survey itself."""
        shown = (volumes, opacity) if any(volumes) or volumes[1:] else ((), 0)
        if shown != self._volumes:
            self._volumes = shown
            self.redraw()

    def set_picks(self, picks: tuple[ShownPicks, ...]) -> None:
        """Draw kept and imported horizons in every view."""
        if picks or self._picks:
            self._picks = picks
            self.redraw()

    def change_display(self, **changes: Any) -> None:
        self.display = replace(self.display, **changes)
        self.redraw()
        self.display_changed.emit()

    def move_to(self, shown: Point) -> None:
        """Put the slices on the nearest lines and level. One whose value is NaN stays put."""
        if self.snapshot and (moved := self.snapshot.snap(shown, self.position)) != self.position:
            self.position = moved
            self.position_changed.emit()

    def move_slice(self, plane: Plane, value: float) -> None:
        self.move_to(self.position._replace(**{Point._fields[plane]: value}))

    def step(self, plane: Plane, steps: int) -> None:
        if self.snapshot:
            self.move_slice(plane, self.position[plane] + steps * self.snapshot.axis(plane).step)

    def set_direction(self, direction: Plane | SectionPath) -> None:
        """Have the section view follow the inline or the crossline, or show any other path."""
        if direction is not self.direction:
            self.direction = direction
            self.position_changed.emit()

    def set_cursor(self, point: Point | None) -> None:
        if point != self.cursor:
            self.cursor = point
            self.cursor_changed.emit()

    def set_tool(self, tool: Tool | None) -> None:
        """Give the left button to a tool; None navigates."""
        if tool is not self.tool:
            if self.tool:
                self.tool.leave()
            self.tool = tool
            self.tool_changed.emit()

    def redraw(self) -> None:
        """Take a new snapshot, which the views then draw."""
        self.snapshot = self._new_snapshot()
        self.snapshot_changed.emit()

    def _take(self, survey: Dataset) -> None:
        self._survey, self.preview, self.datum = survey, None, None
        self._overlays, self._picks, self._volumes = {}, (), ((), 0)
        self.horizons.choose(None)
        self.display = replace(self.display, exaggeration=None)
        self._show_other_extent()

    def _follow_strata(self, is_first: bool) -> None:
        """After the first solve the horizons keep their RGT, so an edit is seen to move them."""
        strata = self._solutions.strata
        self.horizons.choose(strata, afresh=is_first)
        if strata is None:
            self.datum = None
        self.redraw()
        if not self._solutions.is_preview:  # the range of RGT has come to rest, and may have shrunk
            self.horizons.expect(())
            self.move_to(self.position)

    def _centre(self, survey: Dataset) -> None:
        ni, nx, _ = survey.geometry.shape
        self.position = first_position(survey.geometry)
        self.direction = Plane.CROSSLINE if nx == 1 < ni else Plane.INLINE

    def _show_other_extent(self) -> None:
        self.cursor = None
        self.snapshot = self._new_snapshot()
        self.extent_changed.emit()
        for signal in (self.snapshot_changed, self.position_changed, self.cursor_changed):
            signal.emit()

    def _new_snapshot(self) -> Snapshot | None:
        if (survey := self.on_show) is None:
            return None
        plain = survey.snapshot(self.display)
        if self.preview:
            return plain
        strata = self._solutions.strata
        domain = self.datum(strata) if strata and self.datum else plain.domain
        overlays = tuple(
            overlay for key, overlay in self._overlays.items() if self.layers.is_visible(key)
        )
        shown = self.horizons.shown()
        plain = replace(plain, mix=self._mix(survey), overlays=overlays, picks=self._picks)
        return replace(plain, domain=domain, strata=strata, horizons=shown)

    def _mix(self, survey: Dataset) -> Mix | None:
        chosen, opacity = self._volumes
        channels = (
            Channel(volume.samples, self.display.volume_scale(volume.magnitudes, volume.name))
            for volume in (each or survey for each in chosen)
        )
        return Mix(tuple(channels), opacity) if chosen else None

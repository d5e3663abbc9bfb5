"""The open survey, its horizons, and how and where the user is looking at them."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PyQt6.QtCore import QObject

from ...core.faults.edits import FaultEdits
from ...core.flatten.settings import DEFAULT_SETTINGS, FlattenSettings
from ...core.flatten.strata import Strata
from ...core.flatten.tracking import Tracking
from ...core.survey import Point
from .domain import Domain
from .gestures import Tool
from .grid import axes_of, first_position, position_within
from .history import History, Part
from .horizons import HorizonSet
from .jobs import Jobs, Scope
from .large.allowance import Allowance
from .large.snapshot import BrowsedSnapshot
from .layers import Layers
from .pictures.display import Display
from .pictures.snapshot import ShownPicks, Snapshot, Tint
from .qt import Owned, Signal
from .raster import Raster, raster_of
from .sections import Plane, SectionPath
from .survey import Survey

Datum = Callable[[Strata], Domain]


class Document(Owned):
    """The state that every view and panel observes. Read attributes; change them by the methods.

    `survey` and `tracking` are the finished results. Previews of running jobs appear only in
    `snapshot`, so that a failed or cancelled job has nothing to put back.
    """

    opened = Signal()  # another survey is open: forget the work on the last
    survey_changed = Signal()  # that, or another part of a large one: forget what was computed
    region_needed = Signal()  # a solve was asked of a survey that is being browsed
    extent_changed = Signal()  # the views show another survey, or a glimpse of one
    samples_changed = Signal()  # the same survey, with other amplitudes
    tracking_changed = Signal()
    snapshot_changed = Signal()
    position_changed = Signal()
    cursor_changed = Signal()
    display_changed = Signal()
    settings_changed = Signal()
    marking_changed = Signal()
    tool_changed = Signal()
    warned = Signal(list)  # sentences for the user

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.jobs = Jobs(self)
        self.allowance = Allowance()
        self.history = History(self)
        self.parts: dict[str, Part[Any]] = {}  # by their names in the project file
        self.layers = Layers(self)
        for group in ("Slices", "Faults", "Seeds and ties"):  # above the long lists of horizons
            self.layers.set_group(group, [])
        self.horizons = HorizonSet(self.layers)
        self.survey: Survey | None = None
        self.glimpse: Survey | None = None
        self.tracking: Tracking | None = None
        self.snapshot: Snapshot | None = None
        self.settings = self.solved_with = DEFAULT_SETTINGS
        self.marking = FaultEdits()
        self.raster: Raster | None = None  # of the marking
        self.display = Display()
        self.datum: Datum | None = None
        self.position = Point(0, 0, 0)  # of the three slices; `z` is a level of the domain
        self.direction: Plane | SectionPath = Plane.INLINE
        self.cursor: Point | None = None  # in time or depth
        self.tool: Tool | None = None
        self._picks: tuple[ShownPicks, ...] = ()
        self._preview: Strata | None = None
        self._tints: dict[str, Tint] = {}
        self._before_glimpse: tuple[Point, Plane | SectionPath] = self.position, self.direction
        self.layers.toggled.connect(self.redraw)

    @property
    def on_show(self) -> Survey | None:
        """The survey that the views draw: a glimpse of one that is being read, or the open one."""
        return self.glimpse or self.survey

    @property
    def strata(self) -> Strata | None:
        """The newest horizons, which are a preview while the solver runs."""
        return self._preview or (self.tracking.strata if self.tracking else None)

    @property
    def section(self) -> SectionPath | None:
        """The traces of the section view."""
        if self.snapshot is None:
            return None
        if isinstance(self.direction, SectionPath):
            return self.direction
        return SectionPath.through(self.snapshot.geometry, self.direction, self.position)

    def set_survey(self, survey: Survey) -> None:
        """Replace the survey, and drop all that was computed from the last one."""
        self.set_tool(None)
        self.jobs.cancel_within(Scope.SURVEY)
        glimpsed = self.glimpse and axes_of(self.glimpse.geometry) == axes_of(survey.geometry)
        self.history.clear()
        if self.survey:  # what was set in an empty window is meant for the first
            self.settings = DEFAULT_SETTINGS
        self.marking = FaultEdits()
        self._take(survey)
        if not glimpsed:
            self._centre(survey)
        self._show_other_extent()
        self.opened.emit()
        self._announce()
        self.warned.emit(list(survey.warnings))

    def show_part(self, survey: Survey) -> None:
        """Go to a region of the open survey, or back to all of it. The work and its undo stay."""
        self.set_tool(None)
        self.jobs.cancel_within(Scope.REGION)
        if self.snapshot:
            self.position = self.snapshot.to_structural(self.position)
        self._take(survey)
        if isinstance(self.direction, SectionPath):
            self.direction = Plane.INLINE
        self.position = position_within(survey.geometry, self.position)
        self._show_other_extent()
        self._announce()
        self.warned.emit([each for each in survey.warnings if each not in survey.entire.warnings])

    def replace_samples(self, survey: Survey) -> None:
        """Swap in other samples on the same axes. The work stays, and is solved for again."""
        if survey is not self.survey:
            self.survey = survey
            self.samples_changed.emit()
            self.redraw()

    def set_glimpse(self, glimpse: Survey | None) -> None:
        """Show the first slice of a survey that is being read; None goes back to the open one."""
        if glimpse is self.glimpse:
            return
        if self.glimpse is None:
            self._before_glimpse = self.position, self.direction
        self.glimpse = glimpse
        if glimpse:
            self._centre(glimpse)
        else:
            self.position, self.direction = self._before_glimpse
        self._show_other_extent()
        self.move_to(self.position)  # a solve may have ended meanwhile

    def set_tracking(
        self, tracking: Tracking | None, settings: FlattenSettings, *, same_ages: bool = False
    ) -> None:
        """Take a finished solution, and the settings that it was found with.

        With `same_ages` the horizons on show keep their RGT, so an edit is seen to move them.
        """
        if tracking and not (same_ages or self.horizons.wanted):
            self.horizons.choose(tracking.strata, afresh=True)
        self.tracking, self.solved_with = tracking, settings
        self.set_preview(None)
        self.horizons.wanted = ()
        self.tracking_changed.emit()

    def set_preview(self, strata: Strata | None) -> None:
        """Show the solver's horizons so far; None goes back to the last finished ones."""
        self._preview = strata
        self.horizons.choose(self.strata)
        if self.strata is None:
            self.datum = None
        self.redraw()
        if strata is None:  # the range of RGT has come to rest, and may have shrunk
            self.move_to(self.position)

    def set_horizon_count(self, count: int) -> None:
        self.horizons.count = count
        self.horizons.choose(self.strata, afresh=True)
        self.redraw()

    def set_datum(self, datum: Datum | None) -> None:
        """Show the domain that `datum` makes of the newest horizons; None is time or depth."""
        self.datum = datum
        self.redraw()
        self.move_to(self.position)

    def set_tint(self, key: str, tint: Tint | None) -> None:
        """Colour the seismic in every view while the layer `key` is visible; None removes it."""
        if tint or key in self._tints:
            self.set_tints({key: tint})

    def set_tints(self, tints: dict[str, Tint | None]) -> None:
        """Several at once, which go on top of the others in the order given."""
        kept = {key: tint for key, tint in self._tints.items() if key not in tints}
        self._tints = kept | {key: tint for key, tint in tints.items() if tint}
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

    def edit_settings(self, text: str, **changes: Any) -> None:
        """Change the method, the seeds or the ties, as one step that can be undone."""
        if (edited := replace(self.settings, **changes)) != self.settings:
            self.history.edit(text, self.set_settings, self.settings, edited)

    def edit_marking(self, text: str, **changes: Any) -> None:
        """Change the strokes, the faults or the imported weights, as one step."""
        if (edited := replace(self.marking, **changes)) != self.marking:
            self.history.edit(text, self.set_marking, self.marking, edited)

    def set_settings(self, settings: FlattenSettings) -> None:
        self.settings = settings
        self.settings_changed.emit()

    def set_marking(self, marking: FaultEdits) -> None:
        if self.survey and marking.unnamed() != self.marking.unnamed():
            self.raster = raster_of(marking, self.survey, self.raster)
        self.marking = marking
        self.marking_changed.emit()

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

    def _take(self, survey: Survey) -> None:
        self.survey, self.glimpse = survey, None
        self.tracking = self._preview = self.datum = None
        self._tints.clear()
        self._picks = ()
        self.horizons.choose(None)
        self.raster = raster_of(self.marking, survey)
        self.display = replace(self.display, exaggeration=None)

    def _announce(self) -> None:
        self.survey_changed.emit()
        for signal in (self.tracking_changed, self.settings_changed, self.marking_changed):
            signal.emit()
        self.display_changed.emit()

    def _centre(self, survey: Survey) -> None:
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
        scale, domain = self.display.scale(survey.magnitudes), Domain(survey.geometry.z)
        plain = Snapshot(survey.volume, domain, scale)
        if survey.browser:
            plain = BrowsedSnapshot(survey.volume, domain, scale, browser=survey.browser)
        if self.glimpse:
            return plain
        if (strata := self.strata) and self.datum:
            domain = self.datum(strata)
        tints = tuple(tint for key, tint in self._tints.items() if self.layers.is_visible(key))
        shown = self.horizons.shown()
        return replace(
            plain, domain=domain, strata=strata, horizons=shown, tints=tints, picks=self._picks
        )

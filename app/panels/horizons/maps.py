"""Puts the maps of a horizon on the map's menu, on the section and in 3-D."""

from ...model.kept.checks import Checks
from ...model.kept.keeping import Keeper
from ...model.layers import Layer
from ...model.pictures import maps
from ...model.qt import Owned
from ...model.slider import StratalSlider
from ...views.map_source import MapSource
from ...views.stratal import sources
from ...views.stratal.controls import ContourSettings, FrequencySettings, SliderBar, WindowSetting
from ...views.stratal.marks import AgeLine, PatchRing, SuspectPicks
from ..frame.window import Window

DRAPE = "drape"
_COHERENCE = "How alike neighbouring traces are along the dip; faults and channels are dark"
_CONFIDENCE = "How far the tracking can be trusted, from 0 to 1"


class HorizonMaps(Owned):
    """`sources` are the map's entries, by name, and `bar` holds the stratal slider."""

    def __init__(
        self, window: Window, stratal: StratalSlider, keeper: Keeper, checks: Checks
    ) -> None:
        super().__init__(window)
        self._window = window
        self._stratal = stratal
        self._keeper = keeper
        self._unticked: list[str] = []
        self.sources = {source.name: source for source in self._make_sources(checks)}
        for source in self.sources.values():
            window.map.add_source(source)
            if isinstance(source, sources.Checked):
                source.fallback = self.sources["Structure"]
        self.bar = SliderBar(window.map, stratal, keeper.keep_age)
        stratal.in_use = lambda: self.bar.in_use
        AgeLine(window.section, lambda: slider.age if (slider := self.bar.in_use) else None)
        SuspectPicks(window.section, checks)
        PatchRing(window.section, checks)
        PatchRing(window.map, checks)
        window.map.drawn.connect(self._follow_map)
        window.model.view.layers.toggled.connect(self._drape)
        window.model.solutions.tracking_changed.connect(stratal.changed)
        stratal.kept.added.connect(self._show_new)
        checks.checked.connect(self._show_check)

    @property
    def shows_slice(self) -> bool:
        return self._window.map.source is self.sources["Stratal slice"] and bool(self.bar.in_use)

    def show(self, name: str) -> None:
        self._window.map.show_source(self.sources[name])

    def show_of(self, key: str, name: str) -> None:
        """Show one of the maps of a kept horizon."""
        self._stratal.choose(key)
        self.show(name)
        self._window.model.require_samples()

    def toggle_slice(self) -> None:
        """Go to the stratal slice, flattening first if need be, or back to the level slice."""
        view = self._window.map
        if self.shows_slice:
            view.show_source(view.slice)
        else:
            self._keeper.when_solved(lambda _: self.show("Stratal slice"))

    def _make_sources(self, checks: Checks) -> list[MapSource]:
        stratal, view = self._stratal, self._window.map
        return [
            sources.Amplitude(stratal, lambda source: view.source is source),
            sources.Rms("RMS amplitude", stratal, WindowSetting(stratal)),
            sources.Blend("RGB blend", stratal, FrequencySettings(stratal)),
            sources.StructureMap("Structure", stratal, ContourSettings(stratal)),
            sources.Isochore("Isochore", stratal, ContourSettings(stratal)),
            sources.Thinning("Thinning rate", stratal, WindowSetting(stratal)),
            sources.OfTracking("Coherence", stratal, maps.coherence_map, _COHERENCE),
            sources.OfTracking("Confidence", stratal, maps.confidence_map, _CONFIDENCE),
            sources.Checked("Misfit", checks, maps.misfit_map),
            sources.Checked("Correlation", checks, maps.correlation_map),
        ]

    def _show_check(self) -> None:
        """The other maps turn to the checked horizon too, since an edit leads on to one of them."""
        self._stratal.change(on_slider=False)
        self.show("Misfit")

    def _show_new(self) -> None:
        """A new horizon goes on the map, unless that would take the slider from the user."""
        kept = self._stratal.kept.selected
        if kept and not self.bar.in_use:
            self._stratal.choose(kept.key)
            if not isinstance(self._window.map.source, sources.HorizonSource):
                self.show("Structure")

    def _follow_map(self) -> None:
        window = self._window
        layers, content = window.model.view.layers, window.map.content
        draped = content is not None and content.drape is not None
        tip = "The map's picture on its horizon, in place of the level slice"
        rows = [Layer(DRAPE, "Draped map", tip=tip)] if draped else []
        layers.set_group("Map in 3-D", rows, before="Kept horizons")
        if draped:
            self._unticked += layers.give_way("Surfaces in 3-D")  # they would hide it
        elif self._unticked and not self._stratal.kept.all:
            unticked, self._unticked = self._unticked, []
            layers.forget(unticked)
        self._drape()
        window.section.draw_annotations()

    def _drape(self) -> None:
        window = self._window
        content, visible = window.map.content, window.model.view.layers.is_visible(DRAPE)
        current = window.map.snapshot is not None and window.map.is_current(window.map.snapshot)
        window.scene.set_drape(content.drape if content and current and visible else None)

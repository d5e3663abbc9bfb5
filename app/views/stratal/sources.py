"""The entries of the map's menu that show something of one horizon."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PyQt6.QtWidgets import QWidget

from ....core.flatten.tracking import Tracking
from ....core.horizons.spectral import blend_frequencies
from ....core.horizons.thicken import is_sparse
from ....core.survey.lazy import is_lazy
from ...model.domain import Flattened
from ...model.faults.computed import accepted_faults, polygons_of
from ...model.kept.checks import Check, Checks
from ...model.kept.horizon import KeptHorizon
from ...model.kept.horizons import KeptHorizons
from ...model.pictures import maps
from ...model.pictures.sheets import Drape
from ...model.pictures.snapshot import Snapshot
from ...model.slider import MapOptions, StratalSlider, Surface
from ..map_source import MapContent, MapSource

Work = Callable[[], maps.HorizonMap]


def _content(work: Work, polygons: Callable[[], maps.Polygons] = tuple) -> MapContent:
    pixels, scale, z, caption, contours, values = work()
    drape = None if is_sparse(z, once_thickened=True) else Drape(z, pixels)
    return MapContent(
        pixels, scale, lambda i, x: float(z[i, x]), drape, contours, caption, values, polygons()
    )


def _can_map(kept: KeptHorizons, snapshot: Snapshot) -> bool:
    """Another survey is on show a moment before the last one's horizons are forgotten."""
    geometry = snapshot.geometry
    if is_lazy(snapshot.volume.data):
        return False
    return not geometry.is_line and all(each.horizon.geometry == geometry for each in kept.all[:1])


class HorizonSource(MapSource):
    """A map of the slider's horizon or of a kept one."""

    def __init__(self, name: str, stratal: StratalSlider, controls: QWidget | None = None) -> None:
        super().__init__(name, controls)
        self.stratal = stratal
        project = stratal.model.project
        for signal in (stratal.changed, project.faults.changed, project.rejected_faults.changed):
            signal.connect(self._changed)

    def is_available(self, snapshot: Snapshot) -> bool:
        return _can_map(self.stratal.kept, snapshot) and self.stratal.surface is not None

    def prepare(self, snapshot: Snapshot) -> Callable[[], MapContent]:
        assert self.stratal.surface is not None
        work = self.work(snapshot, self.stratal.surface, self.stratal.options)
        return partial(_content, work, self.polygons(self.stratal.surface))

    def polygons(self, surface: Surface) -> Callable[[], maps.Polygons]:
        """Only a kept horizon has them, since they would hold the slider back."""
        if not isinstance(surface, KeptHorizon):
            return tuple
        faults = accepted_faults(self.stratal.model)
        return lambda: polygons_of(surface.horizon, faults())

    def step(self, steps: int) -> None:
        self.stratal.step(steps)

    def work(self, snapshot: Snapshot, surface: Surface, options: MapOptions) -> Work:
        raise NotImplementedError

    def _changed(self) -> None:
        self.changed.emit()


class Amplitude(HorizonSource):
    """The stratal slice. In the Wheeler domain the level slice has that name."""

    tip = "The amplitude on one horizon, which the slider moves through the volume"

    def __init__(self, stratal: StratalSlider, in_use: Callable[[MapSource], bool]) -> None:
        super().__init__("Stratal slice", stratal)
        self._in_use = in_use

    @property
    def label(self) -> str:
        snapshot = self.stratal.model.view.snapshot
        wheeler = snapshot is not None and type(snapshot.domain) is Flattened
        on_kept = self._in_use(self) and self.stratal.surface is self.stratal.kept.selected
        return "Horizon amplitude" if wheeler or on_kept else self.name

    def chosen(self) -> None:
        self.stratal.change(on_slider=True)

    def work(self, snapshot: Snapshot, surface: Surface, options: MapOptions) -> Work:
        return partial(maps.amplitude_map, snapshot, surface)


class Rms(HorizonSource):
    """The RMS amplitude in a window."""

    tip = "The root-mean-square amplitude in a window around a horizon"

    def work(self, snapshot: Snapshot, surface: Surface, options: MapOptions) -> Work:
        return partial(maps.rms_map, snapshot, surface, options)


class Blend(HorizonSource):
    """Three frequencies, which are at first those of the survey's own band."""

    tip = "The strengths of three frequencies at a horizon, as red, green and blue"

    def chosen(self) -> None:
        snapshot = self.stratal.model.view.snapshot
        if snapshot and self.stratal.options.frequencies is None:
            frequencies = blend_frequencies(snapshot.shown.volume)
            self.stratal.options = replace(self.stratal.options, frequencies=frequencies)
            self.stratal.changed.emit()

    def work(self, snapshot: Snapshot, surface: Surface, options: MapOptions) -> Work:
        return partial(maps.blend_map, snapshot, surface, options)


class StructureMap(HorizonSource):
    """Time or depth, with contours."""

    tip = "The time or depth of a horizon, with contours"

    def work(self, snapshot: Snapshot, surface: Surface, options: MapOptions) -> Work:
        polygons = self.polygons(surface)
        return lambda: maps.structure_map(snapshot, surface, options, polygons())


class Isochore(HorizonSource):
    """The thickness to a second horizon."""

    tip = "The vertical thickness between two horizons; keep at least one first"

    def is_available(self, snapshot: Snapshot) -> bool:
        return super().is_available(snapshot) and self.stratal.other is not None

    def work(self, snapshot: Snapshot, surface: Surface, options: MapOptions) -> Work:
        other, polygons = self.stratal.other, self.polygons(surface)
        assert other is not None
        return lambda: maps.isochore_map(snapshot, surface, other, options, polygons())


class Thinning(HorizonSource):
    """The vertical derivative of RGT."""

    tip = "How many times thinner the beds around a horizon are than at the first seed"

    def is_available(self, snapshot: Snapshot) -> bool:
        return super().is_available(snapshot) and snapshot.strata is not None

    def work(self, snapshot: Snapshot, surface: Surface, options: MapOptions) -> Work:
        return partial(maps.thinning_map, snapshot, surface, options)


class OfTracking(HorizonSource):
    """An attribute that comes with the solved horizons, such as their confidence."""

    def __init__(
        self,
        name: str,
        stratal: StratalSlider,
        draw: Callable[[Snapshot, Surface, Tracking], maps.HorizonMap],
        tip: str,
    ) -> None:
        super().__init__(name, stratal)
        self._draw, self.tip = draw, tip

    def is_available(self, snapshot: Snapshot) -> bool:
        return super().is_available(snapshot) and self.stratal.model.solutions.tracking is not None

    def work(self, snapshot: Snapshot, surface: Surface, options: MapOptions) -> Work:
        tracking = self.stratal.model.solutions.tracking
        assert tracking is not None
        return partial(self._draw, snapshot, surface, tracking)


class Checked(MapSource):
    """A map of the check of the selected horizon."""

    tip = "Check a kept or imported horizon first"

    def __init__(
        self,
        name: str,
        checks: Checks,
        draw: Callable[[Check, str], maps.HorizonMap],
    ) -> None:
        super().__init__(name)
        self._checks = checks
        self._draw = draw
        checks.changed.connect(self.changed)

    def is_available(self, snapshot: Snapshot) -> bool:
        check, geometry = self._checks.current, snapshot.geometry
        return bool(check and not geometry.is_line and check.findings.horizon.geometry == geometry)

    def prepare(self, snapshot: Snapshot) -> Callable[[], MapContent]:
        check, kept = self._checks.current, self._checks.kept.selected
        assert check is not None
        assert kept is not None
        return partial(_content, partial(self._draw, check, kept.name))

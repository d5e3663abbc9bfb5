"""The stratal slider, and which horizon the maps are of."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from ...core.horizons.slider import Slider
from ...core.horizons.spectral import Frequencies
from ...core.survey import Axis, Floats
from .domain import Flattened, age_axis
from .kept.horizon import KeptHorizon
from .kept.horizons import KeptHorizons
from .model import Model
from .qt import Owned, Signal
from .sections import Plane

SLIDER = ""  # in place of a kept horizon's key


@dataclass(frozen=True, eq=False)
class SliderHorizon:
    """The horizon of one RGT. A worker reads its `z`."""

    slider: Slider
    age: float

    @property
    def name(self) -> str:
        return f"RGT {self.age:.6g} {self.slider.strata.geometry.z.unit}"

    @property
    def z(self) -> Floats:
        return self.slider.surface(self.age, hiatuses=False)


Surface = SliderHorizon | KeptHorizon


@dataclass(frozen=True)
class MapOptions:
    """What the maps of a horizon share. Lengths are in the vertical unit.

    They are of the selected kept horizon unless `on_slider`. An isochore reaches to the horizon
    whose key is `other`. An `interval` of 0 chooses a round one for the contours.
    """

    on_slider: bool = True
    other: str = SLIDER
    window: float = 0.0
    frequencies: Frequencies | None = None
    contours: bool = True
    interval: float = 0.0


class StratalSlider(Owned):
    """One horizon that moves through the volume. In the Wheeler domain it is the level slice.

    On entering that domain, the slice comes to the horizon if the map says that it is `in_use`.
    """

    changed = Signal()

    def __init__(self, model: Model, kept: KeptHorizons) -> None:
        super().__init__(model)
        self.options = MapOptions()
        self.kept = kept
        self.in_use: Callable[[], object] = lambda: False
        self.model = model
        self._age: float | None = None
        self._slider: Slider | None = None
        self._in_wheeler = False
        model.survey_changed.connect(self._forget)
        model.view.snapshot_changed.connect(self._follow_domain)
        model.view.position_changed.connect(self._follow_level)
        kept.changed.connect(self.changed)

    @property
    def axis(self) -> Axis | None:
        strata = self.model.view.snapshot and self.model.view.snapshot.strata
        return age_axis(strata) if strata else None

    @property
    def slider(self) -> SliderHorizon | None:
        snapshot, axis = self.model.view.snapshot, self.axis
        if snapshot is None or snapshot.strata is None or axis is None:
            return None
        age = self.model.view.position.z if self._age is None else self._age
        if self._slider is None or self._slider.strata is not snapshot.strata:
            self._slider = Slider(snapshot.strata)
        return SliderHorizon(self._slider, float(axis.value(axis.nearest(age))))

    @property
    def surface(self) -> Surface | None:
        """The horizon that the maps are of."""
        if self.options.on_slider:
            return self.slider or self.kept.selected
        return self.kept.selected or self.slider

    @property
    def other(self) -> Surface | None:
        """The far side of an isochore: the one chosen, or else the next that there is."""
        key, surface = self.options.other, self.surface
        chosen = self.kept.find(key) if key else None
        kept = [
            each
            for each in (chosen, self.kept.selected, *self.kept.all)
            if each and each is not surface
        ]
        return next(iter(kept), None) or (self.slider if isinstance(surface, KeptHorizon) else None)

    def change(self, **changes: Any) -> None:
        self.options = replace(self.options, **changes)
        if self._age is None and self.slider:
            self._age = self.slider.age
        self.changed.emit()

    def choose(self, key: str) -> None:
        """Have the maps show a kept horizon, or the `SLIDER`."""
        self.options = replace(self.options, on_slider=key == SLIDER)
        if key != SLIDER:
            self.kept.select(key)
        self.changed.emit()

    def move_to(self, age: float) -> None:
        if (axis := self.axis) and (age := float(axis.value(axis.nearest(age)))) != self._age:
            self._age = age
            if self._in_wheeler:
                self.model.view.move_slice(Plane.LEVEL, age)
            self.changed.emit()

    def step(self, steps: int) -> None:
        if (slider := self.slider) and (axis := self.axis):
            self.move_to(slider.age + steps * axis.step)

    def _forget(self) -> None:
        self._age, self._slider, self.options = None, None, MapOptions()
        self.changed.emit()

    def _follow_domain(self) -> None:
        snapshot, before = self.model.view.snapshot, self._in_wheeler
        self._in_wheeler = snapshot is not None and type(snapshot.domain) is Flattened
        if self._in_wheeler and not before:
            if self._age is None or not self.in_use():
                self._follow_level()
            else:
                self.model.view.move_slice(Plane.LEVEL, self._age)

    def _follow_level(self) -> None:
        if self._in_wheeler:
            self.move_to(self.model.view.position.z)

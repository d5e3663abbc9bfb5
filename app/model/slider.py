"""The stratal slider, and which horizon the maps are of."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...core.flatten.strata import Strata
from ...core.horizons.slider import Slider
from ...core.horizons.spectral import Frequencies
from ...core.survey import Axis, Floats
from .domain import Flattened, age_axis, level_name, same_horizons
from .kept.horizon import KeptHorizon
from .kept.horizons import KeptHorizons
from .model import Model
from .qt import Owned, Signal
from .sections import Plane

SLIDER = ""  # in place of a kept horizon's key


@dataclass(frozen=True, eq=False)
class SliderHorizon:
    """The horizon at one `level` of a `slider` through `strata.with_room`. A worker reads `z`."""

    strata: Strata
    slider: Slider
    level: float

    @property
    def age(self) -> float:
        """Its RGT."""
        return float(same_horizons(self.level, self.slider.strata, self.strata))

    @property
    def name(self) -> str:
        return f"{level_name(self.strata)} {self.level:.6g} {self.strata.geometry.z.unit}"

    @property
    def z(self) -> Floats:
        z = self.slider.surface(self.level, hiatuses=False)
        i, x = np.ogrid[: z.shape[0], : z.shape[1]]
        z[self.strata.ended(i, x, self.age)[..., 0]] = np.nan
        return z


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
    Its `axis` has the levels of that domain. It remembers an RGT, which an edit does not move.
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
        return age_axis(self._strata.with_room) if self._strata else None

    @property
    def slider(self) -> SliderHorizon | None:
        strata, axis = self._strata, self.axis
        if strata is None or axis is None:
            return None
        level = self._level_of(self.model.view.position.z if self._age is None else self._age)
        if self._slider is None or self._slider.strata is not strata.with_room:
            self._slider = Slider(strata.with_room)
        return SliderHorizon(strata, self._slider, float(axis.value(axis.nearest(level))))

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

    def move_to(self, level: float) -> None:
        """Go to the nearest level of `axis`."""
        if not ((strata := self._strata) and (axis := self.axis)):
            return
        level = float(axis.value(axis.nearest(level)))
        if (age := float(same_horizons(level, strata.with_room, strata))) != self._age:
            self._age = age
            if self._in_wheeler:
                self.model.view.move_slice(Plane.LEVEL, level)
            self.changed.emit()

    def move_to_age(self, age: float) -> None:
        self.move_to(self._level_of(age))

    def step(self, steps: int) -> None:
        if (slider := self.slider) and (axis := self.axis):
            self.move_to(slider.level + steps * axis.step)

    @property
    def _strata(self) -> Strata | None:
        return self.model.view.snapshot.strata if self.model.view.snapshot else None

    def _level_of(self, age: float) -> float:
        strata = self._strata
        return float(same_horizons(age, strata, strata.with_room)) if strata else age

    def _forget(self) -> None:
        self._age, self._slider, self.options = None, None, MapOptions()
        self.changed.emit()

    def _follow_domain(self) -> None:
        snapshot, before = self.model.view.snapshot, self._in_wheeler
        self._in_wheeler = snapshot is not None and type(snapshot.domain) is Flattened
        if self._in_wheeler and not before and self._age is not None and self.in_use():
            self.model.view.move_slice(Plane.LEVEL, self._level_of(self._age))
        else:
            self._follow_level()

    def _follow_level(self) -> None:
        if self._in_wheeler:
            self.move_to(self.model.view.position.z)

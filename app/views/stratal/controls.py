"""The stratal slider under the map, and the settings in its header."""

from collections.abc import Callable

from PyQt6.QtWidgets import QCheckBox, QFrame, QHBoxLayout, QWidget

from ....core.horizons.spectral import frequency_unit
from ...model.datasets import BrowsedDataset
from ...model.kept.horizon import KeptHorizon
from ...model.pictures.maps import rms_window
from ...model.slider import SLIDER, SliderHorizon, StratalSlider, Surface
from ..controls import (
    AxisSlider,
    NumberBox,
    icon_button,
    narrow_combo,
    plain_label,
    show_entries,
)
from ..map import MapView
from .marks import SLIDER_COLOUR
from .sources import HorizonSource, Isochore

_CHANNELS = {"Red": "#ff8a80", "Green": "#7fe39a", "Blue": "#82b1ff"}


class _Settings(QWidget):
    """A row of controls that follows the options."""

    def __init__(self, stratal: StratalSlider, *controls: QWidget) -> None:
        super().__init__()
        self._stratal = stratal
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(4)
        for control in controls:
            row.addWidget(control)
        row.addStretch()
        stratal.changed.connect(self._follow)

    def _follow(self) -> None:
        raise NotImplementedError


class WindowSetting(_Settings):
    """The length of the window around the horizon."""

    def __init__(self, stratal: StratalSlider) -> None:
        self.length = NumberBox(decimals=1)
        super().__init__(stratal, plain_label("Window", "muted"), self.length)
        self.setToolTip("The full length of the window, which is centred on the horizon")
        self.length.valueChanged.connect(lambda length: stratal.change(window=length))

    def _follow(self) -> None:
        if survey := self._stratal.model.survey:
            z = survey.geometry.z
            self.length.set_up(z.step, z.step * z.count, z.step, z.unit)
            self.length.show_value(rms_window(survey.geometry, self._stratal.options))


class ContourSettings(_Settings):
    """Whether there are contours, and how far apart."""

    def __init__(self, stratal: StratalSlider) -> None:
        self.shown = QCheckBox("Contours")
        self.interval = NumberBox()
        self.interval.setSpecialValueText("Auto")
        super().__init__(stratal, self.shown, self.interval)
        self.setToolTip("The interval between contours; 0 chooses a round one")
        self.shown.clicked.connect(lambda ticked: stratal.change(contours=ticked))
        self.interval.valueChanged.connect(lambda interval: stratal.change(interval=interval))

    def _follow(self) -> None:
        options = self._stratal.options
        if survey := self._stratal.model.survey:
            z = survey.geometry.z
            self.interval.set_up(0, min(z.step * z.count, 999), 5 if z.step >= 1 else 0.5, z.unit)
        self.shown.setChecked(options.contours)
        self.interval.show_value(options.interval)
        self.interval.setEnabled(options.contours)


class FrequencySettings(_Settings):
    """The frequencies of the blend, each written in its colour."""

    def __init__(self, stratal: StratalSlider) -> None:
        self.boxes = [NumberBox() for _ in _CHANNELS]
        self._unit = plain_label(role="muted")
        super().__init__(stratal, *self.boxes, self._unit)
        for box, (name, colour) in zip(self.boxes, _CHANNELS.items(), strict=True):
            box.setStyleSheet(f"QDoubleSpinBox {{ color: {colour}; }}")
            box.setToolTip(f"The frequency drawn in {name.lower()}: Hz, or cycles per 1000 m or ft")
            box.setAccessibleName(name)
            box.valueChanged.connect(self._entered)

    def _entered(self) -> None:
        self._stratal.change(frequencies=tuple(box.value() for box in self.boxes))

    def _follow(self) -> None:
        survey, frequencies = self._stratal.model.survey, self._stratal.options.frequencies
        if survey and frequencies and not isinstance(survey, BrowsedDataset):
            nyquist = 500 / survey.geometry.z.step
            self._unit.setText(frequency_unit(survey.samples).replace("cycles", ""))
            for box, frequency in zip(self.boxes, frequencies, strict=True):
                step = 1 if nyquist > 50 else 0.1
                box.set_up(step, nyquist, step)
                box.show_value(frequency)


class SliderBar(QFrame):
    """Under the map: which horizon it is of, the stratal slider, and a button that keeps it."""

    def __init__(
        self, view: MapView, stratal: StratalSlider, keep: Callable[[float], None]
    ) -> None:
        super().__init__()
        self.setObjectName("header")
        self._view = view
        self._stratal = stratal
        self.horizon = narrow_combo("The horizon that the map is of", 6)
        self.other = narrow_combo("The horizon on the far side of the isochore", 6)
        self._to = plain_label("to", "muted")
        self.slider = AxisSlider("The horizon's RGT, in ms or depth; X and Z step it over the map")
        self.keep = icon_button("pin-outline", "Keep this horizon")
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 3, 3, 3)
        row.addWidget(self.horizon, 1)
        row.addWidget(self._to)
        row.addWidget(self.other, 1)
        row.addWidget(self.slider, 100)
        row.addWidget(self.keep)
        self.horizon.activated.connect(lambda: stratal.choose(self.horizon.currentData()))
        self.other.activated.connect(lambda: stratal.change(other=self.other.currentData()))
        self.slider.moved.connect(stratal.move_to)
        self.keep.clicked.connect(lambda: keep(stratal.slider.age) if stratal.slider else None)
        for signal in (stratal.changed, view.source_changed, view.model.view.snapshot_changed):
            signal.connect(self._follow)
        if column := view.layout():
            column.addWidget(self)
        self.hide()

    @property
    def in_use(self) -> SliderHorizon | None:
        """The slider's horizon, if the map depends on it."""
        source, stratal = self._view.source, self._stratal
        used = [stratal.surface] if isinstance(source, HorizonSource) else []
        used += [stratal.other] if isinstance(source, Isochore) else []
        return next((each for each in used if isinstance(each, SliderHorizon)), None)

    def _follow(self) -> None:
        stratal, source = self._stratal, self._view.source
        self.setVisible(isinstance(source, HorizonSource))
        entries = [(SLIDER, "Slider", SLIDER_COLOUR)] if stratal.axis else []
        entries += [(kept.key, kept.name, kept.colour) for kept in stratal.kept.all]
        first = _key(stratal.surface)
        show_entries(self.horizon, entries, first)
        show_entries(self.other, [e for e in entries if e[0] != first], _key(stratal.other))
        self.horizon.setVisible(bool(stratal.kept.all))
        for widget in (self._to, self.other):
            widget.setVisible(isinstance(source, Isochore))
        slider = self.in_use
        self.slider.setVisible(slider is not None)
        self.keep.setVisible(slider is not None and not isinstance(source, Isochore))
        if slider and stratal.axis:
            self.slider.show_value(stratal.axis, slider.level)


def _key(surface: Surface | None) -> str:
    return surface.key if isinstance(surface, KeptHorizon) else SLIDER

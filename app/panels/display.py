"""Colour map, clip, polarity, vertical exaggeration and overlays."""

from functools import partial

import numpy as np
from PyQt6.QtCore import QSize
from PyQt6.QtGui import QIcon, QPixmap
from PyQt6.QtWidgets import QCheckBox, QComboBox

from ...resources.theme import AMPLITUDE_MAPS
from ..model.grid import natural_exaggeration
from ..model.pictures.colours import colour_table
from ..model.pictures.overlays import ACROSS_INLINES, OVERLAY, OVERLAYS
from ..views.controls import NumberBox, enable_entry
from ..views.plot_items import to_image
from .form import Form
from .frame.window import Window

SWATCH = QSize(28, 12)
NO_OVERLAY = "None"


class DisplayPanel(Form):
    """Changes how amplitudes look, never what they are. The colour map is remembered."""

    def __init__(self, window: Window) -> None:
        super().__init__()
        self._model = window.model
        self._preferences = window.preferences
        self.colour_map = QComboBox()
        self.colour_map.setIconSize(SWATCH)
        for name, colour_map in AMPLITUDE_MAPS.items():
            self.colour_map.addItem(_swatch(colour_map), name, colour_map)
        self.clip = NumberBox(50, 100, step=0.5, decimals=1)
        self.clip.setSuffix(" %")
        self.exaggeration = NumberBox(0.1, 100, step=0.5, decimals=1)
        self.exaggeration.setSuffix(" times")
        self.flip = QCheckBox("Flip polarity")
        self.smooth = QCheckBox("Interpolate")
        self.overlay = QComboBox()
        self.overlay.addItems([NO_OVERLAY, *OVERLAYS])
        self.opacity = NumberBox(10, 100, step=10)
        self.opacity.setSuffix(" %")
        self.opacity.setValue(50)
        self._lay_out()
        self._connect()
        if (remembered := self._preferences.value("colour map")) in AMPLITUDE_MAPS.values():
            self._model.view.change_display(colour_map=remembered)
        self._show()
        self._overlay()
        window.add_panel("Display", self)

    def show_overlay(self, name: str, opacity: float) -> None:
        """Choose one of `OVERLAYS`, or none for any other name. `opacity` is a percentage."""
        self.overlay.setCurrentIndex(max(self.overlay.findText(name), 0))
        self.opacity.show_value(opacity)
        self._overlay()

    def _lay_out(self) -> None:
        self.add_row("Colours", self.colour_map, "The colour map of amplitudes")
        self.add_row(
            "Clip",
            self.clip,
            "The percentage of samples within the colour bar. Lower it to see weak reflections.",
        )
        self.add_row(
            "Exaggeration",
            self.exaggeration,
            "Vertical exaggeration in 3-D. At 1, a ms or a m of depth is as long as a map metre.",
        )
        self.add_row("Overlay", self.overlay, "Lay an attribute of the horizons over the seismic")
        self.add_row("Opacity", self.opacity, "How much of the seismic the overlay covers")
        self.add_row("", self.flip, "Reverse the colours; the data and the results do not change")
        self.add_row("", self.smooth, "Blend between samples; untick to see each one as a cell")

    def _connect(self) -> None:
        change = self._model.view.change_display
        self.colour_map.activated.connect(self._colours_chosen)
        self.clip.valueChanged.connect(lambda value: change(clip=value))
        self.exaggeration.valueChanged.connect(lambda value: change(exaggeration=value))
        self.flip.clicked.connect(lambda ticked: change(flip_polarity=ticked))
        self.smooth.clicked.connect(lambda ticked: change(smooth=ticked))
        self._model.view.display_changed.connect(self._show)
        self.overlay.activated.connect(self._overlay)
        self.opacity.valueChanged.connect(self._overlay)
        self._model.survey_changed.connect(lambda: self.overlay.setCurrentIndex(0))
        self._model.solutions.tracking_changed.connect(self._overlay)

    def _overlay(self) -> None:
        model, tracking = self._model, self._model.solutions.tracking
        make = OVERLAYS.get(self.overlay.currentText()) if tracking else None
        self.overlay.setEnabled(tracking is not None)
        self.rows.setRowVisible(self.opacity, make is not None)
        line = tracking is not None and tracking.strata.geometry.is_line
        enable_entry(self.overlay, self.overlay.findText(ACROSS_INLINES), not line)
        model.jobs.cancel(OVERLAY)
        if tracking and make and model.survey:
            work = partial(make, model.survey.samples, tracking, self.opacity.value() / 100)
            model.jobs.refresh(OVERLAY, work, partial(model.view.set_overlay, OVERLAY))
        else:
            model.view.set_overlay(OVERLAY, None)

    def _colours_chosen(self) -> None:
        self._model.view.change_display(colour_map=self.colour_map.currentData())
        self._preferences.setValue("colour map", self.colour_map.currentData())

    def _show(self) -> None:
        display, survey = self._model.view.display, self._model.survey
        self.colour_map.setCurrentIndex(self.colour_map.findData(display.colour_map))
        self.clip.show_value(display.clip)
        natural = natural_exaggeration(survey.geometry) if survey else 1.0
        self.exaggeration.show_value(display.exaggeration or natural)
        self.rows.setRowVisible(self.exaggeration, bool(survey and not survey.geometry.is_line))
        self.flip.setChecked(display.flip_polarity)
        self.smooth.setChecked(display.smooth)


def _swatch(colour_map: str) -> QIcon:
    image = to_image(colour_table(colour_map)[np.newaxis])
    return QIcon(QPixmap.fromImage(image.scaled(SWATCH)))

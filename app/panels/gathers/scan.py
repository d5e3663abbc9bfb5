"""The settings of the scan, the editing of its picks, and their smoothing."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from PyQt6.QtWidgets import QComboBox

from ....core.gathers.settings import DEFAULT_SETTINGS, Measure
from ...model.gathers.session import GatherSession
from ...views.controls import NumberBox
from ..form import Form

_MEASURES = {Measure.POWER: "Stack power", Measure.SEMBLANCE: "Semblance", Measure.AVO: "AVO"}
_PERCENT = " of the model velocity; with no model, 1% is a quarter period at the far offset"


class _Number(NamedTuple):
    label: str
    limits: tuple[float, float]
    decimals: int
    suffix: str
    tip: str


# A setting whose default is None shows its lower limit, 0, as "Automatic".
_NUMBERS = {
    "slowest": _Number("Slowest", (-40, -0.5), 1, " %", "The scan's end, in percent" + _PERCENT),
    "fastest": _Number("Fastest", (0.5, 40), 1, " %", "The scan's end, in percent" + _PERCENT),
    "gate": _Number("Gate", (1, 10_000), 0, " gathers", "Over which a pick must persist"),
    "max_dip": _Number("Max dip", (0, 1000), 1, "", "Of an event, in ms, m or ft per gather"),
    "max_change": _Number("Max change", (0.1, 40), 1, " %", "Of velocity, from gather to gather"),
    "max_jump": _Number("Max jump", (0, 40), 1, " %", "From the picks above and below"),
    "line_step": _Number("Line step", (1, 10_000), 0, "", "Analyse every Nth line; correct all"),
    "smoothing": _Number("Smoothing", (1, 10_000), 0, " gathers", "The width of the smoother"),
    "water_velocity": _Number("Water speed", (0, 6000), 0, "", "In m/s or ft/s, as the model is"),
}


class ScanSettings(Form):
    """`boxes` are by the names of `RmoSettings`."""

    def __init__(self, session: GatherSession) -> None:
        super().__init__()
        self._session = session
        self.measure = QComboBox()
        self.measure.addItems(_MEASURES.values())
        self.boxes: dict[str, NumberBox] = {}
        self.add_row("Measure", self.measure, "What is picked; AVO survives changes of polarity")
        self.measure.activated.connect(lambda n: self._set(measure=list(_MEASURES)[n]))
        for name, number in _NUMBERS.items():
            box = self.boxes[name] = NumberBox(*number.limits, decimals=number.decimals)
            box.setSuffix(number.suffix)
            box.setMinimumWidth(100)
            if getattr(DEFAULT_SETTINGS, name) is None:
                box.setSpecialValueText("Automatic")
            box.valueChanged.connect(partial(self._entered, name))
            self.add_row(number.label, box, number.tip)
        session.changed.connect(self._show)
        self._show()

    def _entered(self, name: str, value: float) -> None:
        is_count = isinstance(getattr(DEFAULT_SETTINGS, name), int)
        self._set(**{name: round(value) if is_count else value or None})

    def _set(self, **changes: Any) -> None:
        self._session.edit("Set the scan", scan=replace(self._session.recipe.scan, **changes))

    def _show(self) -> None:
        scan = self._session.recipe.scan
        self.measure.setCurrentIndex(list(_MEASURES).index(scan.measure))
        for name, box in self.boxes.items():
            box.show_value(getattr(scan, name) or 0)

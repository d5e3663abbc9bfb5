"""The Flatten command, its settings, and the switch to the flattened domain."""

from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QCheckBox, QComboBox, QPushButton

from ...core.flatten.settings import LARGEST_EPSILON, Method
from ..model.domain import Flattened
from ..model.flattening import FLATTEN, Flattener
from ..model.horizons import MOST_HORIZONS
from ..model.loading import LOAD
from ..views.controls import NumberBox, plain_label
from .form import Form
from .frame.window import Window

METHOD_NAMES = {
    Method.MULTISCALE: "Multiscale",
    Method.GAUSS_NEWTON: "Gauss-Newton",
    Method.LBFGS: "L-BFGS",
    Method.PAINTING: "Painting",
}


def install(window: Window, flattener: Flattener) -> None:
    """Add the commands and the panel."""
    model = window.model
    solve = window.add_command(
        "Horizons",
        "Flatten",
        flattener.start,
        keys="Ctrl+Return F5",
        icon_name="play",
        tip="Track every horizon of the survey",
        tool_bar="solve",
        enabled=lambda: model.survey is not None and not model.jobs.is_running(LOAD),
    )
    live = window.add_command(
        "Horizons",
        "Live",
        lambda: flattener.set_live(not flattener.live),
        keys="L",
        icon_name="flash-outline",
        tip="Solve again after every edit",
        tool_bar="solve",
    )
    live.setCheckable(True)
    live.setChecked(flattener.live)
    flattener.live_changed.connect(lambda: live.setChecked(flattener.live))
    switch = window.add_command(
        "View",
        "Flattened",
        lambda: model.view.set_datum(None if model.view.datum else Flattened),
        keys="F",
        icon_name="format-align-justify",
        tip="Show every view in relative geologic time, where horizons are level",
        tool_bar="domain",
        enabled=lambda: model.view.snapshot is not None and model.view.snapshot.strata is not None,
    )
    switch.setCheckable(True)
    window.on_change(lambda: switch.setChecked(model.view.datum is not None))
    window.add_panel("Flatten", FlattenPanel(window, flattener, solve))


class FlattenPanel(Form):
    """The method, epsilon, and how many horizons are drawn."""

    def __init__(self, window: Window, flattener: Flattener, command: QAction) -> None:
        super().__init__()
        self._model = model = window.model
        self._flattener = flattener
        self._command = command
        self.method = QComboBox()
        for method in Method:
            self.method.addItem(METHOD_NAMES.get(method, method.title()), method.value)
        self.epsilon = NumberBox(0, LARGEST_EPSILON, step=0.1, decimals=2)
        self.count = NumberBox(1, MOST_HORIZONS)
        self.detect = QCheckBox("Detect faults")
        self.button = QPushButton("Flatten")
        self.button.setObjectName("primary")
        self.state = plain_label(role="muted", wrap=True)
        self.add_row("Method", self.method, "How horizons are found from the reflections' slopes")
        self.add_row(
            "Epsilon",
            self.epsilon,
            "No unit. The larger it is, the more alike neighbouring horizons are, and the less "
            "closely each follows its reflection.",
        )
        self.add_row("Horizons", self.count, "How many horizons are drawn and exported")
        self.add_row("", self.detect, "Find faults in the seismic; brush and eraser overrule it")
        self.add_row("", self.button, "Track every horizon of the survey (Ctrl+Return)")
        self.add_row("", self.state)
        self.method.activated.connect(self._method_chosen)
        self.epsilon.valueChanged.connect(
            lambda value: model.project.settings.change("Set epsilon", epsilon=value or None)
        )
        self.detect.clicked.connect(
            lambda on: model.project.settings.change("Switch fault detection", auto_faults=on)
        )
        self.count.valueChanged.connect(lambda count: model.view.set_horizon_count(round(count)))
        self.button.clicked.connect(self._command.trigger)
        model.project.settings.changed.connect(self._show)
        window.on_change(self._show)

    def _method_chosen(self) -> None:
        self._model.project.settings.change(
            "Set the method", method=Method(self.method.currentData())
        )

    def _show(self) -> None:
        model = self._model
        settings = model.project.settings.value
        self.method.setCurrentIndex(self.method.findData(str(settings.method)))
        self.epsilon.show_value(settings.epsilon or 0)
        self.count.show_value(model.view.horizons.count)
        self.detect.setChecked(settings.auto_faults)
        self.button.setEnabled(self._command.isEnabled())
        self.state.setText(self._state())

    def _state(self) -> str:
        model = self._model
        if model.jobs.is_running(FLATTEN):
            return "Solving…"
        if model.solutions.tracking is None:
            return "No horizons yet: " + ("press Flatten." if model.survey else "open a survey.")
        if not self._flattener.up_to_date:
            return "There are new edits; flatten again to apply them."
        return f"Solved in {sum(model.solutions.tracking.seconds.values()):.1f} s."

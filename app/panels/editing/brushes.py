"""The brush and the eraser, and their settings."""

from functools import partial

from ...model.qt import Owned
from ...model.sketch import Sketch
from ...tools.brush import Brush
from ...views.controls import NumberBox, plain_label
from ..form import Form
from ..frame.window import Window

LARGEST = 200
FARTHEST = 2000
GROWTH = 1.25

_BRUSH = "Drag along a fault on any slice. For a long fault, sticks on a few lines are quicker."
_ERASER = "Drag over paint, or over a detected fault that is not one."


class Brushes(Owned):
    """Both tools, and the keys that size whichever brush is in use."""

    def __init__(self, window: Window, sketch: Sketch) -> None:
        super().__init__(window)
        self._window = window
        self._panels: list[BrushPanel] = []
        for text, keys, icon_name, tip, hint in (
            ("Brush", "B", "brush", "paint a fault", _BRUSH),
            ("Eraser", "E", "eraser", "say that there is no fault", _ERASER),
        ):
            brush = Brush(sketch, erase=text == "Eraser")
            panel = self.panel_for(brush, hint)
            window.add_tool(text, brush, keys=keys, icon_name=icon_name, tip=tip, panel=panel)
        for text, keys, factor in (("Smaller", "[", 1 / GROWTH), ("Larger", "]", GROWTH)):
            window.add_command(
                "Edit",
                f"{text} brush",
                partial(self._resize, factor),
                keys=keys,
                tip="Change the diameter of the brush or the eraser",
                enabled=lambda: isinstance(window.model.view.tool, Brush),
            )

    def panel_for(self, brush: Brush, hint: str) -> "BrushPanel":
        """Settings for a brush, which the keys then size too."""
        self._panels.append(panel := BrushPanel(self._window, brush, hint))
        return panel

    def _resize(self, factor: float) -> None:
        for panel in self._panels:
            if panel.brush is self._window.model.view.tool:
                size = panel.size_box.value()
                panel.size_box.setValue(size * factor + (0.5 if factor > 1 else -0.5))


class BrushPanel(Form):
    """Size, strength and reach, which apply to the strokes to come."""

    def __init__(self, window: Window, brush: Brush, hint: str) -> None:
        super().__init__()
        self.brush = brush
        self._model = window.model
        self.size_box = NumberBox(1, LARGEST)
        self.strength = NumberBox(0, 100, step=10)
        self.strength.setSuffix(" %")
        self.reach = NumberBox(0, FARTHEST)
        self.reach.setSuffix(" each side")
        self.add_row("Size", self.size_box, "The diameter, in traces and samples ([ and ])")
        self.add_row("Strength", self.strength, "At 0 %, the place goes back to fault detection")
        self.add_row(
            "Reach",
            self.reach,
            "How many neighbouring lines get the same stroke; on the map, how many samples",
        )
        self.add_row("", plain_label(hint, "muted", wrap=True))
        self.size_box.setValue(brush.size)
        self.strength.setValue(100 * brush.strength)
        self.reach.setValue(brush.reach)
        self.size_box.valueChanged.connect(brush.resize)
        self.strength.valueChanged.connect(self._set)
        self.reach.valueChanged.connect(self._set)
        window.model.survey_changed.connect(self._offer_reach)

    def _set(self) -> None:
        self.brush.strength = self.strength.value() / 100
        self.brush.reach = round(self.reach.value())

    def _offer_reach(self) -> None:
        survey = self._model.survey
        self.rows.setRowVisible(self.reach, not (survey and survey.geometry.is_line))

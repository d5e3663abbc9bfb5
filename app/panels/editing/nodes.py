"""The stick, seed and tie tools, and their panels."""

from collections.abc import Callable

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QAbstractSpinBox, QApplication, QComboBox

from ...model.sketch import Sketch
from ...tools.seed import SeedTool
from ...tools.stick import StickTool
from ...tools.tie import TieTool
from ...views.controls import plain_label, show_texts
from ..form import Form
from ..frame.window import Window

_NODES = "Drag one to move it, and Ctrl+click to remove it."
_STICK = (
    "Click nodes down the fault, or drag along it; do the same a few lines on. "
    "Enter ends the stick, and N starts another fault. "
    "Drag a node to move it, and Ctrl+click to remove it."
)
_SEED = f"Click a trace with clear reflections. RGT equals time or depth at the first. {_NODES}"
_TIE = (
    f"Click two or more points on one horizon, on any slices. Enter or N starts another. {_NODES}"
)


def install(window: Window, sketch: Sketch) -> None:
    """Add the tools, and the keys that end and delete what is in hand."""
    model = window.model
    stick, seed, tie = StickTool(sketch), SeedTool(sketch), TieTool(sketch)
    faults = NodePanel(_STICK)
    faults.add_choice(
        sketch,
        "Fault",
        lambda: ([fault.name for fault in model.project.faults.value.faults], sketch.fault),
        sketch.take_fault,
    )
    ties = NodePanel(_TIE)
    ties.add_choice(
        sketch,
        "Tie",
        lambda: ([each.name for each in model.project.settings.value.ties], sketch.tie),
        sketch.take_tie,
    )
    for text, tool, keys, icon_name, tip, panel in (
        ("Stick", stick, "S", "vector-polyline", "draw a named fault on a few lines", faults),
        ("Seed", seed, "D", "map-marker-outline", "choose where horizons start", NodePanel(_SEED)),
        ("Tie", tie, "T", "link-variant", "say that points are on one horizon", ties),
    ):
        window.add_tool(text, tool, keys=keys, icon_name=icon_name, tip=tip, panel=panel)

    def finish() -> None:
        if isinstance(box := QApplication.focusWidget(), QAbstractSpinBox):
            box.interpretText()  # the key was meant for a number, such as the next line's
        else:
            (stick if model.view.tool is stick else tie).finish()

    def start_another() -> None:
        (sketch.take_fault if model.view.tool is stick else sketch.take_tie)(None)

    def building() -> bool:
        return model.view.tool in (stick, tie)

    add = window.add_command
    tip = "The next click starts another stick of this fault, or another tie"
    add("Edit", "End the stick or tie", finish, keys="Return Enter", tip=tip, enabled=building)
    tip = "The next click starts one with a name of its own"
    add("Edit", "Start another fault or tie", start_another, keys="N", tip=tip, enabled=building)
    add(
        "Edit",
        "Delete the stick",
        stick.delete_stick,
        keys="Delete Backspace",
        tip="Delete the stick in hand; click a node to take its stick",
        enabled=lambda: model.view.tool is stick,
    )


class NodePanel(Form):
    """How the tool is used and, where it builds named things, which one is in hand."""

    def __init__(self, hint: str) -> None:
        super().__init__()
        self.choice = QComboBox()
        self._hint = plain_label(hint, "muted", wrap=True)
        self.add_row("", self._hint)

    def add_choice(
        self,
        sketch: Sketch,
        noun: str,
        listed: Callable[[], tuple[list[str], str | None]],
        take: Callable[[str | None], None],
    ) -> None:
        """`listed` gives the names, and the one in hand."""
        choice = self.choice

        def show() -> None:
            names, in_hand = listed()
            show_texts(choice, [f"New {noun.lower()}", *names])
            choice.setCurrentIndex(names.index(in_hand) + 1 if in_hand in names else 0)

        self.rows.takeRow(self._hint)
        self.add_row(noun, choice, f"The {noun.lower()} that the next click adds to")
        self.add_row("", self._hint)
        choice.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        choice.activated.connect(lambda n: take(choice.itemText(n) if n else None))
        sketch.changed.connect(show)
        show()

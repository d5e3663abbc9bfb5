"""The rows of faults, seeds and ties in the layers, and the faults' colours over the seismic."""

from functools import partial

from PyQt6.QtWidgets import QInputDialog

from ....core.faults.sticks import Fault
from ....core.flatten.settings import Tie
from ....core.survey.wording import counted
from ....resources import theme
from ...model import sketch as names
from ...model.kept.horizons import LONGEST_NAME
from ...model.layers import Layer
from ...model.qt import Owned
from ...model.sketch import Sketch
from ...tools.brush import PAINTED_LAYER
from ...tools.nodes import replaced
from ..frame.window import Window

DETECTED_LAYER = "detected"


class EditLayers(Owned):
    """A tick only shows or hides: what is hidden still guides the horizons."""

    def __init__(self, window: Window, sketch: Sketch) -> None:
        super().__init__(window)
        self._window, self._sketch = window, sketch
        self._model = model = window.model
        self._overlaid: tuple[object, object] = None, None
        for signal in (model.project.faults.changed, model.solutions.tracking_changed):
            signal.connect(self._list_faults)
            signal.connect(self._overlay)
        model.project.settings.changed.connect(self._list_ties)
        model.view.layers.picked.connect(self._take)
        self._list_faults()
        self._list_ties()

    def _overlay(self) -> None:
        model = self._model
        raster, found = (
            model.solutions.raster,
            model.solutions.tracking.faults if model.solutions.tracking else None,
        )
        if raster and (raster is not self._overlaid[0] or found is not self._overlaid[1]):
            self._overlaid = raster, found
            model.view.set_overlays(
                {
                    DETECTED_LAYER: partial(raster.detected_overlay, found) if found else None,
                    PAINTED_LAYER: raster.overlay if raster.edits else None,
                }
            )

    def _list_faults(self) -> None:
        model, rows = self._model, []
        edits = model.project.faults.value
        if model.solutions.tracking and model.solutions.tracking.faults:
            tip = "Where the seismic itself shows faults; Detect faults switches it off"
            rows.append(Layer(DETECTED_LAYER, "Detected", theme.DETECTED, tip))
        if edits:
            tip = "Your strokes, faults and imported weights: red is a fault, and green is none"
            commands = [("Remove all strokes", self._remove_strokes)] * bool(edits.strokes)
            commands += [("Remove the imported weights", self._remove_base)] * bool(edits.base)
            rows.append(Layer(PAINTED_LAYER, "Weights", theme.PAINTED, tip, True, tuple(commands)))
        for n, fault in enumerate(edits.faults):
            key, colour = names.fault_layer(fault), names.fault_colour(n)
            menu = self._menu(fault)
            tip = counted(len(fault.sticks), "stick")
            rows.append(Layer(key, fault.name, colour, tip, commands=menu))
        model.view.layers.set_group("Faults", rows)

    def _list_ties(self) -> None:
        settings, rows = self._model.project.settings.value, []
        if settings.seeds:
            tip, remove = counted(len(settings.seeds), "trace"), ("Remove all", self._remove_seeds)
            rows.append(Layer(names.SEEDS_LAYER, "Seeds", theme.SEED, tip, commands=(remove,)))
        for n, tie in enumerate(settings.ties):
            tip = counted(len(tie.points), "point") + ("; it needs two" * (len(tie.points) < 2))
            key, colour = names.tie_layer(tie), names.tie_colour(n)
            rows.append(Layer(key, tie.name, colour, tip, commands=self._menu(tie)))
        self._model.view.layers.set_group("Seeds and ties", rows)

    def _menu(self, item: Fault | Tie) -> tuple[tuple[str, partial[None]], ...]:
        delete = partial(self._replace, "Delete", item, None)
        return ("Rename…", partial(self._rename, item)), ("Delete", delete)

    def _rename(self, item: Fault | Tie) -> None:
        text, accepted = QInputDialog.getText(self._window, "Rename", "Name", text=item.name)
        name = " ".join(text.split())[:LONGEST_NAME]
        if accepted and name and name != item.name:
            self._replace("Rename", item, name)

    def _replace(self, verb: str, item: Fault | Tie, name: str | None) -> None:
        """Rename an item or, given no name, delete it."""
        model, sketch, text = self._model, self._sketch, f"{verb} {item.name}"
        faults, ties = model.project.faults.value.faults, model.project.settings.value.ties
        if isinstance(item, Fault) and item in faults:
            fault = names.renamed(item, name, faults) if name else None
            model.project.faults.change(text, faults=replaced(faults, faults.index(item), fault))
            if sketch.fault == item.name:
                sketch.take_fault(fault.name if fault else None)
        elif isinstance(item, Tie) and item in ties:
            tie = names.renamed(item, name, ties) if name else None
            model.project.settings.change(text, ties=replaced(ties, ties.index(item), tie))
            if sketch.tie == item.name:
                sketch.take_tie(tie.name if tie else None)

    def _take(self, key: str) -> None:
        kind, _, name = key.partition("/")
        if kind == "fault":
            self._sketch.take_fault(name)
        elif kind == "tie":
            self._sketch.take_tie(name)

    def _remove_strokes(self) -> None:
        self._model.project.faults.change("Remove all strokes", strokes=())

    def _remove_base(self) -> None:
        self._model.project.faults.change("Remove the imported weights", base=None)

    def _remove_seeds(self) -> None:
        self._model.project.settings.change("Remove all seeds", seeds=())

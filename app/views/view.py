"""What the section, the map and the 3-D scene have in common."""

from dataclasses import replace
from typing import Protocol

from PyQt6.QtCore import QEvent, QPointF, Qt
from PyQt6.QtGui import QMouseEvent
from PyQt6.QtWidgets import QFrame, QHBoxLayout, QVBoxLayout, QWidget

from ..model.gestures import Gesture, Tool
from ..model.model import Model
from ..model.pictures.snapshot import Snapshot
from ..model.qt import Signal
from .controls import icon_button


class Annotation(Protocol):
    """Anything drawn on a view, beyond the seismic."""

    def draw(self) -> None:
        """Match the view's `snapshot`, which has just been drawn. This must be quick."""

    def clear(self) -> None:
        """Show nothing: the view has no survey, or a preview of another one."""


class View(QFrame):
    """A header of controls over a canvas. `snapshot` is what the canvas shows now."""

    maximise_asked = Signal()
    drawn = Signal()

    def __init__(self, model: Model, name: str, canvas: QWidget) -> None:
        super().__init__()
        self.setObjectName("view")
        self.model = model
        self.name = name
        self.canvas = canvas
        self.snapshot: Snapshot | None = None
        self.header = QHBoxLayout()
        self.maximiser = icon_button(
            "arrow-expand", "Fill the window with this view, or go back (M)"
        )
        self._annotations: list[Annotation] = []
        self._held: tuple[Tool, Gesture] | None = None
        self._lay_out()
        model.view.tool_changed.connect(self._show_pointer)

    def add_annotation(self, annotation: Annotation) -> None:
        self._annotations.append(annotation)

    def draw_annotations(self) -> None:
        """Redraw the annotations, as when what one of them shows has changed."""
        survey = self.model.survey
        current = self.snapshot and survey and self.snapshot.volume is survey.volume
        for annotation in self._annotations:
            if current:
                annotation.draw()
            else:
                annotation.clear()

    def gesture_at(self, position: QPointF, held: Gesture | None = None) -> Gesture | None:
        """What lies at a position on the canvas. During a drag, the nearest on `held`'s slice."""
        raise NotImplementedError

    def fit(self) -> None:
        """Show the whole survey."""
        raise NotImplementedError

    def step(self, steps: int) -> None:
        """Move this view's slice."""
        raise NotImplementedError

    def shut_down(self) -> None:
        """Release what the view holds; the window is closing."""

    def is_current(self, snapshot: Snapshot) -> bool:
        """Whether a worker's picture is still of the volume on show."""
        return bool(self.model.view.snapshot and self.model.view.snapshot.volume is snapshot.volume)

    def offer_to_tool(self, event: QMouseEvent) -> bool:
        """Move the shared cursor and tell the active tool; true if the event was the tool's."""
        gesture = self.gesture_at(event.position(), self._held[1] if self._held else None)
        if gesture:
            gesture = replace(gesture, modifiers=event.modifiers())
        self.model.view.set_cursor(gesture.point if gesture else None)
        if self._held:
            self._continue_drag(event, self._held[0], gesture or self._held[1])
            return True
        tool = self.model.view.tool
        if tool is None or self.model.view.preview:
            return False
        if event.buttons() == Qt.MouseButton.NoButton:
            tool.hover(gesture)
        elif gesture and event.button() == Qt.MouseButton.LeftButton:
            if event.type() == QEvent.Type.MouseButtonDblClick:
                tool.double_click(gesture)
            elif event.type() == QEvent.Type.MouseButtonPress:
                self._held = tool, gesture
                tool.press(gesture)
            return True
        return False

    def mouse_left(self) -> None:
        self.model.view.set_cursor(None)
        if self.model.view.tool:
            self.model.view.tool.hover(None)

    def _continue_drag(self, event: QMouseEvent, tool: Tool, gesture: Gesture) -> None:
        if Qt.MouseButton.LeftButton in event.buttons():
            self._held = tool, gesture
            tool.drag(gesture)
        else:
            self._held = None
            tool.release(gesture)

    def _show_pointer(self) -> None:
        tool = self.model.view.tool
        self.canvas.setCursor(tool.pointer if tool else Qt.CursorShape.ArrowCursor)

    def _lay_out(self) -> None:
        bar = QFrame()
        bar.setObjectName("header")
        row = QHBoxLayout(bar)
        row.setContentsMargins(6, 3, 3, 3)
        row.setSpacing(2)
        self.header.setSpacing(8)
        row.addLayout(self.header, 1)
        whole = icon_button("fit-to-screen-outline", "Show the whole survey (Home)")
        whole.clicked.connect(lambda: self.fit())
        self.maximiser.clicked.connect(lambda: self.maximise_asked.emit())
        row.addWidget(whole)
        row.addWidget(self.maximiser)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(bar)
        column.addWidget(self.canvas, 1)

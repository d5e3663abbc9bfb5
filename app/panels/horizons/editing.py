"""The Draw and Select tools, their commands and their settings."""

from dataclasses import replace
from functools import partial

from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QCheckBox, QSpinBox, QWidget

from ...model.kept.editor import HorizonEditor
from ...model.qt import Owned
from ...tools.horizon_editing import DrawPicksTool, SelectPicksTool, TrailTool
from ...views.controls import narrow_combo, plain_label, show_entries
from ...views.horizon_editing import EditState, MapEdits, SectionEdits
from ..form import Form, button_for, grid_of
from ..frame.window import Window

DRAW_HELP = (
    "Drag along a reflection, or click from point to point; a double click ends the line. "
    "Ctrl+drag erases: along a section, or round an area on the map."
)
SELECT_HELP = (
    "Drag along a section, or round an area on the map; or click its corners. "
    "With nothing selected, Track fills the gaps."
)
STEER_TIP = "Make the RGT pass through this horizon, so that the others follow each edit of it"


class EditPanel(Form):
    """The settings that both tools share, with a tool's `buttons` and a `hint` on its use."""

    def __init__(self, editor: HorizonEditor, buttons: QWidget, hint: str) -> None:
        super().__init__()
        self._editor, kept = editor, editor.kept
        self.choice = narrow_combo("", 8)
        self.snap, self.steer = QCheckBox("Snap to the event"), QCheckBox("Steer the RGT")
        self.carry = QSpinBox()
        self.carry.setRange(0, 100)
        self.carry.setSuffix(" traces")
        self.carry.setKeyboardTracking(False)
        self.add_row("Horizon", self.choice, "The horizon that is edited")
        self.add_row("", buttons)
        self.add_row("", self.snap, "Put drawn and tracked picks on the horizon's peak or trough")
        self.add_row("", self.steer, STEER_TIP)
        tip = "How far from a drawn line the tracked picks follow it; 0 changes only that line"
        self.add_row("Carry over", self.carry, tip)
        self.add_row("", plain_label(hint, "muted", wrap=True))
        self.offers_carry = True
        self.choice.activated.connect(lambda: kept.select(self.choice.currentData()))
        self.snap.clicked.connect(self._chosen)
        self.carry.valueChanged.connect(self._chosen)
        self.carry.editingFinished.connect(self.carry.clearFocus)  # so that the keys work again
        self.steer.clicked.connect(self._steer)
        kept.changed.connect(self._show)
        editor.changed.connect(self._show)
        self._show()

    def _chosen(self) -> None:
        editor, snap, carry = self._editor, self.snap.isChecked(), self.carry.value()
        editor.set_options(replace(editor.options, snap=snap, carry=carry))

    def _steer(self, steers: bool) -> None:
        if selected := self._editor.kept.selected:
            self._editor.kept.steer(selected, steers)

    def _show(self) -> None:
        kept, options = self._editor.kept, self._editor.options
        self.snap.setChecked(options.snap)
        self.carry.setValue(options.carry)
        if selected := kept.selected:
            show_entries(self.choice, [(k.key, k.name, k.colour) for k in kept.all], selected.key)
            self.steer.setChecked(selected.steers)
            in_cube = not selected.horizon.geometry.is_line
            self.rows.setRowVisible(self.carry, self.offers_carry and in_cube)


class HorizonEditing(Owned):
    """Its tools and commands appear with the first kept horizon."""

    def __init__(self, window: Window, editor: HorizonEditor) -> None:
        super().__init__(window)
        self._window, self._editor = window, editor
        self._commands: list[QAction] = []
        self.draw_tool = DrawPicksTool(window.model, editor)
        self.select_tool = SelectPicksTool(window.model, editor)
        *on_area, track = self._add_commands()
        buttons = [button_for(command, command.iconText()) for command in (*on_area, track)]
        self.select_panel = EditPanel(editor, grid_of(*buttons, columns=3), SELECT_HELP)
        self.select_panel.offers_carry = False
        self.draw_panel = EditPanel(editor, button_for(track, "Track into the gaps"), DRAW_HELP)
        self.draw = self._add_tool(
            "Draw picks", self.draw_tool, self.draw_panel, "W", "draw", "draw or erase picks of"
        )
        self.select = self._add_tool(
            "Select picks",
            self.select_tool,
            self.select_panel,
            "Q",
            "lasso",
            "move, track, smooth or erase a part of",
        )
        self._marks = (
            SectionEdits(window.section, editor, self._state),
            MapEdits(window.map, editor, self._state),
        )
        for signal in (editor.changed, editor.kept.changed, window.model.view.tool_changed):
            signal.connect(self._follow)
        self._follow()

    def _add_commands(self) -> list[QAction]:
        editor, commands = self._editor, []
        self._window.menus["Edit"].addSeparator()
        for name, text, callback, keys, tip in (
            (
                "Up",
                "Move picks up",
                partial(editor.move, down=False),
                "Shift+Up",
                "to the next event above",
            ),
            (
                "Down",
                "Move picks down",
                partial(editor.move, down=True),
                "Shift+Down",
                "to the next event below",
            ),
            ("Smooth", "Smooth picks", editor.smooth, "", "over about two traces each way"),
            ("Erase", "Erase picks", editor.erase, "Shift+Del", "and leave a gap"),
            (
                "Track",
                "Track picks",
                editor.track,
                "Shift+W",
                "in the selection, or else into the gaps",
            ),
        ):
            commands.append(
                self._window.add_command("Edit", text, callback, keys=keys, tip=f"{text} {tip}")
            )
            commands[-1].setIconText(name)
        self._on_area = commands[:-1]
        self._commands += commands
        return commands

    def _add_tool(
        self, text: str, tool: TrailTool, panel: EditPanel, keys: str, icon_name: str, does: str
    ) -> QAction:
        tip = f"{does} the selected horizon"
        command = self._window.add_tool(
            text, tool, keys=keys, icon_name=icon_name, tip=tip, panel=panel
        )
        command.setIconText(text.split()[0])
        command.triggered.connect(self._prepare)
        tool.changed = self._draw
        self._commands.append(command)
        return command

    def _prepare(self) -> None:
        model = self._window.model
        if model.require_samples() and (kept := self._editor.kept.selected):
            model.view.layers.set_visible(kept.layers[:1], True)

    def _state(self) -> EditState | None:
        tool = self._window.model.view.tool
        if not isinstance(tool, TrailTool):
            return None
        return EditState(tool.trail, tool.erasing, tool.erasing or tool is self.select_tool)

    def _follow(self) -> None:
        for command in self._commands:
            command.setVisible(bool(self._editor.kept.all))
        for command in self._on_area:
            command.setEnabled(self._editor.area is not None)
        self._draw()

    def _draw(self) -> None:
        for view in (self._window.section, self._window.map):
            view.draw_annotations()

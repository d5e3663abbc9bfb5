"""The controls for the model velocity and the water layer."""

from pathlib import Path

from PyQt6.QtWidgets import QCheckBox, QComboBox

from ....core.horizons.horizon import Horizon
from ...model.gathers.session import GatherSession
from ...model.kept.horizons import KeptHorizons
from ...views.controls import NumberBox, plain_tip, show_texts
from ..dialogs import ALL_FILES, CUBES, choose_file
from ..form import Form
from ..frame.window import Window

NONE, NUMBER, FILE = range(3)  # the fixed entries of both menus; files and horizons follow
_MODEL = "The model that the gathers were migrated with"
_VELOCITY_FILTERS = (f"Cube or table ({CUBES} *.csv *.txt *.dat)", ALL_FILES)


class Sources(Form):
    """Each is none, a number or a file. The seabed may also be a kept horizon."""

    def __init__(self, window: Window, session: GatherSession, kept: KeptHorizons) -> None:
        super().__init__()
        self._window, self._session = window, session
        self._kept = kept
        self._seabeds: list[Horizon] = []
        self.velocity, self.water = QComboBox(), QComboBox()
        self.speed = NumberBox(100, 30_000, step=50)
        self.speed.setValue(2000)
        self.time = NumberBox(0, 19_999, step=4, decimals=1)
        self.time.setSuffix(" ms")
        self.time.setValue(200)
        for box in (self.speed, self.time):
            box.setMinimumWidth(100)
        self.interval = QCheckBox("Interval")
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.add_row("Velocity", self.velocity, _MODEL)
        self.add_row(" ", self.speed, "In m/s, or in ft/s if the offsets are in feet")
        self.add_row(" ", self.interval, "The file holds interval velocities, not RMS")
        self.add_row("Water", self.water, "The water layer, to keep peg-leg multiples out")
        self.add_row(" ", self.time, "Two-way time to the seabed, also for depth gathers")
        self.velocity.activated.connect(self._velocity_chosen)
        self.water.activated.connect(self._water_chosen)
        self.speed.valueChanged.connect(lambda: self._velocity_chosen(NUMBER))
        self.time.valueChanged.connect(lambda: self._water_chosen(NUMBER))
        self.interval.clicked.connect(lambda on: session.edit("Set the velocity", interval=on))
        session.changed.connect(self._show)
        kept.changed.connect(self._show)
        self._show()

    def _velocity_chosen(self, index: int) -> None:
        if index < FILE:
            velocity = self.speed.value() if index == NUMBER else None
            self._session.edit("Set the velocity", velocity=velocity)
        elif index == FILE and (path := choose_file(self._window, "Velocity", _VELOCITY_FILTERS)):
            self._session.choose_velocity(path)
        self._show()

    def _water_chosen(self, index: int) -> None:
        if index < FILE:
            self._session.edit("Set the water", water=self.time.value() if index else None)
        elif index > FILE:
            self._session.edit("Set the seabed", water=self._seabeds[index - FILE - 1])
        elif path := choose_file(self._window, "Seabed horizon"):
            self._session.choose_seabed(path)
        self._show()

    def _show(self) -> None:
        recipe = self._session.recipe
        velocity, water = recipe.velocity, recipe.water
        files = [velocity.name] if isinstance(velocity, Path) else []
        show_texts(self.velocity, ["None", "One number", "Cube or table…", *files])
        self.velocity.setCurrentIndex(FILE + 1 if files else int(velocity is not None))
        self.velocity.setToolTip(plain_tip(str(velocity) if files else _MODEL))
        self.interval.setChecked(recipe.interval)
        self.rows.setRowVisible(self.interval, bool(files))

        chosen = [water] if isinstance(water, Horizon) else []
        kept = [each.horizon for each in self._kept.all] if self._kept else []
        self._seabeds = list(dict.fromkeys([*chosen, *kept]))
        names = [horizon.name for horizon in self._seabeds]
        show_texts(self.water, ["None", "One time", "Seabed file…", *names])
        self.water.setCurrentIndex(FILE + 1 if chosen else int(water is not None))
        self.rows.setRowVisible(self.water, velocity is not None)  # peg-legs need a model
        for box, value in ((self.speed, velocity), (self.time, None if not velocity else water)):
            self.rows.setRowVisible(box, isinstance(value, float))
            if isinstance(value, float):
                box.show_value(value)

"""The strip above the views of a large survey: what is on show, and where to go from there."""

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QFrame, QHBoxLayout, QSizePolicy

from ....core.survey.wording import spell_bytes
from ...model.datasets import BrowsedDataset
from ...model.domain import Domain
from ...model.large.budget import sample_bytes
from ...model.large.session import RegionSession
from ...views.controls import plain_label, plain_tip
from ..form import button_for
from ..frame.window import Window

CONVERT = (
    "A time or depth slice of SEG-Y reads every trace. They come sooner from a Zarr copy, which "
    "'stratal convert' makes."
)


class LargeBar(QFrame):
    """Each of `commands` is a button while it is enabled."""

    def __init__(self, window: Window, regions: RegionSession, commands: list[QAction]) -> None:
        super().__init__()
        self.setObjectName("header")
        self._model, self._regions = window.model, regions
        self.title, self.state = plain_label(role="title"), plain_label(role="muted")
        self.state.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.buttons = {
            command.text(): button_for(command, command.iconText()) for command in commands
        }
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 3, 3, 3)
        row.addWidget(self.title)
        row.addWidget(self.state, 1)
        for command, button in zip(commands, self.buttons.values(), strict=True):
            row.addWidget(button)
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            button.setVisible(command.isEnabled())
            command.enabledChanged.connect(button.setVisible)
        regions.refiner.changed.connect(self._show)
        window.model.view.extent_changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        survey = self._model.view.on_show
        self.setVisible(survey is not None and isinstance(survey.whole, BrowsedDataset))
        self.setEnabled(not self._model.view.preview)
        if isinstance(survey, BrowsedDataset):
            self.title.setText(f"Browsing {spell_bytes(sample_bytes(survey.geometry))}")
            self.state.setText(self._slice_state(survey))
            tip = self.state.text() if survey.file.is_chunked else CONVERT
        elif survey:
            grid = survey.geometry
            self.title.setText("Region")
            self.state.setText(tip := f"IL {grid.inlines}, XL {grid.crosslines}, {grid.z}")
        else:
            return
        self.state.setToolTip(plain_tip(tip))

    def _slice_state(self, survey: BrowsedDataset) -> str:
        refiner = self._regions.refiner
        name = Domain(survey.geometry.z).slice_name.lower()
        if self._model.view.preview:
            return "Work can begin once every trace header is checked."
        if (stride := refiner.stride) is None:
            return f"Reading the {name}…" if refiner.busy else f"The {name} is not read."
        if stride == 1:
            return "Choose a region to flatten it live."
        coarse = f"The {name} shows 1 line in {stride}"
        if not refiner.busy:
            return f"{coarse}."
        in_store = survey.file.is_chunked
        return f"{coarse} so far" + ("…" if in_store else "; 'stratal convert' makes it quicker.")

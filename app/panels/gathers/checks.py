"""The choice of QC to show in the views, and the skeleton over it."""

from dataclasses import replace

import numpy as np
from PyQt6.QtWidgets import QComboBox, QFrame, QGridLayout, QWidget

from ...model.gathers.qc import GatherCheck, change_scale, checks_of, colour_check, skeleton_overlay
from ...model.gathers.session import GatherSession
from ...model.layers import Layer
from ...model.model import Model
from ...model.pictures.colours import ColourScale
from ...views.controls import plain_label
from ..form import Form

SKELETON_LAYER, CHECK_OVERLAY = "skeleton", "gathers/check"


class Legend(QWidget):
    """A colour scale on its side."""

    def __init__(self) -> None:
        super().__init__()
        self._bar = QFrame()
        self._bar.setFixedHeight(8)
        self._labels = [plain_label(role="muted") for _ in range(3)]
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(2)
        grid.addWidget(self._bar, 0, 0, 1, 5)
        for n, label in enumerate(self._labels):
            grid.addWidget(label, 1, 2 * n)
        for gap in (1, 3):
            grid.setColumnStretch(gap, 1)

    def show_scale(self, scale: ColourScale) -> None:
        shares = np.linspace(0, 1, 17)
        colours = scale.paint(scale.low + shares * (scale.high - scale.low))[:, :3].tolist()
        stops = ", ".join(f"stop:{s} rgb{tuple(c)}" for s, c in zip(shares, colours, strict=True))
        self._bar.setStyleSheet(f"background: qlineargradient(x1:0, x2:1, {stops})")
        texts = f"{scale.low:g}", scale.label, f"{scale.high:g}"
        for label, text in zip(self._labels, texts, strict=True):
            label.setText(text)


class CheckMenu(Form):
    """Flattening always works on the corrected stack, whatever is shown."""

    def __init__(self, model: Model, session: GatherSession) -> None:
        super().__init__()
        self._model, self._session = model, session
        self._overlaid = False
        self.menu = QComboBox()
        self.legend = Legend()
        self.add_row(
            "",
            self.menu,
            "What the views show. The stacks and their difference share the amplitude scale. "
            "Flattening always uses the stack after.",
        )
        self.add_row("", self.legend, "The colours of the skeleton: red is slow, and curves down")
        self.menu.activated.connect(self._colour)
        session.outcome_changed.connect(self._offer)
        for signal in (session.picks_changed, model.view.display_changed):
            signal.connect(self._colour)
        model.view.layers.toggled.connect(self._show_legend)

    def _offer(self) -> None:
        outcome, before = self._session.outcome, self.menu.currentText()
        self.menu.clear()
        for check in checks_of(outcome) if outcome else []:
            self.menu.addItem(f"Show: {check.lower()}", check.value)
        self.menu.setCurrentIndex(max(self.menu.findText(before), 0))
        tip = "The picks that persist from gather to gather"
        has_picks = self._session.skeleton is not None
        rows = [Layer(SKELETON_LAYER, "Velocity skeleton", tip=tip)] if has_picks else []
        self._model.view.layers.set_group("Gathers", rows, before="Horizons")
        self._colour()

    def _colour(self) -> None:
        model, session = self._model, self._session
        outcome, skeleton, snapshot = session.outcome, session.skeleton, model.view.snapshot
        if self._overlaid:  # both go, so that the skeleton is laid last
            model.view.set_overlay(CHECK_OVERLAY, None)
            model.view.set_overlay(SKELETON_LAYER, None)
        self._overlaid = outcome is not None
        if outcome is None or snapshot is None:
            return
        chosen = self.menu.currentData()
        check = GatherCheck(chosen) if chosen in checks_of(outcome) else GatherCheck.AFTER
        model.view.set_overlay(CHECK_OVERLAY, colour_check(check, outcome, snapshot.scale))
        if outcome.prepared and skeleton is not None and session.deleted is not None:
            moveout = outcome.prepared.scanner.moveout
            scale = change_scale(moveout, skeleton)
            self.legend.show_scale(replace(scale, label=f"Skeleton ({moveout.unit})"))
            overlay = skeleton_overlay(moveout, skeleton, session.deleted, scale)
            model.view.set_overlay(SKELETON_LAYER, overlay)
        self._show_legend()

    def _show_legend(self) -> None:
        shown = self._session.skeleton is not None
        shown &= self._model.view.layers.is_visible(SKELETON_LAYER)
        self.rows.setRowVisible(self.legend, shown)

"""Assembles the places to check: their dock, their marks on the section and their commands."""

from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QDockWidget

from ...model.qt import Owned
from ...model.review import Review
from ...views.review_marks import ReviewMarks
from ..frame.window import LEFT, Window
from .places import PlacesPanel

TITLE = "Places to check"
WIDTH = 310  # in which the columns and the two pictures can be read


class PlacesToCheck(Owned):
    """The dock is a tab `behind` another, and is there only while there are horizons."""

    def __init__(self, window: Window, review: Review, *, behind: QDockWidget) -> None:
        super().__init__(window)
        self._window, self._in_front = window, behind
        self._offered = False
        self._narrow: int | None = None  # the width to give back
        self.review = review
        self.marks = ReviewMarks(window.section, self.review)
        self._add_steps()
        self.panel = PlacesPanel(self.review, [self._add_accept(n) for n in (0, 1)])
        self.dock = window.add_dock(TITLE, self.panel, LEFT)
        window.tabifyDockWidget(behind, self.dock)
        self._offer(False)
        self.dock.visibilityChanged.connect(self._shown)
        self.review.visited.connect(self._uncover_section)
        window.model.solutions.tracking_changed.connect(self._follow)
        window.saved_layout.was_reset.connect(lambda: self._offer(self._offered))
        window.closing.connect(partial(self._offer, False))  # the next window starts without it

    def _add_steps(self) -> None:
        window = self._window
        window.menus["Horizons"].addSeparator()
        for text, steps, keys, tip in (
            ("Next place to check", 1, "P", "List where the horizons may be wrong, and go there"),
            ("Previous place to check", -1, "Shift+P", "Go back up the list of places"),
        ):
            window.add_command(
                "Horizons",
                text,
                partial(self._step, steps),
                keys=keys,
                tip=tip,
                enabled=lambda: window.model.solutions.tracking is not None,
            )

    def _add_accept(self, choice: int) -> QAction:
        name = ("present", "alternative")[choice]
        command = self._window.add_command(
            "Horizons",
            f"Accept the {name} match",
            partial(self.review.accept, choice),
            keys=str(choice + 1),
            tip=f"Tie the start of the selected place to the {name} match",
        )
        command.setAutoRepeat(False)  # a held key would accept places unseen
        command.setEnabled(False)
        self.review.changed.connect(lambda: command.setEnabled(self.review.place is not None))
        return command

    def _step(self, steps: int) -> None:
        self._window.show_dock(self.dock)
        self._shown(True)
        self.review.step(steps)
        self.panel.table.setFocus()

    def _follow(self) -> None:
        if (offered := self._window.model.solutions.tracking is not None) != self._offered:
            self._offer(offered)

    def _offer(self, offered: bool) -> None:
        self._offered = offered
        self.dock.setVisible(offered)
        if switch := self.dock.toggleViewAction():
            switch.setEnabled(offered)

    def _shown(self, shown: bool) -> None:
        if shown == self.review.wanted:
            return
        self.review.set_wanted(shown)
        if shown and self.dock.width() < WIDTH:
            self._narrow = self.dock.width()
            self._window.resizeDocks([self.dock], [WIDTH], Qt.Orientation.Horizontal)
        elif not shown and self._narrow:
            if self.dock.width() == WIDTH:  # or else the user has chosen another
                self._window.resizeDocks(
                    [self._in_front], [self._narrow], Qt.Orientation.Horizontal
                )
            self._narrow = None

    def _uncover_section(self) -> None:
        if self._window.views.maximised is not self._window.section:
            self._window.views.maximise(None)

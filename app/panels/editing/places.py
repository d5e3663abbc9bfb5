"""The list of places to check, over the two correlations of the selected one."""

from collections.abc import Sequence

from PyQt6.QtCore import QSignalBlocker, Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ....core.flatten.review import Place
from ....core.lines.loops import LoopPlace
from ....core.survey.wording import counted
from ...model.domain import Domain
from ...model.pictures.jump_correlation import jump_correlation
from ...model.review import Review, Status, plane_of
from ...views.controls import plain_label, plain_tip
from ...views.jump_correlation import JumpPicture
from ...views.review_marks import CHOICE_COLOURS
from ..form import button_for

MESSAGES = {
    Status.NONE: "There are no horizons to check.",
    Status.WAITING: "Updating the list…",
    Status.OUT_OF_DATE: "There are new edits; flatten again to update the list.",
    Status.FAILED: "The places could not be listed.",
    Status.LISTED: "Nothing to check: no correlation is in doubt.",
}
_TITLES = "1  Present", "2  Alternative"
_AGREEMENT = "The share of the correlations across the place that the horizons honour"
_PICTURE = (
    "The seismic up to the start, beside that from this choice on, shifted so that the two meet "
    "on the line. If the match is right, the reflections above and below it meet too."
)
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class ChoiceCard(QWidget):
    """One of a place's two correlations, and the button that accepts it."""

    def __init__(self, choice: int, accept: QAction) -> None:
        super().__init__()
        self._choice = choice
        policy = self.sizePolicy()
        policy.setRetainSizeWhenHidden(True)  # so that the list holds still
        self.setSizePolicy(policy)
        title = plain_label(_TITLES[choice], "title")
        title.setStyleSheet(f"color: {CHOICE_COLOURS[choice]};")
        self.picture = JumpPicture(CHOICE_COLOURS[choice])
        self.picture.setToolTip(plain_tip(_PICTURE))
        self.facts = plain_label("\n")
        self.button = button_for(accept, f"Accept {choice + 1}")
        self.button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the arrow keys stay with the list
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        for widget in (title, self.picture, self.facts, self.button):
            column.addWidget(widget)

    def show_place(self, review: Review) -> None:
        place, model = review.place, review.model
        self.setVisible(place is not None)
        if place is None or (snapshot := model.view.snapshot) is None:
            return
        point, correlation = place.choices[self._choice]
        # Forty traces take well under a millisecond, so no worker is needed.
        ends = place.start, point
        amplitudes = jump_correlation(snapshot.samples, plane_of(place), ends, review.period)
        self.picture.show_pixels(snapshot.scale.paint(amplitudes), smooth=model.view.display.smooth)
        z = snapshot.geometry.z
        shift = f"{point.z - place.start.z:+z.{_decimals(z.step)}f} {z.unit}"
        self.facts.setText(f"Correlation {correlation:z.2f}\nShift {shift}")


class PlacesPanel(QWidget):
    """Choosing a row goes to its place. `accepts` are the commands for the two choices."""

    def __init__(self, review: Review, accepts: Sequence[QAction]) -> None:
        super().__init__()
        self._review = review
        self._listed: tuple[Place, ...] = ()
        self.message = plain_label(role="muted", wrap=True)
        self.table = QTreeWidget()
        self.cards = [ChoiceCard(n, accept) for n, accept in enumerate(accepts)]
        self._lay_out()
        self.table.itemSelectionChanged.connect(self._selected)
        self.table.itemClicked.connect(self._visit)  # the selected row too, from wherever
        review.changed.connect(self._show)
        review.model.survey_changed.connect(self._name_columns)
        review.model.view.display_changed.connect(self._show)
        self._show()

    def _lay_out(self) -> None:
        self.table.setRootIsDecorated(False)
        self.table.setUniformRowHeights(True)
        self.table.setAllColumnsShowFocus(True)
        self.table.setAccessibleName("Places to check")
        if header := self.table.header():
            header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
            header.setDefaultAlignment(_RIGHT)
            header.setMinimumSectionSize(24)
        self.message.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.message.setMinimumHeight(2 * self.fontMetrics().lineSpacing())  # so rows hold still
        row = QHBoxLayout()
        for card in self.cards:
            row.addWidget(card, 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 8, 8, 8)
        column.addWidget(self.message)
        column.addWidget(self.table, 2)
        column.addLayout(row, 3)
        self.setMinimumWidth(170)  # as a tab behind another, it must not widen that one

    def _name_columns(self) -> None:
        if survey := self._review.model.survey:
            line = survey.geometry.is_line
            z = Domain(survey.geometry.z).label
            self.table.setHeaderLabels(
                ["#", "Line" if line else "Inline", "Trace" if line else "Xline", z, "Agreement"]
            )
            self.table.setColumnHidden(1, line and not survey.geometry.spans)
            if names := self.table.headerItem():
                names.setToolTip(4, plain_tip(_AGREEMENT))

    def _selected(self) -> None:
        for item in self.table.selectedItems():
            self._visit(item)

    def _visit(self, item: QTreeWidgetItem) -> None:
        self._review.visit(self.table.indexOfTopLevelItem(item))

    def _show(self) -> None:
        review = self._review
        self.message.setText(_message(review))
        with QSignalBlocker(self.table):
            if review.places is not self._listed:
                self._list(review.places)
            if review.row is not None:
                self.table.setCurrentItem(self.table.topLevelItem(review.row))
        for card in self.cards:
            card.show_place(review)

    def _list(self, places: tuple[Place, ...]) -> None:
        self._listed, survey = places, self._review.model.survey
        decimals = _decimals(survey.geometry.z.step) if survey else 0
        self.table.clear()
        for rank, place in enumerate(places, 1):
            inline, crossline, z = place.centre
            lines = f"{inline:.10g}", f"{crossline:.10g}"
            if survey and survey.geometry.spans:
                span = survey.geometry.span_at(crossline)
                lines = span.name[-16:], f"{span.number(crossline):.10g}"
            agreement = "loop" if isinstance(place, LoopPlace) else f"{place.agreement:.0%}"
            texts = [str(rank), *lines, f"{z:.{decimals}f}", agreement]
            item = QTreeWidgetItem(self.table, texts)
            for column in range(len(texts)):
                item.setTextAlignment(column, _RIGHT)


def _decimals(interval: float) -> int:
    return 0 if interval >= 1 else 2


def _message(review: Review) -> str:
    if isinstance(review.place, LoopPlace):
        return "A loop does not close here. 1 follows the other lines, and 2 this line alone."
    if review.place:
        return "Press 1 or 2 to accept that match as a tie, or Down to leave it."
    if review.places:
        return f"{counted(len(review.places), 'place')} in doubt. Click a row to go there."
    return MESSAGES[review.status]

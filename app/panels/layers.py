"""The tree of layers, with a tick for each."""

from PyQt6.QtCore import QPoint, QSignalBlocker, Qt
from PyQt6.QtWidgets import QMenu, QTreeWidget, QTreeWidgetItem, QVBoxLayout

from ...resources import theme
from ..model.layers import Layer
from ..model.qt import one_shot
from ..views.controls import fill_menu, icon, plain_label, plain_tip
from ..views.plot_view import GUIDES
from ..views.scene.view import BOX_LAYER, SLICE_LAYERS
from .frame.window import LEFT, Window

EMPTY = "Open a survey and press Flatten. Slices, faults and horizons are then listed here."
LONG_GROUP = 5  # rows; with none ticked, such a group is folded to leave room for the others
_LAYER = Qt.ItemDataRole.UserRole
_STATES = (Qt.CheckState.Unchecked, Qt.CheckState.Checked)


class LayersPanel(QTreeWidget):
    """Lists `model.view.layers`. Ticking a group ticks all of its rows."""

    def __init__(self, window: Window) -> None:
        super().__init__()
        self._model = window.model
        self._layers = window.model.view.layers
        self._rows: dict[str, QTreeWidgetItem] = {}
        self._groups: dict[str, QTreeWidgetItem] = {}
        self._unfolded: dict[str, bool] = {}  # the user's choice, by group
        self._empty = plain_label(EMPTY, "muted", wrap=True)
        QVBoxLayout(self).addWidget(self._empty, 0, Qt.AlignmentFlag.AlignTop)
        self.setHeaderHidden(True)
        self.setIndentation(14)
        self.setMinimumWidth(170)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._show_menu)
        self.itemChanged.connect(self._ticked)
        self.itemClicked.connect(self._clicked)
        self.itemExpanded.connect(self._keep_fold)
        self.itemCollapsed.connect(self._keep_fold)
        # A row must not be deleted while Qt is still handling a click on it.
        self._relist = one_shot(self, self._list)
        self._layers.listed.connect(self._relist.start)
        self._layers.toggled.connect(self._show_ticks)
        self._model.view.snapshot_changed.connect(self._offer_slices)
        self.dock = window.add_dock("Layers", self, LEFT)

    def row(self, key: str) -> QTreeWidgetItem:
        """The row of a layer, by its key, or of a group, by its name."""
        return self._rows.get(key) or self._groups[key]

    def _offer_slices(self) -> None:
        snapshot, rows = self._model.view.snapshot, []
        if snapshot and not snapshot.geometry.is_line:
            names = "Inline", "Crossline", snapshot.domain.slice_name
            for key, name, colour in zip(SLICE_LAYERS, names, theme.PLANES, strict=True):
                rows.append(Layer(key, name, colour, "This slice in the 3-D view"))
            rows.append(Layer(GUIDES, "Intersections", tip="Where slices cut the section and map"))
            rows.append(Layer(BOX_LAYER, "Box and axes", tip="The survey's outline in 3-D"))
        self._layers.set_group("Slices", rows)

    def _list(self) -> None:
        bar = self.verticalScrollBar()
        scrolled = bar.value() if bar else 0
        with QSignalBlocker(self):
            self.clear()
            self._rows, self._groups = {}, {}
            for name, layers in self._layers.groups.items():
                if layers:
                    self._add_group(name, layers)
        self._empty.setVisible(not self._groups)
        if bar:
            self.executeDelayedItemsLayout()
            bar.setValue(scrolled)
        self._show_ticks()

    def _add_group(self, name: str, layers: tuple[Layer, ...]) -> None:
        group = self._groups[name] = QTreeWidgetItem(self, [name])
        font = self.font()
        font.setBold(True)
        group.setFont(0, font)
        for layer in layers:
            row = self._rows[layer.key] = QTreeWidgetItem(group, [layer.name])
            row.setData(0, _LAYER, layer)
            row.setToolTip(0, plain_tip(layer.tip))
            shape = "square-rounded" if layer.colour else "square-rounded-outline"
            row.setIcon(0, icon(shape, layer.colour or theme.MUTED))

    def _show_ticks(self) -> None:
        with QSignalBlocker(self):
            for key, row in self._rows.items():
                row.setCheckState(0, _STATES[self._layers.is_visible(key)])
            for name, group in self._groups.items():
                ticks = {self._layers.is_visible(layer.key) for layer in self._layers.groups[name]}
                mixed = len(ticks) != 1
                wanted = any(ticks) or group.childCount() < LONG_GROUP
                group.setExpanded(self._unfolded.get(name, wanted))
                group.setCheckState(
                    0, Qt.CheckState.PartiallyChecked if mixed else _STATES[ticks.pop()]
                )

    def _keep_fold(self, group: QTreeWidgetItem) -> None:
        self._unfolded[group.text(0)] = group.isExpanded()

    def _ticked(self, row: QTreeWidgetItem) -> None:
        if group := row.parent():
            self._keep_fold(group)  # or its last tick would fold it under the mouse
        layer = row.data(0, _LAYER)
        layers = [layer] if layer else self._layers.groups[row.text(0)]
        ticked = row.checkState(0) == Qt.CheckState.Checked
        self._layers.set_visible([layer.key for layer in layers], ticked)

    def _clicked(self, row: QTreeWidgetItem) -> None:
        if layer := row.data(0, _LAYER):
            self._layers.picked.emit(layer.key)

    def _show_menu(self, position: QPoint) -> None:
        row = self.itemAt(position)
        layer = row.data(0, _LAYER) if row else None
        if layer and layer.commands:
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            fill_menu(menu, layer.commands)
            menu.popup(self.mapToGlobal(position))

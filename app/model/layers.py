"""The list of things that can be shown or hidden."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from PyQt6.QtCore import QObject

from .qt import Owned, Signal

Commands = tuple[tuple[str, Callable[[], object]], ...]


@dataclass(frozen=True)
class Layer:
    """A row of the layers panel. `commands` are the texts and callbacks of its context menu."""

    key: str
    name: str
    colour: str = ""
    tip: str = ""
    visible_at_first: bool = True
    commands: Commands = ()


class Layers(Owned):
    """Named groups of layers. The user's choice for a key outlives changes to its group."""

    listed = Signal()
    toggled = Signal()
    picked = Signal(str)  # the key of the row that the user clicked

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.groups: dict[str, tuple[Layer, ...]] = {}
        self.choices: dict[str, bool] = {}
        self._defaults: dict[str, bool] = {}

    def set_group(self, name: str, layers: Iterable[Layer], *, before: str = "") -> None:
        """Replace the rows of a group. An empty group is not listed.

        A new group goes last, or `before` the one of that name.
        """
        rows = tuple(layers)
        if name not in self.groups and before in self.groups:
            groups = list(self.groups.items())
            groups.insert(list(self.groups).index(before), (name, ()))
            self.groups = dict(groups)
        if self.groups.get(name) != rows:
            self.groups[name] = rows
            self._defaults.update((row.key, row.visible_at_first) for row in rows)
            self.listed.emit()

    def is_visible(self, key: str) -> bool:
        """Whether a layer is ticked. What has no row is always visible."""
        return self.choices.get(key, self._defaults.get(key, True))

    def set_visible(self, keys: Iterable[str], visible: bool) -> None:
        self.choices.update(dict.fromkeys(keys, visible))
        self.toggled.emit()

    def restore(self, choices: dict[str, bool]) -> None:
        """Take these in place of all the user's choices."""
        self.choices = dict(choices)
        self.toggled.emit()

    def give_way(self, *groups: str) -> list[str]:
        """Untick the rows of these groups that the user has not chosen, and return their keys."""
        rows = (row for name in groups for row in self.groups.get(name, ()))
        keys = [row.key for row in rows if row.visible_at_first and row.key not in self.choices]
        if keys:
            self.set_visible(keys, False)
        return keys

    def forget(self, keys: Iterable[str]) -> None:
        """Let layers be as they were at first."""
        for key in keys:
            self.choices.pop(key, None)
        self.toggled.emit()

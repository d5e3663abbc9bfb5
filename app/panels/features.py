"""Everything that the window can do, in the order in which it appears."""

from collections.abc import Callable

from PyQt6.QtCore import QSettings

from . import (
    display,
    editing,
    flatten,
    history,
    layers,
    navigation,
    shortcuts,
    status,
    survey_facts,
)
from .editing.exchange import Exchange
from .editing.review import PlacesToCheck
from .files import export, opening, pictures
from .files.project import ProjectCommands
from .frame.window import Window
from .gathers.commands import GatherWork
from .horizons.commands import Horizons
from .importing.commands import Importing
from .large.commands import LargeSurveys

FEATURES: tuple[Callable[[Window], object], ...] = (
    opening.Files,
    Importing,
    ProjectCommands,
    export.install,
    navigation.install,
    history.install,
    editing.install,
    GatherWork,
    flatten.install,
    Horizons,
    Exchange,
    LargeSurveys,
    display.DisplayPanel,
    layers.LayersPanel,
    PlacesToCheck,
    survey_facts.SurveyFacts,
    status.StatusBar,
    shortcuts.install,
    pictures.install,
    opening.install_quit,
)


def build_window(preferences: QSettings) -> Window:
    """The whole window, not yet shown."""
    window = Window(preferences)
    for install in FEATURES:
        install(window)
    window.saved_layout.restore()
    return window

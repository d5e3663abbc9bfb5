"""Everything that the window can do, in the order in which it appears."""

from collections.abc import Callable

from PyQt6.QtCore import QSettings

from . import (
    display,
    editing,
    export,
    files,
    flatten,
    history,
    layers,
    navigation,
    pictures,
    shortcuts,
    status,
    survey_facts,
)
from .editing.exchange import Exchange
from .gathers.commands import GatherWork
from .horizons.commands import Horizons
from .importing.commands import Importing
from .large.commands import LargeSurveys
from .project import ProjectCommands
from .window import Window

FEATURES: tuple[Callable[[Window], object], ...] = (
    files.Files,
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
    survey_facts.SurveyFacts,
    status.StatusBar,
    shortcuts.install,
    pictures.install,
    files.install_quit,
)


def build_window(preferences: QSettings) -> Window:
    """The whole window, not yet shown."""
    window = Window(preferences)
    for install in FEATURES:
        install(window)
    window.restore_layout()
    return window

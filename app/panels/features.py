"""Every feature of the window, in the order in which it appears, handed what it needs."""

from functools import partial
from typing import NamedTuple

from PyQt6.QtCore import QSettings

from ..model.controllers import Controllers
from . import (
    demo,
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
from .faults.commands import FaultCommands
from .files import export, opening, pictures
from .files.map_export import MapExport
from .files.project import ProjectCommands
from .frame.window import Window
from .gathers.commands import GatherWork
from .horizons.commands import Horizons
from .horizons.saved_views import SavedViews
from .horizons.unconformities import ProposedUnconformities
from .importing.commands import Importing
from .large.commands import LargeSurveys
from .lines.commands import LineCommands
from .volumes import VolumeCommands
from .wells.commands import WellCommands


class Application(NamedTuple):
    """The window, and the parts of it that starting the program has to do with."""

    window: Window
    controllers: Controllers
    files: opening.Files
    project_commands: ProjectCommands


def build_application(preferences: QSettings) -> Application:
    """The whole window, not yet shown."""
    window = Window(preferences)
    controllers = Controllers(window.model)
    loader, flattener, kept = controllers.loader, controllers.flattener, controllers.kept

    files = opening.Files(window, loader, partial(demo.open_demo, window, loader, flattener))
    Importing(window, loader, before=files.recent_entry)
    project_commands = ProjectCommands(window, controllers.storage, loader, files)
    export.install(window, kept)
    MapExport(window)
    navigation.install(window)
    history.install(window)
    brushes = editing.install(window, controllers.sketch)
    GatherWork(window, controllers.gathers, controllers.sketch, kept, brushes)
    flatten.install(window, flattener)
    horizons = Horizons(window, controllers.editor, controllers.checks, controllers.slider, files)
    ProposedUnconformities(window, controllers.proposals, beside=horizons.dock)
    Exchange(window)
    LargeSurveys(window, controllers.regions, files)
    VolumeCommands(window, controllers.volumes, controllers.slider)
    wells = controllers.wells, controllers.tying, controllers.well_products
    WellCommands(window, *wells, horizons.line.tool, files)
    demo.offer_wells(window, controllers.wells)
    lines = LineCommands(window, controllers.balancer, kept)
    display_panel = display.DisplayPanel(window)
    layers_panel = layers.LayersPanel(window)
    PlacesToCheck(window, controllers.review, behind=layers_panel.dock)
    FaultCommands(window, controllers.faults, controllers.volumes, behind=layers_panel.dock)
    survey_facts.SurveyFacts(window)
    status.StatusBar(window)
    shortcuts.install(window)
    pictures.install(window)
    opening.install_quit(window)

    views = SavedViews(
        window, controllers.slider, controllers.keeper, horizons.line.tool, display_panel
    )
    controllers.storage.add_part("stratal", views.part)
    window.saved_layout.restore(window.docks)
    lines.offer()
    return Application(window, controllers, files, project_commands)

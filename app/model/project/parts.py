"""The parts of a project that the document itself holds."""

from dataclasses import asdict, replace
from typing import NamedTuple

from ....core.faults.weights import Weights
from ....core.flatten.settings import FlattenSettings
from ....core.io.project import guidance
from ....core.io.project.fields import Fields, Tree
from ....core.survey import Geometry, Point
from ....resources.theme import AMPLITUDE_MAPS
from ..document import Document
from ..domain import Flattened
from ..flattening import FLATTEN, Flattener
from ..guidance import guidance_within
from ..history import Part
from ..horizons import MOST_HORIZONS
from ..pictures.display import Display
from ..sections import Plane

_DIRECTIONS = {"inline": Plane.INLINE, "crossline": Plane.CROSSLINE}


class _View(NamedTuple):
    display: Display
    position: Point
    direction: Plane
    flattened: bool
    layers: dict[str, bool]
    horizon_count: int
    ages: tuple[float, ...]
    solved: bool
    live: bool


class OwnParts:
    """Registers `weights`, `faults`, `flatten` and `view`, which are restored in that order."""

    def __init__(self, document: Document, flattener: Flattener) -> None:
        self._document, self._flattener = document, flattener
        document.parts["weights"] = Part(
            lambda: guidance.weights_tree(document.marking.base),
            guidance.read_weights_part,
            self._restore_weights,
        )
        document.parts["faults"] = Part(
            lambda: guidance.faults_tree(document.marking),
            guidance.read_faults_part,
            lambda marking: document.set_marking(replace(marking, base=document.marking.base)),
        )
        document.parts["flatten"] = Part(
            lambda: guidance.flatten_tree(document.settings),
            guidance.read_flatten_part,
            self._restore_settings,
        )
        document.parts["view"] = Part(self._view_tree, _read_view, self._restore_view)

    def _restore_weights(self, weights: Weights | None) -> None:
        self._document.set_marking(replace(self._document.marking, base=weights))

    def _restore_settings(self, settings: FlattenSettings) -> None:
        """The survey may have lost traces since, and the solver refuses guidance off it."""
        document = self._document
        assert document.survey
        document.set_settings(guidance_within(settings, document.survey.entire.volume))

    def _view_tree(self) -> Tree:
        document, horizons = self._document, self._document.horizons
        return {
            "display": asdict(document.display),
            "position": document.position,
            "section": "crossline" if document.direction is Plane.CROSSLINE else "inline",
            "flattened": document.datum is Flattened,
            "layers": dict(document.layers.choices),
            "horizon_count": horizons.count,
            "horizon_ages": horizons.ages or horizons.wanted,
            "solved": document.tracking is not None or document.jobs.is_running(FLATTEN),
            "live": self._flattener.live,
        }

    def _restore_view(self, view: _View) -> None:
        document = self._document
        document.layers.choices.clear()
        document.layers.choices.update(view.layers)
        document.layers.toggled.emit()
        document.change_display(**asdict(view.display))
        document.set_horizon_count(view.horizon_count)
        document.move_to(view.position)
        if document.survey and not document.survey.geometry.is_line:
            document.set_direction(view.direction)
        self._flattener.set_live(view.live)
        if view.solved and not (document.survey and document.survey.browser):
            document.horizons.wanted = view.ages
            if view.flattened:
                document.datum = Flattened  # it shows once there are horizons
                document.position = document.position._replace(z=view.position.z)
            self._flattener.start()


def _read_view(view: Fields, _: Geometry) -> _View:
    display, layers = view.group("display"), view.group("layers")
    colour_map = display.text("colour_map")
    stretched = display.has("exaggeration")
    return _View(
        Display(
            colour_map=colour_map if colour_map in AMPLITUDE_MAPS.values() else Display.colour_map,
            clip=display.number("clip", 0, 100),
            flip_polarity=display.flag("flip_polarity"),
            smooth=display.flag("smooth"),
            exaggeration=display.number("exaggeration", 1e-3, 1e4) if stretched else None,
        ),
        Point(*view.numbers("position", 3)),
        _DIRECTIONS[view.text("section", _DIRECTIONS)],
        view.flag("flattened"),
        {key: layers.flag(key) for key in layers.values},
        view.integer("horizon_count", 1, MOST_HORIZONS),
        view.numbers("horizon_ages"),
        view.flag("solved"),
        view.flag("live"),
    )

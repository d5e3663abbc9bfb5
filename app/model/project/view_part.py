"""How the project file keeps the view's state."""

from dataclasses import asdict
from functools import partial
from typing import NamedTuple

from ....core.io.project.fields import Fields, Tree
from ....core.survey import Geometry, Point
from ....resources.theme import AMPLITUDE_MAPS
from ..datasets import BrowsedDataset
from ..domain import Flattened
from ..flattening import FLATTEN, Flattener
from ..history import Part
from ..horizons import MOST_HORIZONS
from ..model import Model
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


def view_part(model: Model, flattener: Flattener) -> Part[_View]:
    """Restoring it solves again, if the project was saved with horizons."""
    return Part(partial(_tree, model, flattener), _read_view, partial(_restore, model, flattener))


def _tree(model: Model, flattener: Flattener) -> Tree:
    view = model.view
    return {
        "display": asdict(view.display),
        "position": view.position,
        "section": "crossline" if view.direction is Plane.CROSSLINE else "inline",
        "flattened": view.datum is Flattened,
        "layers": dict(view.layers.choices),
        "horizon_count": view.horizons.count,
        "horizon_ages": view.horizons.ages or view.horizons.wanted,
        "solved": model.solutions.tracking is not None or model.jobs.is_running(FLATTEN),
        "live": flattener.live,
    }


def _restore(model: Model, flattener: Flattener, saved: _View) -> None:
    view = model.view
    view.layers.restore(saved.layers)
    view.change_display(**asdict(saved.display))
    view.set_horizon_count(saved.horizon_count)
    view.move_to(saved.position)
    if model.survey and not model.survey.geometry.is_line:
        view.set_direction(saved.direction)
    flattener.set_live(saved.live)
    if saved.solved and not isinstance(model.survey, BrowsedDataset):
        view.expect_horizons(saved.ages, Flattened if saved.flattened else None, saved.position.z)
        flattener.start()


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

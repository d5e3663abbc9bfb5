"""How the user wants gathers corrected, and how a project keeps that."""

from dataclasses import asdict, dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import Any

import numpy as np

from ....core.faults.strokes import Stroke
from ....core.gathers.settings import DEFAULT_SETTINGS, Measure, RmoSettings
from ....core.horizons.horizon import Horizon
from ....core.io.project.fields import Fields, Tree
from ....core.io.project.guidance import read_stroke, stroke_tree
from ....core.survey import Geometry, StratalError
from ..linked_files import find_linked, link_tree

_COUNTS = ("gate", "line_step", "smoothing")
_NUMBERS = ("slowest", "fastest", "max_dip", "max_change", "max_jump", "water_velocity")


class GatherMethod(StrEnum):
    """The two ways to flatten gathers."""

    RMO = "rmo"
    PAINTING = "painting"


@dataclass(frozen=True)
class Recipe:
    """All that a correction depends on.

    `velocity` is the model, as a number or as the file of a cube or a table. `water` is a two-way
    time in ms, or the seabed. `strokes` delete the picks under them or, if they have no strength,
    bring them back; they mark places and not picks, so they outlive another scan.
    """

    method: GatherMethod = GatherMethod.RMO
    velocity: float | Path | None = None
    interval: bool = False
    water: float | Horizon | None = None
    scan: RmoSettings = DEFAULT_SETTINGS
    strokes: tuple[Stroke, ...] = ()

    def scans_as(self, other: "Recipe") -> bool:
        """Whether the two find the same skeleton."""
        return replace(self, strokes=other.strokes) == other

    def gives_same(self, other: "Recipe") -> bool:
        """Painting has no settings."""
        return self == other or self.method == other.method == GatherMethod.PAINTING

    def tree(self, folder: Path) -> Tree:
        """For a project. `folder` holds the gathers."""
        tree: Tree = {
            "method": str(self.method),
            "interval_velocity": self.interval,
            "scan": asdict(self.scan) | {"measure": str(self.scan.measure)},
            "strokes": [stroke_tree(stroke) for stroke in self.strokes],
        }
        if isinstance(self.velocity, Path):
            tree |= link_tree("velocity", self.velocity, folder)
        else:
            tree["velocity"] = self.velocity
        if isinstance(self.water, Horizon):
            tree["seabed"] = {"name": self.water.name, "z": np.asarray(self.water.z, np.float32)}
        else:
            tree["water_time"] = self.water
        return tree


@dataclass(frozen=True)
class SavedRecipe:
    """A recipe as read from a project. `nearby` leads from the gathers to the velocity's file."""

    recipe: Recipe
    nearby: str = ""

    @classmethod
    def read(cls, fields: Fields, geometry: Geometry) -> "SavedRecipe":
        velocity: float | Path | None = _optional(fields, "velocity")
        if fields.has("velocity_path"):
            velocity = Path(fields.text("velocity_path"))
        water: float | Horizon | None = _optional(fields, "water_time")
        if fields.has("seabed"):
            seabed = fields.group("seabed")
            z = seabed.array("z", np.float32, geometry.shape[:2])
            water = Horizon(seabed.text("name"), z, geometry)
        recipe = Recipe(
            GatherMethod(fields.text("method", list(GatherMethod))),
            velocity,
            fields.flag("interval_velocity"),
            water,
            _read_scan(fields),
            tuple(read_stroke(each, geometry) for each in fields.groups("strokes")),
        )
        key = "velocity_relative_path"
        return cls(recipe, fields.text(key) if fields.has(key) else "")

    def sharing_seabed(self, other: "SavedRecipe | None") -> "SavedRecipe":
        """With the other's seabed if that has the same picks, as horizons compare by identity."""
        water, other_water = self.recipe.water, other.recipe.water if other else None
        if not (isinstance(water, Horizon) and isinstance(other_water, Horizon)):
            return self
        is_same = np.array_equal(water.z, other_water.z, equal_nan=True)
        return replace(self, recipe=replace(self.recipe, water=other_water if is_same else water))

    def beside(self, folder: Path) -> Recipe:
        """The recipe, with a velocity file that has moved with the gathers to `folder`."""
        if isinstance(path := self.recipe.velocity, Path):
            return replace(self.recipe, velocity=find_linked(path, self.nearby, folder))
        return self.recipe


def _optional(fields: Fields, key: str) -> float | None:
    return fields.number(key) if fields.has(key) else None


def _read_scan(recipe: Fields) -> RmoSettings:
    scan = recipe.group("scan")
    given: dict[str, Any] = {name: scan.integer(name) for name in _COUNTS}
    given |= {name: scan.number(name) for name in _NUMBERS if scan.has(name)}
    measure = Measure(scan.text("measure", list(Measure)))
    try:
        return RmoSettings(measure=measure, **given)
    except StratalError as error:
        raise recipe.wrong("scan", "a group of valid settings") from error

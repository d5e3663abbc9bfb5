"""Kept horizons in the project file; docs/project-format.md gives the fields."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ....core.horizons.horizon import Horizon
from ....core.horizons.snap import Event
from ....core.io.project.fields import Fields, Tree
from ....core.survey import Geometry, Point
from ..history import Part
from .horizons import Kept, KeptHorizons, Recipe

_EVENTS = {event.name.lower(): event for event in Event}


def kept_part(kept: KeptHorizons) -> Part[tuple[Kept, ...]]:
    """How the project saves and restores them."""
    return Part(lambda: {"kept": [_fields(each) for each in kept.all]}, _read_all, kept.show)


def _fields(kept: Kept) -> Tree:
    fields: Tree = {"key": kept.key, "name": kept.name, "colour": kept.colour, "z": kept.z}
    if kept.file:
        fields["file"] = str(kept.file)
    if recipe := kept.recipe:
        fields["through"] = [float(value) for value in recipe.through]
        fields["snap"] = recipe.snap and recipe.snap.name.lower()
        fields["fault_gaps"] = recipe.fault_gaps
    return fields


def _read_all(fields: Fields, geometry: Geometry) -> tuple[Kept, ...]:
    kept = tuple(_read(each, geometry) for each in fields.groups("kept"))
    if len({each.key for each in kept}) < len(kept):
        raise fields.wrong("kept", "a list of horizons with different keys")
    return kept


def _read(fields: Fields, geometry: Geometry) -> Kept:
    z = fields.array("z", np.float32, geometry.shape[:2])
    if np.isinf(z).any() or np.isnan(z).all():
        raise fields.wrong("z", "a map of finite picks")
    if not re.fullmatch("#[0-9a-fA-F]{6}", colour := fields.text("colour")):
        raise fields.wrong("colour", "like #ffc933")
    if not (key := fields.text("key")):
        raise fields.wrong("key", "a word")
    file = Path(fields.text("file").replace("\0", "")) if fields.has("file") else None
    kept = Kept(Horizon(fields.text("name"), z, geometry), colour, file=file, key=key)
    if not fields.has("through"):
        return kept
    snap = _EVENTS[fields.text("snap", _EVENTS)] if fields.has("snap") else None
    through = Point(*fields.numbers("through", 3))
    return replace(kept, recipe=Recipe(through, snap, fields.flag("fault_gaps")))

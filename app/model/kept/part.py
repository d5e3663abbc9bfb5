"""Kept horizons in the project file; docs/project-format.md gives the fields."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ....core.flatten.sequences.unconformity import Fill
from ....core.horizons.horizon import Horizon
from ....core.horizons.snap import Event
from ....core.io.project.fields import Fields, Tree
from ....core.survey import Geometry, Mask, Point
from ..grid import box_of
from ..history import Part
from ..project.project import Project
from .horizon import Extraction, KeptHorizon

_EVENTS = {event.name.lower(): event for event in Event}
_Edits = dict[str, tuple[Mask, bool]]  # by key: which picks are manual, and whether it steers


def kept_parts(project: Project) -> dict[str, Part[Any]]:
    """How the project saves and restores whole and partial horizons, their edits and roles."""

    def save(*, partial: bool) -> Tree:
        assert project.main
        grid = project.main.geometry
        chosen = (
            each for each in project.horizons.value if (each.z.shape != grid.shape[:2]) == partial
        )
        return {"kept": [_fields(each, grid) for each in chosen]}

    def add(horizons: tuple[KeptHorizon, ...]) -> None:
        keys = {each.key for each in project.horizons.value}
        project.horizons.restore(
            project.horizons.value + tuple(each for each in horizons if each.key not in keys)
        )

    def save_edits() -> Tree:
        edited = [k for k in project.horizons.value if k.steers or k.horizon.manual is not None]
        return {
            "edited": [
                {"key": kept.key, "manual": kept.horizon.manual_picks, "steers": kept.steers}
                for kept in edited
            ]
        }

    def add_edits(edits: _Edits) -> None:
        project.horizons.restore(tuple(_with_edits(edits, k) for k in project.horizons.value))

    def save_unconformities() -> Tree:
        declared = (kept for kept in project.horizons.value if kept.fill_below)
        return {"declared": [{"key": kept.key, "fill": str(kept.fill_below)} for kept in declared]}

    def declare(fills: dict[str, Fill]) -> None:
        horizons = project.horizons
        horizons.restore(tuple(replace(k, fill_below=fills.get(k.key)) for k in horizons.value))

    return {
        "horizons": Part(lambda: save(partial=False), _read_all, add),
        "region_horizons": Part(lambda: save(partial=True), _read_all, add),
        "horizon_edits": Part(save_edits, _read_edits, add_edits),
        "unconformities": Part(save_unconformities, _read_fills, declare),
    }


def _read_fills(fields: Fields, geometry: Geometry) -> dict[str, Fill]:
    return {
        each.text("key"): Fill(each.text("fill", list(Fill))) for each in fields.groups("declared")
    }


def _read_edits(fields: Fields, geometry: Geometry) -> _Edits:
    return {
        each.text("key"): (each.array("manual", np.bool_, (-1, -1)), each.flag("steers"))
        for each in fields.groups("edited")
    }


def _with_edits(edits: _Edits, kept: KeptHorizon) -> KeptHorizon:
    """An earlier release saves this part as it was, also after changing the horizon's grid."""
    if kept.key not in edits:
        return kept
    manual, steers = edits[kept.key]
    horizon = replace(kept.horizon, manual=manual if manual.shape == kept.z.shape else None)
    return replace(kept, horizon=horizon, steers=steers)


def _fields(kept: KeptHorizon, grid: Geometry) -> Tree:
    fields: Tree = {"key": kept.key, "name": kept.name, "colour": kept.colour, "z": kept.z}
    if kept.z.shape != grid.shape[:2]:
        fields["corner"] = [span.start for span in box_of(kept.horizon.geometry, grid)[:2]]
    if kept.file:
        fields["file"] = str(kept.file)
    if extraction := kept.extraction:
        fields["through"] = [float(value) for value in extraction.through]
        fields["snap"] = extraction.snap and extraction.snap.name.lower()
        fields["fault_gaps"] = extraction.fault_gaps
    return fields


def _read_all(fields: Fields, geometry: Geometry) -> tuple[KeptHorizon, ...]:
    kept = tuple(_read(each, geometry) for each in fields.groups("kept"))
    if len({each.key for each in kept}) < len(kept):
        raise fields.wrong("kept", "a list of horizons with different keys")
    return kept


def _patch(fields: Fields, grid: Geometry) -> Geometry:
    corner, shape = fields.numbers("corner", 2), fields.array("z", np.float32, (-1, -1)).shape
    spans = list(zip(corner, shape, grid.shape, strict=False))
    if not all(k.is_integer() and 0 <= k < k + n <= count for k, n, count in spans):
        raise fields.wrong("corner", "a place at which the map fits the survey")
    return grid.part(*(slice(int(k), int(k) + n) for k, n, _ in spans))


def _read(fields: Fields, geometry: Geometry) -> KeptHorizon:
    if fields.has("corner"):
        geometry = _patch(fields, geometry)
    z = fields.array("z", np.float32, geometry.shape[:2])
    if np.isinf(z).any() or np.isnan(z).all():
        raise fields.wrong("z", "a map of finite picks")
    if not re.fullmatch("#[0-9a-fA-F]{6}", colour := fields.text("colour")):
        raise fields.wrong("colour", "like #ffc933")
    if not (key := fields.text("key")):
        raise fields.wrong("key", "a word")
    file = Path(fields.text("file").replace("\0", "")) if fields.has("file") else None
    kept = KeptHorizon(Horizon(fields.text("name"), z, geometry), colour, file=file, key=key)
    if not fields.has("through"):
        return kept
    snap = _EVENTS[fields.text("snap", _EVENTS)] if fields.has("snap") else None
    through = Point(*fields.numbers("through", 3))
    return replace(kept, extraction=Extraction(through, snap, fields.flag("fault_gaps")))

"""The part of a project that says how a large survey was open."""

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ....core.faults.weights import Weights
from ....core.io.project.fields import Fields, Tree
from ....core.io.project.source import SurveySource
from ..large.region import Range, Region
from ..large.surveys import weights_path
from ..survey import Survey

LARGE = "large"


@dataclass(frozen=True)
class LargePart:
    """The region that was in memory, and the places where imported weights may be.

    The checksum is of the traces that are present: only reading all would show which are live.
    """

    region: Region | None = None
    checksum: int | None = None
    weights: tuple[Path, ...] = ()

    @classmethod
    def read(cls, part: Fields, seismic: Path) -> "LargePart":
        region = None
        if part.has("region"):
            region = Region(*(_range(part.group("region"), name) for name in Region._fields))
        names = [key for key in ("weights_relative_path", "weights_path") if part.has(key)]
        places = (seismic.absolute().parent / part.text(key).replace("\0", "") for key in names)
        checksum = part.integer("checksum", 0) if part.has("checksum") else None
        return cls(region, checksum, tuple(Path(os.path.normpath(place)) for place in places))


def large_tree(survey: Survey, weights: Weights | None) -> tuple[SurveySource, Tree]:
    """The project's source and its part `large`, for a browsed survey or a region of one."""
    source = survey.entire.source
    assert source
    assert source.path
    tree: Tree = {"checksum": source.checksum}
    if survey.whole:
        tree["region"] = Region.of(survey.geometry)._asdict()
    if path := weights_path(weights):
        tree["weights_path"] = str(path)
        with suppress(ValueError):  # on another drive
            relative = os.path.relpath(path, source.path.parent)
            tree["weights_relative_path"] = Path(relative).as_posix()
    return replace(source, checksum=None), tree


def _range(region: Fields, name: str) -> Range:
    first, last = region.numbers(name, 2)
    return first, last

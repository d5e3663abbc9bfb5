"""The part of a project that says how a large survey was open."""

from dataclasses import dataclass, replace
from pathlib import Path

from ....core.faults.weights import AnyWeights
from ....core.io.project.fields import Fields, Tree
from ....core.io.project.source import SurveySource
from ..datasets import Dataset, RegionDataset, weights_path
from ..large.region import Range, Region
from ..linked_files import find_linked, link_tree

LARGE = "large"


@dataclass(frozen=True)
class LargePart:
    """The region that was in memory, and the file of the imported weights.

    The checksum is of the traces that are present: only reading all would show which are live.
    """

    region: Region | None = None
    checksum: int | None = None
    weights: Path | None = None

    @classmethod
    def read(cls, part: Fields, seismic: Path) -> "LargePart":
        region = None
        if part.has("region"):
            region = Region(*(_range(part.group("region"), name) for name in Region._fields))
        path, relative = (
            part.text(key).replace("\0", "") if part.has(key) else ""
            for key in ("weights_path", "weights_relative_path")
        )
        weights = find_linked(Path(path), relative, seismic.parent) if path else None
        return cls(region, part.integer("checksum", 0) if part.has("checksum") else None, weights)


def large_tree(survey: Dataset, weights: AnyWeights | None) -> tuple[SurveySource, Tree]:
    """The project's source and its part `large`, for a browsed survey or a region of one."""
    source = survey.whole.source()
    assert source.path
    tree: Tree = {"checksum": source.checksum}
    if isinstance(survey, RegionDataset):
        tree["region"] = Region.of(survey.geometry)._asdict()
    if path := weights_path(weights):
        tree |= link_tree("weights", path, source.path.parent)
    return replace(source, checksum=None), tree


def _range(region: Fields, name: str) -> Range:
    first, last = region.numbers(name, 2)
    return first, last

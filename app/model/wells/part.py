"""Wells in the project file; docs/project-format.md gives the fields."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from ....core.io.project.fields import Fields, Tree
from ....core.io.wells.questions import Enquiry
from ....core.survey import Doubles, Geometry, StratalError
from ....core.wells.logs import Log
from ....core.wells.path import WellPath
from ....core.wells.time_depth import TimeDepth
from ....core.wells.well import TieAdjustment, Top, Well
from ..history import Part
from ..project.project import Project
from .session import Wells
from .well_set import WellSet

_DEEPEST = 1e5  # metres or ms


class _SavedWells(NamedTuple):
    wells: WellSet
    curve: str
    reach: float


def wells_part(project: Project, wells: Wells) -> Part[_SavedWells]:
    """The project holds the wells' data, so it opens whole without their files."""

    def save() -> Tree:
        stored = project.wells.value
        answers = [
            {"question": question, "subject": subject, "value": value}
            for question, given in stored.answers.items()
            for subject, value in given.items()
        ]
        return {
            "wells": list(map(_tree, stored.wells)),
            "answers": answers,
            "seismic_datum": stored.seismic_datum,
            "curve": wells.curve,
            "reach": wells.reach,
        }

    def restore(saved: _SavedWells) -> None:
        project.wells.restore(saved.wells)
        wells.show(saved.curve, saved.reach)

    return Part(save, _read, restore)


def _tree(well: Well) -> Tree:
    path, shots, adjustment = well.path, well.checkshots, well.adjustment
    return {
        "name": well.name,
        "path": _doubles(md=path.md, x=path.x, y=path.y, tvdss=path.tvdss),
        "checkshots": shots and _doubles(tvdss=shots.tvdss, twt=shots.twt),
        "logs": [
            {"name": log.name, "unit": log.unit, **_doubles(md=log.md, values=log.values)}
            for log in well.logs
        ],
        "tops": [top._asdict() for top in well.tops],
        "shift": adjustment.shift,
        "phase": adjustment.phase,
        "stretch": adjustment.stretch,
        "files": [{"path": str(file)} for file in well.files],
    }


def _doubles(**arrays: Doubles) -> Tree:
    """The reader takes no other type, and a well that was made from whole numbers has another."""
    return {key: np.asarray(values, np.float64) for key, values in arrays.items()}


def _read(fields: Fields, _: Geometry) -> _SavedWells:
    wells = tuple(map(_read_well, fields.groups("wells")))
    if len({well.name for well in wells}) < len(wells):
        raise fields.wrong("wells", "a list of wells with different names")
    answers: dict[str, dict[str, str]] = {}
    for each in fields.groups("answers"):
        answers.setdefault(each.text("question"), {})[each.text("subject")] = each.text("value")
    try:
        Enquiry(answers)
    except StratalError:
        raise fields.wrong("answers", "a list of answers that can be given") from None
    stored = WellSet(wells, answers, fields.number("seismic_datum", -_DEEPEST, _DEEPEST))
    return _SavedWells(stored, fields.text("curve"), fields.number("reach", 0))


def _read_well(fields: Fields) -> Well:
    path = fields.group("path")
    md = _rising(path, "md", 1)
    x, y, tvdss = (path.array(key, np.float64, md.shape) for key in ("x", "y", "tvdss"))
    checkshots = None
    if fields.has("checkshots"):
        shots = fields.group("checkshots")
        checkshots = TimeDepth(_rising(shots, "tvdss", 2), _rising(shots, "twt", 2))
        shots.array("twt", np.float64, checkshots.tvdss.shape)
    stretch = tuple((t, u) for t, u in fields.rows("stretch", 2))
    if any((np.diff([t + share * u for t, u in stretch]) <= 0).any() for share in (0, 1)):
        raise fields.wrong("stretch", "a list of rising times")
    return Well(
        fields.text("name"),
        WellPath(md, x, y, tvdss),
        checkshots,
        tuple(map(_read_log, fields.groups("logs"))),
        tuple(map(_read_top, fields.groups("tops"))),
        TieAdjustment(fields.number("shift", -_DEEPEST, _DEEPEST), fields.number("phase"), stretch),
        tuple(Path(each.text("path").replace("\0", "")) for each in fields.groups("files")),
    )


def _read_log(fields: Fields) -> Log:
    md = _rising(fields, "md", 2)
    return Log(
        fields.text("name"), fields.text("unit"), md, fields.array("values", np.float64, md.shape)
    )


def _read_top(fields: Fields) -> Top:
    md, twt = (
        fields.number("md", -_DEEPEST, _DEEPEST),
        fields.number("twt") if fields.has("twt") else None,
    )
    return Top(fields.text("name"), md, fields.flag("is_present"), twt)


def _rising(fields: Fields, key: str, fewest: int) -> Doubles:
    values = fields.array(key, np.float64, (-1,))
    if values.size < fewest or not (
        (np.diff(values) > 0).all() and (np.abs(values) < _DEEPEST).all()
    ):
        raise fields.wrong(key, "an array of rising depths or times")
    return values

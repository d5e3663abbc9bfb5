"""The flags that say how to read wells and put them on a survey, for the commands that do."""

import functools
import inspect
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .console import say

if TYPE_CHECKING:
    from ...core.io.wells.questions import Answers
    from ...core.io.wells.read import ImportedWells
    from ...core.runs.well_inputs import WellRun
    from ...core.survey import Progress

# Each is a question of core/io/wells/questions.py: (placeholder, help).
_ANSWERS = {
    "depth-unit": (
        "[NAME=]UNIT",
        "m or ft. NAME is a file or well; without it, wherever unstated.",
    ),
    "depth-kind": ("[NAME=]KIND", "What a column called depth holds: md, tvd or tvdss."),
    "time-unit": ("[NAME=]UNIT", "ms or s."),
    "time-kind": ("[NAME=]KIND", "one-way or two-way."),
    "sonic-unit": ("[NAME=]UNIT", "us/ft or us/m."),
    "density-unit": ("[NAME=]UNIT", "g/cm3 or kg/m3."),
    "datum": ("[WELL=]METRES", "The height above sea level of zero measured depth."),
    "location": ("[WELL=]X,Y", "The wellhead, in the survey's map unit."),
    "columns": ("FILE=ORDER", "A table's columns, like md,inc,azi or well,top,-,md."),
    "well": ("FILE=WELL", "The well that a file belongs to."),
}

Rgt = Annotated[
    Path | None,
    typer.Option(metavar="RGT.sgy", help="From 'stratal flatten'; otherwise it is computed."),
]
TieTops = Annotated[
    bool, typer.Option("--tie-tops", help="Make the horizons pass through the tops.")
]
NoTie = Annotated[
    bool, typer.Option("--no-tie", help="Use the checkshots' times, even where a tie is good.")
]
MaxDistance = Annotated[
    float, typer.Option(metavar="METRES", min=0, help="How far from a 2-D line a well may be.")
]
SeismicDatum = Annotated[
    float,
    typer.Option(
        metavar="METRES", min=-9000, max=9000, help="The height of time zero above sea level."
    ),
]


def with_well_options(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's `answers: Answers` parameter with the flags."""
    names = {question: question.replace("-", "_") for question in _ANSWERS}

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        given = {question: arguments.pop(name) or () for question, name in names.items()}
        answers = {question: dict(map(_answer, texts)) for question, texts in given.items()}
        command(**arguments, answers=answers)

    declared = inspect.signature(command).parameters
    parameters = [declared[name] for name in declared if name != "answers"]
    for question, (placeholder, text) in _ANSWERS.items():
        option = typer.Option(
            f"--{question}", metavar=placeholder, help=text, rich_help_panel="Reading the wells"
        )
        annotation = Annotated[list[str] | None, option]
        kind = inspect.Parameter.KEYWORD_ONLY
        parameters.append(
            inspect.Parameter(names[question], kind, default=None, annotation=annotation)
        )
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def import_wells(
    paths: Sequence[Path], answers: "Answers", run: "WellRun", datum: float, progress: "Progress"
) -> "ImportedWells":
    """Read the wells, and say what was inferred. The seismic may lie in their folder."""
    from ...core.io.wells.questions import summarised
    from ...core.io.wells.read import read_wells

    xy_unit, seismic = run.file.geometry.xy_unit, run.file.path.name
    imported = read_wells(
        *paths, answers=answers, xy_unit=xy_unit, seismic_datum=datum, progress=progress
    )
    for sentence in summarised(imported.inferences):
        say(sentence)
    run.note(*(each for each in imported.warnings if f": {seismic} is not" not in each))
    return imported


def _answer(text: str) -> tuple[str, str]:
    name, _, value = text.rpartition("=")
    return name.strip(), value.strip()

"""`stratal horizon`: one horizon from an RGT volume."""

import math
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...core.io.horizons import HorizonFormat
from ...core.survey import Geometry, Point, StratalError
from .console import progress_bar, say, warn
from .import_options import with_import_options

if TYPE_CHECKING:
    from ...core.io.import_settings import ImportSettings


@with_import_options
def horizon(
    file: Annotated[
        Path, typer.Argument(metavar="RGT.sgy", help="As written by 'stratal flatten'.")
    ],
    through: Annotated[
        str, typer.Option(metavar="IL,XL,Z", help="A point on the horizon; Z is in ms or m.")
    ],
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="FILE", help="The file to write.")
    ],
    format: Annotated[
        HorizonFormat | None,
        typer.Option(case_sensitive=False, help="CSV, unless FILE ends in another format's name."),
    ] = None,
    *,
    import_settings: "ImportSettings",
) -> None:
    """Export the horizon that passes through a point."""
    import numpy as np

    from ...core.horizons.from_rgt import horizon_from_rgt
    from ...core.io.horizons import write_horizon
    from ...core.io.outputs import prepare_outputs
    from ...core.io.survey_file import open_survey

    with progress_bar() as progress:
        survey = open_survey(file, import_settings, progress=progress.part(0, 0.2))
        point = _point(through, survey.geometry)
        rgt = survey.read(progress=progress.part(0.2, 1))
    for sentence in survey.warnings:
        warn(sentence)
    surface = horizon_from_rgt(rgt, point, name=output.stem)
    chosen = format or HorizonFormat.for_path(output)
    prepare_outputs([output], inputs=[file])
    write_horizon(output, surface, format=chosen)
    say(f"Wrote {output} as {chosen.label}, from {np.isfinite(surface.z).sum():,} traces.")


def _point(text: str, geometry: Geometry) -> Point:
    """`IL,XL,Z`, or on a 2-D line just the trace's number and Z."""
    with suppress(ValueError, TypeError):
        numbers = [float(part) for part in text.split(",")]
        inline = [geometry.inlines.first] if geometry.is_line and len(numbers) == 2 else []
        if math.isfinite(sum(numbers)):
            return Point(*inline, *numbers)
    raise StratalError(f"--through is {text!r}; give inline, crossline and Z, like 420,815,1200.")

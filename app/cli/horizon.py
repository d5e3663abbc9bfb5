"""`stratal horizon`: one horizon from an RGT volume."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...core.io.formats import has_seismic_name
from ...core.io.horizons import HorizonFormat
from ...core.survey import Point, StratalError
from .console import progress_bar, show, warn
from .import_options import with_import_options
from .places import parse_place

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

    from ...core.disk.outputs import check_outputs, output_folder
    from ...core.horizons.rgt_volume import horizon_from_rgt
    from ...core.io.horizons import write_horizon
    from ...core.io.lazy_survey import lazy_volume
    from ...core.io.opening import open_survey

    check_outputs(output.parent, [output.name], [file])
    if has_seismic_name(output):  # a slip of the hand must not cost a survey
        raise StratalError(f"{output} is named like a seismic file; give the horizon another name.")
    with progress_bar() as progress:
        survey = open_survey(file, import_settings, progress=progress.part(0, 0.2))
        point = Point(*parse_place("--through", through, survey.geometry, with_z=True))
        rgt, reading = lazy_volume(survey), progress.part(0.2, 1)
        try:
            surface = horizon_from_rgt(
                rgt, point, name=output.stem, blocks=survey.blocks(), progress=reading
            )
        finally:  # they may explain a failure
            for sentence in survey.warnings:
                warn(sentence)
    chosen = format or HorizonFormat.for_path(output)
    with output_folder(output.parent):
        write_horizon(output, surface, format=chosen)
    show(f"Wrote {output} as {chosen.label}, from {np.isfinite(surface.z).sum():,} traces.")

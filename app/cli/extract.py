"""`stratal extract`: other volumes, flattened or read along a survey's horizons."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...core.survey import AnyVolume, Progress, StratalError
from .console import progress_bar, show, warn
from .import_options import with_import_options

if TYPE_CHECKING:
    from ...core.horizons.horizon import Horizon
    from ...core.io.import_settings import ImportSettings


@with_import_options
def extract(
    rgt_file: Annotated[
        Path, typer.Argument(metavar="RGT.sgy", help="As written by 'stratal flatten'.")
    ],
    volumes: Annotated[
        list[Path], typer.Argument(metavar="VOLUME...", help="Any volumes on the same ground.")
    ],
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="DIR", help="The folder for the results.")
    ],
    *,
    horizon: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Extract on the horizons of a file. Repeat it for more."),
    ] = None,
    slices: Annotated[
        list[float] | None,
        typer.Option("--slice", metavar="RGT", help="Extract a stratal slice. Repeat it for more."),
    ] = None,
    window: Annotated[
        float, typer.Option(metavar="Z", min=0, help="Give the RMS in a window this long.")
    ] = 0.0,
    flat: Annotated[
        bool, typer.Option("--flat", help="Flatten the volumes as well as extracting them.")
    ] = False,
    import_settings: "ImportSettings",
) -> None:
    """Flatten other volumes with a survey's RGT, or read them on horizons.

    Writes NAME_flat.sgy for each volume or, given --horizon or --slice, NAME_on_HORIZON.csv. The
    flags that say how to read a file are for the volumes.
    """
    from ...core.horizons.rgt_volume import flattened_by, require_rgt
    from ...core.io.horizons import safe_file_name
    from ...core.io.import_settings import ImportSettings
    from ...core.io.lazy_survey import lazy_volume
    from ...core.io.opening import open_survey
    from ...core.io.volumes import open_volume
    from ...core.runs.extract import write_extractions

    crop = {name: getattr(import_settings, name) for name in ("inlines", "crosslines", "z")}
    names: list[str] = []
    written: list[str] = []
    with progress_bar() as progress:
        survey = open_survey(rgt_file, ImportSettings(**crop), progress=progress.part(0, 0.05))
        require_rgt(rgt := lazy_volume(survey))
        surfaces = _surfaces(rgt, horizon or [], slices or [], progress.part(0.05, 0.1, "Slicing"))
        for n, path in enumerate(volumes):
            part = progress.part(0.1, 1).part(n / len(volumes), (n + 1) / len(volumes))
            try:
                volume, warnings = open_volume(
                    path, rgt.geometry, import_settings, part.part(0, 0.1)
                )
            except StratalError as error:
                if not (written or volumes[n + 1 :]):
                    raise
                warn(f"{path.name} is left out. {error}")
                continue
            for sentence in warnings:
                warn(sentence)
            names.append(safe_file_name(path.stem, taken=names))
            written += write_extractions(
                output,
                names[-1],
                volume,
                surfaces,
                window=window,
                flatten=partial(flattened_by, rgt) if flat or not surfaces else None,
                like=survey,
                inputs=[rgt_file, *volumes, *(horizon or [])],
                progress=part.part(0.1, 1),
            )
    show(f"Wrote {', '.join(written)} in {output}.")


def _surfaces(
    rgt: AnyVolume, files: list[Path], ages: list[float], progress: Progress
) -> list["Horizon"]:
    import numpy as np

    from ...core.horizons.rgt_volume import stratal_slices
    from ...core.io.horizons.read import read_horizons

    surfaces: list[Horizon] = []
    for path in files:
        imported = read_horizons(path, rgt.geometry)
        surfaces += imported.horizons
        for sentence in imported.notes:
            warn(sentence)
    for surface in stratal_slices(rgt, ages, progress):
        if np.isnan(surface.z).all():
            raise StratalError(f"No trace has the {surface.name}; give one near {rgt.geometry.z}.")
        surfaces.append(surface)
    return surfaces

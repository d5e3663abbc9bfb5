"""`stratal map`: a horizon's structure map, to hand over."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...core.survey import Geometry, StratalError
from .console import progress_bar, show, warn
from .import_options import with_import_options

if TYPE_CHECKING:
    from ...core.horizons.horizon import Horizon
    from ...core.io.import_settings import ImportSettings


@with_import_options
def structure_map(
    seismic: Annotated[
        Path, typer.Argument(metavar="SEISMIC", help="The survey, for its grid and coordinates.")
    ],
    horizon: Annotated[Path, typer.Argument(metavar="HORIZON", help="A file of one horizon.")],
    outputs: Annotated[
        list[Path],
        typer.Option("-o", "--output", metavar="FILE", help=".pdf, .png, .tif or .shp. Repeat it."),
    ],
    *,
    faults: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Fault sticks, to cut the horizon with.")
    ] = None,
    crs: Annotated[
        str, typer.Option(metavar="EPSG|WKT", help="The survey's coordinate system, to record.")
    ] = "",
    scale: Annotated[
        float | None, typer.Option(metavar="N", min=1, help="Draw at 1:N, and not to fit A4.")
    ] = None,
    interval: Annotated[
        float | None, typer.Option(metavar="Z", min=1e-3, help="Between contours, in ms or m.")
    ] = None,
    title: Annotated[
        str, typer.Option(metavar="TEXT", help="In place of the horizon's name.")
    ] = "",
    import_settings: "ImportSettings",
) -> None:
    """Export a horizon's structure map: to scale, north up, with contours and fault polygons.

    NAME.shp gives NAME_contours.shp and NAME_faults.shp.
    """
    from ...core.disk.outputs import check_outputs
    from ...core.framework.cutoffs import cut_at_faults
    from ...core.io.guidance.sticks import read_faults
    from ...core.io.maps.projection import read_projection
    from ...core.io.opening import open_survey
    from ...core.pictures.structure import structure_sheet
    from ...core.runs.map_export import export_map, map_files, require_map_grid

    inputs = [seismic, horizon, *([faults] if faults else [])]
    for output in outputs:
        check_outputs(output.parent, [file.name for file in map_files(output)], inputs)
    with progress_bar() as progress:
        survey = open_survey(seismic, import_settings, progress=progress)
    require_map_grid(geometry := survey.geometry)
    read_projection(crs, geometry)
    surface = _only_horizon(horizon, geometry)
    if faults and faults.is_file() and not faults.stat().st_size:  # from a run that found none
        warn(f"{faults.name} is empty, so the map has no faults.")
        faults = None
    sticks, notes = read_faults(faults, geometry) if faults else ((), ())
    for sentence in (*survey.warnings, *notes):
        warn(sentence)
    title = title or f"Structure of {surface.name}"
    sheet = structure_sheet(cut_at_faults(surface, sticks), sticks, title, interval or 0.0)
    for output in outputs:
        written = export_map(output, sheet, coordinate_system=crs, scale=scale, inputs=inputs)
        show(f"Wrote {' and '.join(map(str, written))}.")
    if not crs.strip():
        warn("The files name no coordinate system; state it with --crs.")


def _only_horizon(path: Path, geometry: Geometry) -> "Horizon":
    from ...core.io.horizons.read import read_horizons

    imported = read_horizons(path, geometry)
    for sentence in imported.notes:
        warn(sentence)
    if len(imported.horizons) > 1:
        raise StratalError(
            f"{path.name} holds {len(imported.horizons)} horizons; give a file of one, or export "
            f"their maps from the window."
        )
    return imported.horizons[0]

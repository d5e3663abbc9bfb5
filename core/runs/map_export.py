"""From a map to its files, whatever their format."""

from collections.abc import Iterable
from pathlib import Path

from ..disk.atomic import atomic_path
from ..disk.outputs import check_outputs, output_folder
from ..framework.map_sheet import MapSheet
from ..io.maps.geotiff import write_geotiff
from ..io.maps.projection import Projection, ground_units, read_projection
from ..io.maps.shapefiles import shapefile_names, write_shapefiles
from ..survey import Geometry, StratalError

SUFFIXES = ".pdf", ".png", ".tif", ".tiff", ".shp"
_DPI = 200
_MOST_PIXELS = 7000  # along a PNG's longer side


def map_files(path: Path) -> list[Path]:
    """Those that an export to `path` may write or replace."""
    if path.suffix.lower() not in SUFFIXES:
        raise StratalError(
            f"Cannot tell the format of {path.name}; end it in .pdf, .png, .tif or .shp."
        )
    is_shapes = path.suffix.lower() == ".shp"
    return [path.with_name(name) for name in shapefile_names(path)] if is_shapes else [path]


def require_map_grid(geometry: Geometry) -> None:
    """Refuse a survey that cannot be put on a map."""
    if geometry.is_line:
        raise StratalError("A 2-D line has no map of its horizons; export the horizon instead.")
    if geometry.transform is None:
        raise StratalError(
            "The survey has no map coordinates; open it again, and say which bytes hold them."
        )


def export_map(
    path: Path,
    sheet: MapSheet,
    *,
    coordinate_system: str = "",
    scale: float | None = None,
    inputs: Iterable[Path] = (),
) -> list[Path]:
    """Write a map in the format that `path` ends in, and give the files to open.

    coordinate_system: an EPSG code or WKT. With none, the files say nothing of the projection.
    scale: the N of 1:N for a PDF or PNG. With none, the map fills a sheet of A4.
    inputs: files that must not be replaced.
    """
    require_map_grid(sheet.geometry)
    check_outputs(path.parent, [file.name for file in map_files(path)], inputs)
    projection = read_projection(coordinate_system, sheet.geometry)
    with output_folder(path.parent):
        match path.suffix.lower():
            case ".shp":
                return write_shapefiles(path, sheet, projection)
            case ".tif" | ".tiff":
                write_geotiff(path, sheet, projection)
            case _:
                _write_page(path, sheet, projection, scale)
    return [path]


def _write_page(
    path: Path, sheet: MapSheet, projection: Projection | None, scale: float | None
) -> None:
    from ..pictures.map_page import map_figure, plan_page

    page = plan_page(sheet, ground_units(sheet.geometry, projection), scale)
    system = projection.name if projection else ""
    if projection and projection.epsg:
        system += f" (EPSG:{projection.epsg})"
    figure = map_figure(sheet, page, system)
    dpi = min(_DPI, int(_MOST_PIXELS / max(figure.get_size_inches())))
    with atomic_path(path) as partial:
        figure.savefig(partial, format=path.suffix[1:].lower(), dpi=dpi)

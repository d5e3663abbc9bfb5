"""The tables of wells that are written as CSV: tops, misfits and depth residuals."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..disk.atomic import atomic_path
from ..io.horizons.names import spreadsheet_cell
from ..wells.depth import DepthResidual
from ..wells.tops import TopMisfit, checkshot_times
from ..wells.well import Well


def write_tops(path: Path, wells: Iterable[Well]) -> None:
    """Every top, in metres and in two-way ms by the checkshots. What is not known is blank."""
    rows = []
    for well in wells:
        for top, twt in zip(well.tops, checkshot_times(well).tolist(), strict=True):
            x, y, tvdss = map(float, well.path.at(top.md))
            rows.append((well.name, top.name, x, y, top.md, tvdss, twt))
    _write(path, "well,horizon,x,y,md,tvdss,twt", rows)


def write_misfits(path: Path, misfits: Iterable[TopMisfit]) -> None:
    """In the survey's vertical unit; a misfit is positive where the horizon is below the top."""
    rows = [
        (each.horizon, each.top.well, each.top.name, each.top.point.z, each.z, each.misfit)
        for each in misfits
    ]
    _write(path, "horizon,well,top,top_z,horizon_z,misfit", rows)


def write_residuals(path: Path, residuals: Iterable[DepthResidual]) -> None:
    """The fields of `DepthResidual`."""
    _write(path, ",".join(DepthResidual._fields), residuals)


def _write(path: Path, header: str, rows: Iterable[Sequence[str | float]]) -> None:
    lines = [header, *(",".join(map(_cell, row)) for row in rows), ""]
    with atomic_path(path) as partial:
        partial.write_text("\n".join(lines), "utf-8")


def _cell(value: str | float) -> str:
    if isinstance(value, str):
        return spreadsheet_cell(value)
    return f"{value:z.2f}" if math.isfinite(value) else ""

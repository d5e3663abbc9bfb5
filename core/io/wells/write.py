"""Writing a well as the files that `read_wells` reads."""

from pathlib import Path

import numpy as np

from ...disk.atomic import atomic_path
from ...survey import Doubles
from ...wells.well import Well
from ..horizons.names import safe_file_name, spreadsheet_cell

_LOG_STEP = 0.25  # metres


def write_well(folder: Path, well: Well) -> None:
    """Its logs as LAS, and its path, checkshots and tops as CSV, in metres and two-way ms."""
    stem, path, name = safe_file_name(well.name), well.path, spreadsheet_cell(well.name)

    def rows(*columns: Doubles) -> list[str]:
        return [",".join(f"{value:.2f}" for value in row) for row in zip(*columns, strict=True)]

    tables = {
        "path": ("md (m),x,y,tvdss (m)", rows(path.md, path.x, path.y, path.tvdss)),
        "tops": ("top,md (m)", [f"{spreadsheet_cell(top.name)},{top.md:.2f}" for top in well.tops]),
    }
    if shots := well.checkshots:
        tables["checkshots"] = "tvdss (m),twt (ms)", rows(shots.tvdss, shots.twt)
    for kind, (header, lines) in tables.items():
        with atomic_path(folder / f"{stem}_{kind}.csv") as partial:
            text = "".join([f"well,{header}\n", *(f"{name},{line}\n" for line in lines)])
            partial.write_text(text, "utf-8")
    if well.logs:
        _write_las(folder / f"{stem}.las", well)


def _write_las(path: Path, well: Well) -> None:
    import lasio  # slow to import

    top, base = min(log.md[0] for log in well.logs), max(log.md[-1] for log in well.logs)
    md, las = np.arange(np.ceil(top), base, _LOG_STEP), lasio.LASFile()
    las.well.WELL.value = well.name
    las.append_curve("DEPT", md, "m")
    for log in well.logs:
        las.append_curve(log.name, np.interp(md, log.md, log.values, np.nan, np.nan), log.unit)
    with atomic_path(path) as partial, partial.open("w", encoding="utf-8") as file:
        las.write(file, version=2.0, fmt="%.4f")

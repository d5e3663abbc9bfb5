"""Writing a horizon in any of the formats."""

from pathlib import Path

from ...disk.atomic import atomic_path
from ...horizons.horizon import Horizon
from ...survey import StratalError
from .by_line import BY_LINE
from .formats import HorizonFormat
from .iesx import iesx_bytes
from .irap import irap_binary_bytes, irap_bytes
from .points import charisma_bytes, csv_bytes, opendtect_bytes
from .zmap import zmap_bytes

_WRITERS = {
    HorizonFormat.CSV: csv_bytes,
    HorizonFormat.CHARISMA: charisma_bytes,
    HorizonFormat.OPENDTECT: opendtect_bytes,
    HorizonFormat.IESX: iesx_bytes,
    HorizonFormat.ZMAP: zmap_bytes,
    HorizonFormat.IRAP: irap_bytes,
    HorizonFormat.IRAP_BINARY: irap_binary_bytes,
}


def write_horizon(path: str | Path, horizon: Horizon, *, format: str = "csv") -> None:
    """Write a horizon in the survey's vertical unit, positive down.

    path: the file to write. It appears whole or not at all.
    horizon: the picks. Traces that have none are left out, or are undefined nodes of a grid.
    format: "csv", "charisma", "opendtect", "iesx", "zmap", "irap" or "irap-binary". The last three
        are grids, which need map coordinates, and a 3-D survey or a grid of lines.
    """
    if format not in _WRITERS:
        raise StratalError(f"There is no format {format!r}; choose from {', '.join(_WRITERS)}.")
    chosen = HorizonFormat(format)
    writer = _WRITERS[chosen]
    if horizon.geometry.spans and chosen.is_grid:
        from ...lines.gridding import gridded  # scipy is slow to import

        horizon = gridded(horizon)
    elif horizon.geometry.spans:
        writer = BY_LINE.get(chosen, writer)
    with atomic_path(Path(path)) as partial, partial.open("wb") as file:
        file.writelines(writer(horizon))

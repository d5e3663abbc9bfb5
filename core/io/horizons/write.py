"""Writing a horizon in any of the formats."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...horizons.horizon import Horizon
from ..atomic import atomic_path
from ..text.rows import Field, format_rows
from .formats import HorizonFormat


def write_horizon(path: str | Path, horizon: Horizon, *, format: str = HorizonFormat.CSV) -> None:
    """Write a horizon in the survey's vertical unit, positive down."""
    writer = {HorizonFormat.CSV: _csv}[HorizonFormat(format)]
    with atomic_path(Path(path)) as partial, partial.open("wb") as file:
        file.writelines(writer(horizon))


def _csv(horizon: Horizon) -> Iterator[bytes]:
    geometry = horizon.geometry
    i, k = np.nonzero(np.isfinite(horizon.z))
    inline, crossline = geometry.inlines.value(i), geometry.crosslines.value(k)
    x, y = geometry.to_map(inline, crossline)
    yield b"inline,crossline,x,y,z\n"
    yield from format_rows(
        Field(inline), ",", Field(crossline), ",", Field(x, 2), ",", Field(y, 2), ",",
        Field(horizon.z[i, k], 3), "\n",
    )  # fmt: skip

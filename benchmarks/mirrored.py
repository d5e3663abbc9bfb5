"""F3 mirrored to several times its size: `python benchmarks/mirrored.py OUT.sgy`."""

import sys
from pathlib import Path

import numpy as np

from stratal.core import Axis, Geometry, MapTransform
from stratal.core.io.segy.write import segy_writer

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.cases import f3

TENFOLD = 5, 2


def write_mirrored(path: Path, copies: tuple[int, int] = TENFOLD) -> None:
    """So many copies along the inline and the crossline axis. F3 keeps its own line numbers."""
    cube = f3.amplitude()
    rows, columns = (
        np.pad(np.arange(count), (0, count * (times - 1)), "symmetric")
        for count, times in zip(cube.shape, copies, strict=False)
    )
    geometry = Geometry(
        Axis(f3.FIRST[0], 1, rows.size),
        Axis(f3.FIRST[1], 1, columns.size),
        Axis(0, 4, cube.shape[2], "ms"),
        MapTransform((600_000, 6_000_000), (0, 25), (25, 0)),
    )
    with segy_writer(path, geometry) as writer:
        for i, row in enumerate(rows):
            writer.write(cube[row, columns], i, np.arange(columns.size))


if __name__ == "__main__":
    write_mirrored(Path(sys.argv[1]))

"""The folder that receives a run's results, and may hold an earlier run's and a user's files."""

import json
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from ..disk.outputs import check_outputs, folder_bytes
from ..disk.staging import STAGING, staged_files
from ..survey import Geometry, StratalError

REPORT, REVIEW, STICKS = "report.json", "review.csv", "faults/sticks.txt"
DEFAULT_HORIZONS = 10
MAX_HORIZONS = 999

RMO_FILES = ("gathers.sgy", "stack.sgy", "velocity.sgy", "skeleton.sgy", "qc.png")
FLATTENED_FILES = ("gathers.sgy", "shifts.sgy", "stack.sgy", "qc.png")

_VOLUMES = ("rgt.sgy", "flat.sgy", "confidence.sgy")
_HORIZON = re.compile(r"horizons/horizon_\d{2,3}\.csv|unconformities/proposed_\d\.csv")


def horizon_files(count: int) -> list[str]:
    """The horizons' paths in the folder, from the top down, which is also how they sort."""
    if not 0 <= count <= MAX_HORIZONS:
        raise StratalError(f"Cannot write {count} horizons; ask for 0 to {MAX_HORIZONS}.")
    digits = max(2, len(str(count)))
    return [f"horizons/horizon_{n:0{digits}}.csv" for n in range(1, count + 1)]


def proposal_file(rank: int) -> str:
    """The path in the folder of a proposed unconformity, counted from 1."""
    return f"unconformities/proposed_{rank}.csv"


def check_folder(
    folder: Path, horizons: int, *, inputs: Iterable[Path] = (), survey: Geometry | None = None
) -> None:
    """Refuse now what would otherwise fail after the long work. Nothing is changed."""
    names = [
        *_VOLUMES,
        "overview.png",
        REVIEW,
        STICKS,
        REPORT,
        *horizon_files(horizons),
        *_earlier_horizons(folder),
    ]
    check_outputs(folder, names, inputs, results_bytes(folder, horizons, survey) if survey else 0)


def results_bytes(folder: Path, horizons: int, survey: Geometry) -> int:
    """The room that the results need, beyond what an interrupted run has taken."""
    ni, nx, nz = survey.shape
    needed = ni * nx * (len(_VOLUMES) * (240 + 4 * nz) + 45 * horizons)
    return max(needed - folder_bytes(folder / STAGING), 0)


@contextmanager
def staged(folder: Path, *, resumable: bool = False) -> Iterator[Path]:
    """A hidden folder to fill. Its files replace the earlier run's if the block ends well.

    It starts empty, except that a `resumable` run finds, and after an error leaves, whole volumes.
    """
    stale, kept = partial(_earlier_horizons, folder), _VOLUMES if resumable else ()
    with staged_files(folder, last=REPORT, stale=stale, kept=kept) as stage:
        (stage / "horizons").mkdir()
        yield stage


def _earlier_horizons(folder: Path) -> list[str]:
    """Those that an earlier run wrote: as its report lists, or else by name."""
    try:
        names = [str(name) for name in json.loads((folder / REPORT).read_bytes())["files"]]
    except (OSError, ValueError, KeyError, TypeError):
        found = folder.glob("horizons/*") if os.access(folder / "rgt.sgy", os.F_OK) else ()
        names = [file.relative_to(folder).as_posix() for file in found]
    return list(filter(_HORIZON.fullmatch, names))

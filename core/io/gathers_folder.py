"""The files that the gather commands write, and the checks that precede the long work."""

import os
import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..survey import StratalError

RMO_FILES = ("gathers.sgy", "stack.sgy", "velocity.sgy", "skeleton.sgy", "qc.png")
FLATTENED_FILES = ("gathers.sgy", "shifts.sgy", "stack.sgy", "qc.png")


def check_outputs(
    folder: Path, names: Sequence[str], inputs: Iterable[Path], needed_bytes: int = 0
) -> None:
    """Refuse a folder that cannot take the files, or in which one would replace an input."""
    existing = next(place for place in (folder, *folder.parents) if os.path.lexists(place))
    if not (existing.is_dir() and os.access(existing, os.W_OK)):
        raise StratalError(f"{existing} is not a folder that can be written; choose another.")
    sources = list(filter(os.path.exists, inputs))
    for output in filter(Path.exists, (folder / name for name in names)):
        if output.is_dir() or any(map(output.samefile, sources)):
            what = "folder" if output.is_dir() else "input"
            raise StratalError(
                f"The results would replace the {what} {output}; choose another folder for them."
            )
    if 0 < (free := shutil.disk_usage(existing).free) < needed_bytes:
        raise StratalError(
            f"The results need {needed_bytes / 1e6:,.0f} MB, more than the {free / 1e6:,.0f} MB "
            f"that are free in {existing}; make room or choose another place."
        )

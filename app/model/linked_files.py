"""Files that a project refers to besides the survey, and that may move with it."""

import os
from contextlib import suppress
from pathlib import Path

from ...core.io.project.fields import Tree


def link_tree(name: str, path: Path, folder: Path) -> Tree:
    """Where a file is: `NAME_path`, and `NAME_relative_path` from the survey's folder."""
    tree: Tree = {f"{name}_path": str(path.absolute())}
    with suppress(ValueError):  # on another drive
        tree[f"{name}_relative_path"] = Path(os.path.relpath(path, folder)).as_posix()
    return tree


def find_linked(path: Path, relative: str, folder: Path) -> Path:
    """The file or store that lies so from the survey's folder, or else `path`."""
    moved = Path(os.path.normpath(folder.absolute() / relative))
    return moved if relative and os.path.exists(moved) else path  # noqa: PTH110 (it never raises)

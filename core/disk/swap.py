"""Exchanging one set of files for another, by steps that can all be rolled back.

The old files are moved aside, the names of the new ones are recorded, and the new ones are moved
in. Renaming the folder of old files commits the swap; until then `roll_back` undoes it, even in a
later process.
"""

import errno
import json
import os
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ..survey import StratalError
from .atomic import atomic_path, cause_and_remedy, flush_folder

_INCOMING = ".incoming.json"


def swap_files(stage: Path, folder: Path, aside: Path, *, last: str, stale: Iterable[str]) -> None:
    """Move the files of `stage` into `folder`, in place of their namesakes and of `stale` files.

    The file `last` leaves first and arrives last. `aside` is a folder that does not exist yet, on
    the disk of `folder`. After an error, `folder` is as it was.
    """
    names = sorted(_files_in(stage), key=lambda name: name == last)
    leaving = list(dict.fromkeys((last, *stale, *names)))
    discarded = aside.with_name(f"{aside.name}-discarded")
    shutil.rmtree(discarded, ignore_errors=True)
    try:
        aside.mkdir()
        for name in leaving:
            with _replacing(folder / name):
                _set_aside(folder / name, aside / name)
        _flush_folders(leaving, folder, aside)
        with atomic_path(aside / _INCOMING) as partial:
            partial.write_text(json.dumps(names), "utf-8")
        for name in names:
            with _replacing(folder / name):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.move(stage / name, folder / name)  # a subfolder may be on another disk
        _flush_folders(names, folder)
        aside.rename(discarded)
    except BaseException:
        roll_back(stage, folder, aside, last=last)
        raise
    flush_folder(aside.parent)
    shutil.rmtree(discarded, ignore_errors=True)


def roll_back(stage: Path, folder: Path, aside: Path, *, last: str) -> None:
    """Undo a swap that was not committed, if there is one."""
    if not aside.is_dir():
        return
    try:
        if (record := aside / _INCOMING).exists():
            for name in reversed(_recorded(record)):
                _take_back(folder / name, stage / name)
            record.unlink()
        names = sorted(_files_in(aside), key=lambda name: name == last)
        for name in names:
            if not os.path.lexists(folder / name):
                _move(aside / name, folder / name)
        _flush_folders(names, folder)
    except (OSError, StratalError) as error:
        raise StratalError(
            f"The earlier results could not be put back, and are safe in {aside}; close any "
            f"program that has a file of {folder} open, and run this again."
        ) from error
    shutil.rmtree(aside, ignore_errors=True)


@contextmanager
def _replacing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StratalError(
            f"Cannot replace {path}, so the folder is left as it was: {cause_and_remedy(error)}."
        ) from error


def _set_aside(path: Path, place: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        raise IsADirectoryError(errno.EISDIR, "it is a folder")
    if os.path.lexists(path):
        _move(path, place)


def _take_back(path: Path, staged: Path) -> None:
    if not os.path.lexists(path):
        return
    if staged.exists():  # only a part of it was copied
        path.unlink()
    else:
        _move(path, staged)


def _move(source: Path, target: Path) -> None:
    """Unlike `shutil.move`, this leaves no part of a file, and copies no file that is locked."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        source.replace(target)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        with atomic_path(target) as partial:
            shutil.copy2(source, partial)
        source.unlink()


def _files_in(folder: Path) -> list[str]:
    files = (path for path in folder.rglob("*") if path.is_symlink() or path.is_file())
    return [path.relative_to(folder).as_posix() for path in files]


def _recorded(record: Path) -> list[str]:
    """The names in the record. A damaged one must not reach outside the folder."""
    try:
        paths = [Path(name) for name in json.loads(record.read_bytes())]
    except (ValueError, TypeError):
        return []
    return [str(path) for path in paths if path.name and not (path.anchor or ".." in path.parts)]


def _flush_folders(names: Sequence[str], *roots: Path) -> None:
    for root in roots:
        for parent in {root, *((root / name).parent for name in names)}:
            flush_folder(parent)

"""Outputs so large that a killed run must not leave them about. They are made in hidden folders."""

import hashlib
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .atomic import cannot_write


@contextmanager
def staged_path(path: Path) -> Iterator[Path]:
    """As `atomic_path`, for a file or folder so large that a killed run must not leave it about.

    It is made in a hidden folder beside `path`, which `clear_abandoned` recognises. A folder at
    `path` is replaced, so the caller must know that it may be.
    """
    target = Path(os.path.realpath(path))
    work = target.parent / f"{_stage_prefix(target)}{uuid.uuid4().hex[:8]}.partial"
    try:
        work.mkdir()
        with holding(work):
            yield (new := work / "new")
            if new.is_file():
                with new.open("rb+") as written:
                    os.fsync(written.fileno())
            elif target.exists():
                target.rename(work / "old")
            new.replace(target)
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        _clear(work, target)


def clear_abandoned(path: Path) -> None:
    """Remove what killed runs of `staged_path` left for this output. Live runs are left alone."""
    target = Path(os.path.realpath(path))
    for work in target.parent.glob(f"{_stage_prefix(target)}*.partial"):
        with holding(work) as is_abandoned:
            pass  # Windows cannot remove a lock that is held
        if is_abandoned:
            _clear(work, target)


def _stage_prefix(target: Path) -> str:
    return f".stratal-{hashlib.sha256(os.fsencode(target.name)).hexdigest()[:8]}-"


def _clear(work: Path, target: Path) -> None:
    with suppress(OSError):
        # Stopped between moving the old folder aside and the new one in.
        if (work / "old").exists() and (work / "new").exists() and not target.exists():
            (work / "old").rename(target)
        shutil.rmtree(work)


@contextmanager
def holding(work: Path) -> Iterator[bool]:
    """Whether the folder's lock was free. The system drops it however a process ends."""
    from filelock import FileLock, Timeout  # slow to import, and most outputs need none

    lock, is_free = FileLock(work / "lock"), True
    try:
        lock.acquire(blocking=False)
    except Timeout:
        is_free = False
    except (OSError, NotImplementedError):  # a drive without locks, where reruns must still clean
        pass
    try:
        yield is_free
    finally:
        lock.release()

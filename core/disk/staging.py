"""Outputs so large that a killed run must not leave them about. They are made in hidden folders."""

import hashlib
import os
import shutil
import uuid
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..survey import StratalError
from .atomic import cannot_write, flush, flush_folder
from .outputs import clear_folder, output_folder
from .swap import roll_back, swap_files

STAGING = ".partial-results"


@contextmanager
def staged_files(
    folder: Path,
    *,
    last: str,
    stale: Callable[[], Iterable[str]] = tuple,
    kept: Container[str] = (),
) -> Iterator[Path]:
    """A hidden folder to fill. If the block ends well, its files take their places in `folder`.

    An earlier run's files of the same names, and those that `stale` names, leave first, so that
    files of two runs never lie side by side. The file `last` is there only when all are. If any
    file cannot be replaced, the earlier run stays whole.
    The hidden folder starts and ends empty, but for `kept` files from which a run can resume.
    """
    work = folder / STAGING
    stage, aside = work / "new", work / "old"
    with output_folder(folder):
        stage.mkdir(parents=True, exist_ok=True)
        is_free = False
        try:
            with holding(work) as is_free:
                if not is_free:
                    raise StratalError(f"Another run is writing in {folder}; choose another place.")
                roll_back(stage, folder, aside, last=last)  # of a run that was killed
                try:
                    clear_folder(stage, kept)
                    yield stage
                    swap_files(stage, folder, aside, last=last, stale=stale())
                finally:
                    clear_folder(stage, kept)
        except StratalError as error:
            raise StratalError(str(error).replace(str(stage), str(folder))) from error
        finally:
            if is_free and not aside.exists():
                with suppress(OSError):  # unless files are kept
                    stage.rmdir()
                    shutil.rmtree(work)


@contextmanager
def staged_path(path: Path) -> Iterator[Path]:
    """As `atomic_path`, for one large file or folder.

    It is made in a hidden folder beside `path`, which `clear_abandoned` recognises. A folder at
    `path` is replaced, so the caller must know that it may be.
    """
    target = Path(os.path.realpath(path))
    work = target.parent / f"{_stage_prefix(target)}{uuid.uuid4().hex[:8]}.partial"
    try:
        work.mkdir()
        with holding(work):
            yield (new := work / "new")
            flush(new)
            if new.is_dir() and target.exists():
                target.rename(work / "old")
            new.replace(target)
            flush_folder(target.parent)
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

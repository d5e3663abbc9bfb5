"""Files that appear whole or not at all."""

import errno
import os
import uuid
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

from ..survey import StratalError

_FLUSHES_AT_ONCE = 16  # they wait for the disk, which serves many in the time of one


@contextmanager
def atomic_path(path: Path) -> Iterator[Path]:
    """Give a temporary path to write, and move it to `path` if the block ends without error."""
    partial = path.parent / f".{uuid.uuid4().hex[:12]}.partial{path.suffix}"
    try:
        yield partial
        flush(partial)
        partial.replace(path)
        flush_folder(path.parent)
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        with suppress(OSError):
            partial.unlink()


def flush(path: Path) -> None:
    """Wait until a file, or a folder with all that it holds, would survive a power cut."""
    if not path.is_dir():
        _flush_file(path)
        return
    tree = [(Path(folder), names) for folder, _, names in os.walk(path)]
    with ThreadPoolExecutor(_FLUSHES_AT_ONCE) as pool:
        list(pool.map(_flush_file, [folder / name for folder, names in tree for name in names]))
        list(pool.map(flush_folder, [folder for folder, _ in tree]))


def flush_folder(folder: Path) -> None:
    """Wait until the names in a folder would survive a power cut, where the system offers that."""
    with suppress(OSError):  # Windows and some network drives do not
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _flush_file(file: Path) -> None:
    with file.open("rb+") as written:
        os.fsync(written.fileno())


def cannot_write(path: Path, error: OSError) -> StratalError:
    """The error for a failure of the disk."""
    return StratalError(f"Cannot write {path}: {cause_and_remedy(error)}.")


def cause_and_remedy(error: OSError) -> str:
    """The end of a sentence on a failure to write. Another place would lose a run's stages."""
    remedy = "choose another place"
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        remedy = f"make room or {remedy}"
    elif error.errno in (errno.EACCES, errno.EBUSY):  # how a file that is open elsewhere shows
        remedy = f"close any program that has it open, or {remedy}"
    return f"{error.strerror or error}; {remedy}"

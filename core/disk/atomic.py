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
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        with suppress(OSError):
            partial.unlink()


def flush(path: Path) -> None:
    """Wait until a file, or every file within a folder, would survive a power cut."""
    files = [path]
    if path.is_dir():
        files = [Path(folder, name) for folder, _, names in os.walk(path) for name in names]
    if len(files) == 1:
        _flush_file(files[0])
    else:
        with ThreadPoolExecutor(_FLUSHES_AT_ONCE) as pool:
            list(pool.map(_flush_file, files))


def _flush_file(file: Path) -> None:
    with file.open("rb+") as written:
        os.fsync(written.fileno())


def cannot_write(path: Path, error: OSError) -> StratalError:
    """The error for a failure of the disk."""
    return StratalError(f"Cannot write {path}: {cause_and_remedy(error)}.")


def cause_and_remedy(error: OSError) -> str:
    """The end of a sentence on a failure to write. Another place would lose a run's stages."""
    is_full = error.errno in (errno.ENOSPC, errno.EDQUOT)
    return f"{error.strerror or error}; {'make room or ' * is_full}choose another place"

"""Files that appear whole or not at all."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..survey import StratalError


@contextmanager
def atomic_path(path: Path) -> Iterator[Path]:
    """Give a temporary path to write, and move it to `path` if the block ends without error."""
    partial = path.parent / f".{uuid.uuid4().hex[:12]}.partial{path.suffix}"
    try:
        yield partial
        with partial.open("rb+") as written:
            os.fsync(written.fileno())
        partial.replace(path)
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        with suppress(OSError):
            partial.unlink()


def cannot_write(path: Path, error: OSError) -> StratalError:
    """The error for a failure of the disk."""
    cause = error.strerror or str(error)
    return StratalError(f"Cannot write {path}: {cause}; choose another place.")

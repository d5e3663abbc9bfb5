"""Checks on output files, made before the long work that leads to them."""

import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..survey import StratalError


def prepare_outputs(outputs: Iterable[Path], *, inputs: Sequence[Path]) -> None:
    """Make the outputs' folders, and refuse a path that cannot be written or is an input."""
    for output in outputs:
        try:
            if output.is_dir():
                raise StratalError(f"{output} is a folder; give the name of a file.")
            if output.exists() and any(p.exists() and output.samefile(p) for p in inputs):
                raise StratalError(
                    f"Writing {output} would replace an input; choose another place."
                )
            output.parent.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=output.parent).close()
        except OSError as error:
            raise StratalError(
                f"Cannot write in {output.parent}: {error.strerror}; choose another place."
            ) from error

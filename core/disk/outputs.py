"""Where outputs go, and the checks that precede the long work."""

import os
import shutil
import tempfile
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import takewhile
from pathlib import Path

from ..survey import StratalError
from ..survey.wording import spell_bytes
from .atomic import cannot_write, cause_and_remedy


def check_outputs(
    folder: Path, names: Sequence[str], inputs: Iterable[Path], needed_bytes: int = 0
) -> None:
    """Refuse files that cannot be written in a folder, or that are inputs. Nothing is changed."""
    outputs = [folder / name for name in names]
    with _writing_in(folder):
        for parent in {folder, *(output.parent for output in outputs)}:
            if not (place := _nearest_existing(parent)).is_dir():
                raise StratalError(
                    f"Cannot write in {place}, which is not a folder; choose another place."
                )
            tempfile.TemporaryFile(dir=place).close()
        sources = list(filter(os.path.exists, inputs))
        for output in filter(Path.exists, outputs):
            if output.is_dir():
                raise StratalError(f"{output} is a folder; move it, or choose another place.")
            if any(map(output.samefile, sources)):
                raise StratalError(
                    f"Writing {output} would replace an input; choose another place."
                )
            _require_unlocked(output)
        free = shutil.disk_usage(_nearest_existing(folder)).free
    if 0 < free < needed_bytes:  # some network drives always report zero
        raise StratalError(
            f"The results need {spell_bytes(needed_bytes)} and {folder} has {spell_bytes(free)} "
            f"free; make room or choose another place."
        )


def _require_unlocked(file: Path) -> None:
    """Windows cannot rename a file that is open in a spreadsheet, even to its own name."""
    try:
        file.rename(file)
    except PermissionError as error:
        raise cannot_write(file, error) from error


def check_scratch(folder: Path, needed_bytes: int, *, beside: tuple[Path, int]) -> None:
    """Refuse a scratch folder with too little room. What it holds already will be used or removed.

    `beside` is the folder for the results, which may be on the same disk, and their bytes.
    """
    check_outputs(folder, (), ())
    with _writing_in(folder):
        place, other = _nearest_existing(folder), _nearest_existing(beside[0])
        results = beside[1] * (place.stat().st_dev == other.stat().st_dev)
        free = shutil.disk_usage(place).free
        room = free + folder_bytes(folder)
    if free > 0 and room < needed_bytes + results:
        both = f" and the results {spell_bytes(results)}," if results else ","
        raise StratalError(
            f"Scratch needs {spell_bytes(needed_bytes)}{both} but {place} has {spell_bytes(room)} "
            f"free; make room, crop the survey, or choose another folder for scratch."
        )


def folder_bytes(folder: Path) -> int:
    """The size of all files within a folder, which need not exist."""
    total = 0
    for file in folder.rglob("*"):
        with suppress(OSError):
            total += file.stat().st_size
    return total


def clear_folder(folder: Path, kept: Container[str] = ()) -> None:
    """Remove all that a folder of Stratal's own holds, but for the names that are `kept`."""
    for path in folder.iterdir():
        if path.name in kept:
            continue
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink(missing_ok=True)


def prepare_outputs(outputs: Iterable[Path], *, inputs: Sequence[Path]) -> None:
    """Check files as `check_outputs` does, and make their folders."""
    for output in outputs:
        check_outputs(output.parent, [output.name], inputs)
        with _writing_in(output.parent):
            output.parent.mkdir(parents=True, exist_ok=True)


@contextmanager
def output_folder(folder: Path) -> Iterator[None]:
    """Make a folder for the block to write in. What was made and stays empty is removed again."""
    new = list(takewhile(lambda place: not os.path.lexists(place), (folder, *folder.parents)))
    try:
        with _writing_in(folder):
            folder.mkdir(parents=True, exist_ok=True)
            yield
    finally:
        for place in new:
            with suppress(OSError):  # it holds something, or the block has removed it
                place.rmdir()


@contextmanager
def _writing_in(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StratalError(f"Cannot write in {folder}: {cause_and_remedy(error)}.") from error


def _nearest_existing(path: Path) -> Path:
    return next(filter(os.path.lexists, (path, *path.parents)))

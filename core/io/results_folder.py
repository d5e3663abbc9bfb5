"""The folder that receives a run's results, and may hold an earlier run's and a user's files."""

import json
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ..survey import Geometry, StratalError

REPORT = "report.json"
DEFAULT_HORIZONS = 10
MAX_HORIZONS = 999

_ALWAYS = ("rgt.sgy", "flat.sgy", "overview.png", REPORT)
_SOMETIMES = re.compile(r"confidence\.sgy|horizons/horizon_\d{2,3}\.csv")


def horizon_files(count: int) -> list[str]:
    """The horizons' paths in the folder, from the top down, which is also how they sort."""
    if not 0 <= count <= MAX_HORIZONS:
        raise StratalError(f"Cannot write {count} horizons; ask for 0 to {MAX_HORIZONS}.")
    digits = max(2, len(str(count)))
    return [f"horizons/horizon_{n:0{digits}}.csv" for n in range(1, count + 1)]


def check_folder(
    folder: Path, horizons: int, *, inputs: Iterable[Path] = (), survey: Geometry | None = None
) -> None:
    """Refuse now what would otherwise fail after the long work. Nothing is changed."""
    names = [*_ALWAYS, "confidence.sgy", *horizon_files(horizons)]
    try:
        existing = _nearest_existing(folder)
        for place in (existing, _nearest_existing(folder / "horizons")):
            if not place.is_dir():
                raise StratalError(f"{place} is not a folder; choose another place for results.")
            tempfile.TemporaryFile(dir=place).close()
        _check_replaceable([folder / name for name in names] + _earlier_files(folder), inputs)
        free = shutil.disk_usage(existing).free
    except OSError as error:
        raise _unwritable(folder, error) from error
    if survey is not None:
        ni, nx, nz = survey.shape
        needed = ni * nx * (2 * (240 + 4 * nz) + 40 * horizons)
        if 0 < free < needed:  # some network drives always report zero
            raise StratalError(
                f"The results need {needed / 1e6:,.0f} MB and {folder} has {free / 1e6:,.0f} MB "
                f"free; make room or choose another place."
            )


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """An empty folder to fill. Its files replace the earlier run's if the block ends well."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder) as name:
            (Path(name) / "horizons").mkdir()
            try:
                yield Path(name)
            except StratalError as error:
                hidden = str(folder / Path(name).name)
                message = str(error).replace(name, str(folder)).replace(hidden, str(folder))
                raise StratalError(message) from error
            _publish(Path(name), folder)
    except OSError as error:
        raise _unwritable(folder, error) from error


def _publish(stage: Path, folder: Path) -> None:
    """The report goes first and comes last, so one that is there describes the files beside it."""
    for old in (folder / REPORT, *_earlier_files(folder)):
        old.unlink(missing_ok=True)
    (folder / "horizons").mkdir(exist_ok=True)
    for file in sorted(stage.rglob("*.*"), key=lambda file: file.name == REPORT):
        target = folder / file.relative_to(stage)
        target.unlink(missing_ok=True)
        shutil.move(file, target)  # horizons/ may be a link to another disk


def _earlier_files(folder: Path) -> list[Path]:
    """What an earlier run wrote and this one may not: as its report lists, or else by name."""
    try:
        names = [str(name) for name in json.loads((folder / REPORT).read_bytes())["files"]]
    except (OSError, ValueError, KeyError, TypeError):
        found = [*folder.glob("*"), *folder.glob("horizons/*")]
        had_run = (folder / "rgt.sgy").exists()
        names = [file.relative_to(folder).as_posix() for file in found if had_run]
    return [folder / name for name in names if _SOMETIMES.fullmatch(name)]


def _check_replaceable(outputs: list[Path], inputs: Iterable[Path]) -> None:
    sources = [source for source in inputs if source.exists()]
    for output in filter(Path.exists, outputs):
        if output.is_dir():
            raise StratalError(
                f"{output} is a folder; move it or choose another place for results."
            )
        if any(map(output.samefile, sources)):
            raise StratalError(
                f"The results would replace the input {output}; choose another folder for them."
            )


def _nearest_existing(path: Path) -> Path:
    return next(place for place in (path, *path.parents) if place.exists() or place.is_symlink())


def _unwritable(folder: Path, error: OSError) -> StratalError:
    cause = error.strerror or str(error)
    return StratalError(f"Cannot write in {folder}: {cause}; choose another place for results.")

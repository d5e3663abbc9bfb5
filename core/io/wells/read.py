"""Reading wells from files and folders."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ...survey import SILENT, Progress, StratalError
from ...wells.well import Well
from ..text.decode import read_any_text
from .assembly import assemble
from .contents import PATH, TOPS, Contents
from .las import is_las, read_las
from .names import group_by_well
from .questions import Answers, Enquiry, Inference
from .tables import read_well_table

MAX_FILES = 5000
_QUICK_BYTES = 200_000


@dataclass(frozen=True)
class ImportedWells:
    """The result of `read_wells`.

    wells: in the order of their first files.
    inferences: each unit, datum or name that no file states, and what was taken for it.
    warnings: sentences on what was left out or looks wrong.
    """

    wells: tuple[Well, ...]
    inferences: tuple[Inference, ...]
    warnings: tuple[str, ...]


def read_wells(
    *paths: str | Path,
    answers: Answers | None = None,
    xy_unit: str = "m",
    seismic_datum: float = 0.0,
    progress: Progress = SILENT,
) -> ImportedWells:
    """Read logs, paths, checkshots and tops, recognised by content and matched by well name.

    paths: files, or folders of them. A file in a folder that cannot be read gets a warning.
    answers: what the files do not state, like {"time-kind": {"A-1.txt": "one-way"}}. The name of a
        file or well overrules the file; the name "" holds wherever nothing is stated.
    xy_unit: the survey's map unit, "m" or "ft".
    seismic_datum: the height of time zero above sea level, in metres.
    progress: follows the work, and can cancel it.

    What is ambiguous is refused, with the answer that would settle it.
    """
    imported = inspect_wells(
        list(map(Path, paths)), answers or {}, xy_unit, seismic_datum, progress
    )
    if unanswered := [each for each in imported.inferences if each.is_open]:
        raise StratalError(str(unanswered[0]))
    return imported


def inspect_wells(
    paths: Sequence[Path],
    answers: Answers,
    xy_unit: str = "m",
    seismic_datum: float = 0.0,
    progress: Progress = SILENT,
) -> ImportedWells:
    """As `read_wells`, but what is ambiguous comes back as open inferences, to be asked."""
    enquiry, files = Enquiry(answers), well_files(paths)
    repeats = Counter(file.name.casefold() for file in files)
    contents: list[Contents] = []
    reading = progress.part(0, 1, "Reading wells")
    for n, file in enumerate(files):
        reading.update(n / len(files))
        is_unique = repeats[file.name.casefold()] == 1
        subject = file.name if is_unique else f"{file.absolute().parent.name}/{file.name}"
        try:
            contents += _read_file(file, subject, enquiry)
        except StratalError as error:
            if file in paths:
                raise
            enquiry.warnings.append(f"Passed over: {error}")
    groups = group_by_well(contents, enquiry)
    wells = []
    for name, group in groups.items():
        try:
            wells.append(assemble(name, group, xy_unit, seismic_datum, enquiry))
        except StratalError as error:
            if len(groups) == 1:
                raise
            enquiry.warnings.append(f"{name} was left out: {error}")
    if not wells:
        cause = "".join(f" {sentence}" for sentence in enquiry.warnings[:1])
        listed = ", ".join(path.name or str(path) for path in paths)
        raise StratalError(
            f"There is no well in {listed}; give logs, paths, checkshots or tops.{cause}"
        )
    return ImportedWells(tuple(wells), tuple(enquiry.inferences), enquiry.sentences())


def well_files(paths: Iterable[Path]) -> list[Path]:
    """The files that are named, and those within the folders, each once and none hidden."""
    files: dict[Path, Path] = {}
    for path in paths:
        found = []
        for file in path.rglob("*") if path.is_dir() else [path]:
            is_hidden = any(part.startswith(".") for part in file.relative_to(path).parts)
            if file == path or (file.is_file() and not is_hidden):
                found.append(file)
            if len(found) > MAX_FILES:
                raise StratalError(f"{path} has over {MAX_FILES:,} files; give the wells' folder.")
        for file in sorted(found):
            files.setdefault(file.resolve(), file)
    return list(files.values())


def is_well_file(path: Path, *, trusting: bool = False) -> bool:
    """Whether a file is a well's and not a horizon's, quickly.

    Two or three bare columns of numbers could be either, and count only if `trusting`.
    """
    try:
        if path.suffix.lower() == ".las" or path.stat().st_size > _QUICK_BYTES:
            return path.suffix.lower() == ".las"
        found = _read_file(path, path.name, enquiry := Enquiry({}))
    except (StratalError, OSError):
        return False
    if found[0].kind == PATH and not found[0].has("md"):
        return False  # it may as well be a horizon on a 2-D line
    is_bare = any(each.question == "columns" for each in enquiry.inferences)
    return trusting or not is_bare or found[0].kind == TOPS or found[0].has("x", "md")


def _read_file(file: Path, subject: str, enquiry: Enquiry) -> list[Contents]:
    text, doubts = read_any_text(file)
    if is_las(text):
        found = [read_las(text, file, enquiry.warnings)]
    else:
        found = read_well_table(text, file, subject, enquiry)
    enquiry.warnings += doubts
    for each in found:
        each.subject = subject
    return found

"""Reading and writing a whole project."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from ...disk.outputs import prepare_outputs
from ...survey import SILENT, Progress, StratalError
from .archive import read_archive, write_archive
from .fields import DamagedError, Tree
from .grid import GridSource
from .source import SurveySource

SUFFIX = ".stratal"


@dataclass(frozen=True)
class ProjectFile:
    """A survey's source, and the work on it in named parts, each of which one feature reads."""

    source: SurveySource
    parts: dict[str, Tree]


def is_project(path: Path) -> bool:
    """By its name, so that a damaged project is not taken for seismic."""
    return path.suffix.lower() == SUFFIX


def write_project(path: Path, project: ProjectFile, *, progress: Progress = SILENT) -> None:
    """Save atomically: after any failure, the file that was there is still there."""
    source = project.source
    prepare_outputs([path], inputs=source.paths)
    tree = {"survey": source.tree(path.absolute().parent), "parts": project.parts}
    write_archive(path.resolve(), tree, progress, source.version)


def read_project(path: Path, *, progress: Progress = SILENT) -> ProjectFile:
    """Read a project of any version so far. Its parts are checked by those who use them."""
    with checking(path):
        whole = read_archive(path, progress)
        parts = whole.group("parts")
        survey = whole.group("survey")
        is_grid = survey.text("kind", ("file", "demo", "lines")) == "lines"
        source = (GridSource if is_grid else SurveySource).read(survey, path.parent)
        return ProjectFile(source, {name: parts.group(name).values for name in parts.values})


@contextmanager
def checking(path: Path) -> Iterator[None]:
    """Turn a failed check of a project's values into a sentence that names the file."""
    try:
        yield
    except DamagedError as error:
        raise StratalError(
            f"{path.name} is damaged or is not a Stratal project ({error}); open another copy."
        ) from error

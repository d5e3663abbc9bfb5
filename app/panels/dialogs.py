"""Questions that must be answered before the work goes on: yes or no, and which file."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFileDialog, QMessageBox, QWidget

from ...core.io.formats import seismic_patterns
from ...core.io.zarr.folder import survey_path
from .frame.window import Window

Button = QMessageBox.StandardButton
ALL_FILES = "All files (*)"
CUBES = seismic_patterns()
SEISMIC_FILTERS = (f"Seismic ({CUBES})", ALL_FILES)
_LAST_FOLDER = "last folder"


def ask(parent: QWidget, question: str, answers: dict[Button, str]) -> Button:
    """Show plain text, and buttons with the given texts. The first is the default."""
    box = QMessageBox(QMessageBox.Icon.Question, "Stratal", question, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    for role, text in answers.items():
        if button := box.addButton(role):
            button.setText(text.replace("&", "&&"))
    box.setDefaultButton(next(iter(answers)))
    answer = Button(box.exec())
    box.deleteLater()
    return answer


def may_write(parent: QWidget, paths: Iterable[Path]) -> bool:
    """True if none of these files exists, or the user agrees to replace those that do."""
    taken = [path.name for path in paths if path.exists()]
    listed = ", ".join(taken[:5]) + f" and {len(taken) - 5} more" * (len(taken) > 5)
    question = f"That folder already has {listed}. Replace {'them' if taken[1:] else 'it'}?"
    answers = {Button.Cancel: "Cancel", Button.Yes: "Replace"}
    return not taken or ask(parent, question, answers) == Button.Yes


def start_folder(window: Window) -> Path:
    """Where a file dialog begins: where the last one ended, or the last survey was opened."""
    last = window.preferences.value(_LAST_FOLDER)
    return Path(last) if isinstance(last, str) and Path(last).is_dir() else Path()


def remember_folder(window: Window, folder: Path) -> None:
    """Have the next file dialog begin there."""
    window.preferences.setValue(_LAST_FOLDER, str(folder.absolute()))


def choose_file(window: Window, title: str, filters: Sequence[str] = (ALL_FILES,)) -> Path | None:
    """A file to read. A Zarr folder is chosen by its zarr.json."""
    start = str(start_folder(window))
    name, _ = QFileDialog.getOpenFileName(window, title, start, ";;".join(filters))
    return _chosen(window, name and str(survey_path(Path(name))))


def choose_files(window: Window, title: str, filters: Sequence[str]) -> list[Path]:
    """Any number of files to read."""
    start = str(start_folder(window))
    names, _ = QFileDialog.getOpenFileNames(window, title, start, ";;".join(filters))
    return [path for name in names if (path := _chosen(window, name))]


def choose_output(
    window: Window, title: str, offered: str | Path, filters: Sequence[str]
) -> tuple[Path | None, str]:
    """A file to write, and the chosen filter. A name with no suffix gets the filter's first."""
    start = str(start_folder(window) / offered)
    name, chosen = QFileDialog.getSaveFileName(window, title, start, ";;".join(filters))
    path = _chosen(window, name)
    suffix = (chosen or filters[0]).partition("(*")[2].rstrip(")").partition(" ")[0]
    if path and suffix and not path.suffix:
        path = path.with_suffix(suffix)  # about which the dialog has not asked
        return path if may_write(window, [path]) else None, chosen
    return path, chosen


def choose_folder(window: Window, what: str, names: Iterable[str]) -> Path | None:
    """A folder in which files of these names may be written."""
    title = f"Choose a folder for {what}"
    if not (name := QFileDialog.getExistingDirectory(window, title, str(start_folder(window)))):
        return None
    remember_folder(window, folder := Path(name))
    return folder if may_write(window, [folder / each for each in names]) else None


def _chosen(window: Window, name: str) -> Path | None:
    if not name:
        return None
    remember_folder(window, Path(name).parent)
    return Path(name)

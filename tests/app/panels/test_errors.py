"""A fault of Stratal's own is logged and shown, and the work goes on."""

import threading

import pytest
from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QApplication, QPushButton
from support.editing import projects

from stratal.app.panels.errors import DetailsDialog, ErrorReports
from stratal.core.flatten.settings import Seed
from stratal.core.io.project.file import read_project
from stratal.core.survey import StratalError

pytestmark = pytest.mark.qt_no_exception_capture


def broken(*_):
    raise KeyError("<b>lost</b>")


def in_a_thread(user):
    thread = threading.Thread(target=broken)
    thread.start()
    thread.join()


@pytest.mark.parametrize(
    "fail",
    [
        lambda user: QTimer.singleShot(0, broken),
        lambda user: user.model.jobs.start("job", "Working", broken),
        in_a_thread,
    ],
    ids=["slot", "job", "thread"],
)
def test_a_fault_is_logged_and_shown_and_the_work_is_autosaved_at_once(
    user, cube_file, tmp_path, fail
):
    ErrorReports(
        user.window, user.project_commands.autosave, log := tmp_path / "logs" / "errors.log"
    )
    banner, autosave = user.window.banner, projects(user).autosave
    autosave.timer.setInterval(10**8)
    user.open(cube_file)
    user.settle()
    user.model.project.settings.change("Add a seed", seeds=(Seed(100, 303),))
    fail(user)
    user.wait_until(lambda: banner.text)
    user.settle()
    assert "KeyError: '<b>lost</b>'" in banner.text
    assert ", in broken" in log.read_text("utf-8")
    (copy,) = autosave.folder.glob("*.stratal")
    assert "303" in str(read_project(copy).parts)
    user.click(banner.button)
    buttons = user.window.findChild(DetailsDialog).findChildren(QPushButton)
    next(button for button in buttons if button.text() == "Copy").click()
    assert QApplication.clipboard().text().strip() == log.read_text("utf-8").strip()


def test_bad_input_is_no_fault_and_a_log_that_cannot_be_written_is_none_either(user, tmp_path):
    def refuse(_):
        raise StratalError("Choose another file.")

    (tmp_path / "file").touch()
    ErrorReports(user.window, user.project_commands.autosave, tmp_path / "file" / "errors.log")
    for work, offered in ((broken, True), (refuse, False)):
        user.model.jobs.start("job", "", work)
        user.settle()
        assert user.window.banner.button.isVisible() == offered
    assert user.window.banner.text == "Choose another file."

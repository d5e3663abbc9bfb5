"""From the work in a region to the results for the whole survey."""

import threading

import numpy as np
import pytest
from support.editing import click, drag, run
from support.large import SHAPE, browse, fault_weights, large, work_on
from support.window import answering, relief

from stratal.app.model.large.whole_run import WHOLE_RUN
from stratal.app.panels.large.run_dialog import RunDialog
from stratal.core.io.opening import read_volume
from stratal.core.io.segy.write import write_segy
from stratal.core.runs import flatten as flatten_file


def ask_run(user):
    user.click(large(user).bar.buttons["Flatten whole survey…"])
    user.settle()
    return next(dialog for dialog in user.window.findChildren(RunDialog) if dialog.isVisible())


def start(user, dialog):
    dialog.go.click()
    assert user.model.jobs.is_running(WHOLE_RUN)
    user.refocus()


def test_the_edits_of_a_region_guide_a_streamed_run_that_is_stopped_and_resumed(
    user, tmp_path, monkeypatch
):
    reached, go_on, given = threading.Event(), threading.Event(), []
    write, estimate = flatten_file.write_results, flatten_file.estimate_memory

    def held(*arguments, progress, **options):
        reached.set()
        while not go_on.wait(0.005):
            progress.check()
        return write(*arguments, progress=progress, **options)

    def tracked(*arguments, track=flatten_file.track_with, **options):
        given.append(options["weights"].marks[:])
        return track(*arguments, **options)

    monkeypatch.setattr(flatten_file, "write_results", held)
    monkeypatch.setattr(flatten_file, "track_with", tracked)
    monkeypatch.setattr(
        flatten_file,
        "estimate_memory",
        lambda *a, **k: estimate(*a, **k)._replace(in_memory=10**15),
    )
    write_segy(tmp_path / "weights.sgy", fault_weights())
    browse(user, tmp_path)
    window, model = user.window, user.model
    run(user, "Import weights…", tmp_path / "weights.sgy")
    work_on(user, (120, 160), (310, 340))
    user.press("D")
    click(user, 2, 20)
    user.press("T")
    click(user, 2, 30)
    click(user, 26, 30 + relief(0, 24) + 3)  # three samples off the reflection
    user.press("B")
    drag(user, (14, 60), (14, 75))
    user.press("S")
    drag(user, (20, 60), (20, 75))

    dialog = ask_run(user)
    assert "1 seed, 1 tie, 1 fault, 1 stroke and the imported weights" in dialog.guidance.text()
    for field, text, cause in (
        ("memory", "lots", "not an amount"),
        ("memory", "1MB", "needs"),
        ("scheduler", "no address", "not a scheduler"),
    ):
        dialog.fields[field].setText(text)
        assert cause in dialog.fault.text()
        assert not dialog.go.isEnabled()
        dialog.fields[field].clear()
    dialog.fields["folder"].setText("out")
    dialog.fields["memory"].setText("2GB")
    assert "Scratch takes" in dialog.disk.text()
    start(user, dialog)
    user.wait_until(reached.is_set)
    user.controllers.flattener.start()
    user.press("Ctrl+.")  # stops the region's solve alone
    with answering("Go on"):
        assert not window.may_leave()
    assert [job.key for job in model.jobs.shown] == [WHOLE_RUN]
    user.press("Ctrl+.")
    assert "resumes" in window.banner.text
    user.wait_until(lambda: not model.jobs.threads_at_work)
    assert not (tmp_path / "out" / "rgt.sgy").exists()

    go_on.set()
    dialog = ask_run(user)
    (tmp_path / "out").rename(tmp_path / "aside")
    (tmp_path / "out").touch()
    start(user, dialog)
    user.settle()
    assert "was not flattened" in window.banner.text
    (tmp_path / "out").unlink()
    (tmp_path / "aside").rename(tmp_path / "out")

    dialog = ask_run(user)
    assert [field.text() for field in dialog.fields.values()] == ["out", "2GB", "", ""]
    start(user, dialog)
    user.settle()
    assert str(tmp_path / "out") in window.banner.text
    assert "Resuming" in window.banner.text
    assert given[-1][[35, 20, 20], [40, 24, 30], [10, 68, 68]].tolist() == [127] * 3
    rgt = read_volume(tmp_path / "out" / "rgt.sgy")
    grid = rgt.geometry
    assert grid.shape == SHAPE
    points = model.project.settings.value.ties[0].points
    ages = [np.interp(p.z, grid.z.values, rgt.data[grid.trace_at(*p[:2])]) for p in points]
    assert ages == pytest.approx([points[0].z] * 2, abs=2)  # the first is on the seed
    assert "weights.sgy" in (tmp_path / "out" / "report.json").read_text()

    with answering("Discard"):
        user.click(window.banner.button)
    user.settle()
    assert model.survey.file.path == tmp_path / "out" / "flat.sgy"

import errno
import itertools
import os
import shutil
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path

import pytest

from stratal.core.disk.outputs import check_outputs
from stratal.core.disk.staging import staged_files, staged_path
from stratal.core.survey import StratalError


def test_every_file_of_a_folder_is_on_the_disk_before_the_old_folder_goes(tmp_path, monkeypatch):
    (target := tmp_path / "store").mkdir()
    (target / "old").touch()
    flushed = {}

    def fsync(handle):
        flushed[os.fstat(handle).st_ino] = (target / "old").exists()

    monkeypatch.setattr(os, "fsync", fsync)
    with staged_path(target) as new:
        (new / "c").mkdir(parents=True)
        for name in ("c/0", "c/1", "zarr.json"):
            (new / name).touch()
    files = [file for file in target.rglob("*") if file.is_file()]
    assert len(files) == 3
    folders = [] if sys.platform == "win32" else [target, target / "c"]
    after = {tmp_path.stat().st_ino: False} if folders else {}
    assert flushed == {path.stat().st_ino: True for path in files + folders} | after


def test_refused_second_run_leaves_the_first_its_empty_stage(tmp_path):
    with staged_files(tmp_path, last="a") as stage:
        with pytest.raises(StratalError, match="Another run"), staged_files(tmp_path, last="a"):
            pass
        (stage / "a").write_text("first")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a", "first")]


def test_files_of_two_runs_never_lie_side_by_side(tmp_path, monkeypatch):
    def move(source, target):
        seen.append((target.name, {file.read_text() for file in tmp_path.glob("[!.]*")}))
        Path(source).rename(target)

    seen = []
    monkeypatch.setattr("shutil.move", move)
    for name in "abcd":
        (tmp_path / name).write_text("old")
    with staged_files(tmp_path, last="b", stale=lambda: ["d"]) as stage:
        for name in "abc":
            (stage / name).write_text("new")
    assert [texts for _, texts in seen] == [set(), {"new"}, {"new"}]
    assert seen[-1][0] == "b"


OLD = dict.fromkeys(["a", "sub/b", "sub/stale", "report"], "old") | {"notes": "mine"}
NEW = dict.fromkeys(["a", "sub/b", "sub/added", "report"], "new")
WHOLE = NEW | {"notes": "mine"}


def put(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def results(folder):
    names = (path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    return {name: (folder / name).read_text() for name in names if not name.startswith(".")}


def publish(folder, then=lambda: None):
    with staged_files(folder, last="report", stale=lambda: ["sub/stale"]) as stage:
        put(stage, NEW)
        then()


def before_each_step(patch, act):
    """Call `act` with the paths of every move and removal from now on."""

    def watched(real):
        return lambda *paths, **options: act(*paths) or real(*paths, **options)

    for name in ("rename", "replace", "unlink"):
        patch.setattr(os, name, watched(getattr(os, name)))
    patch.setattr(shutil, "move", watched(shutil.move))


def lock(patch, file):
    def act(*paths):
        if file in map(Path, paths):
            raise PermissionError(errno.EACCES, "The file is being used by another process")

    before_each_step(patch, act)


@pytest.mark.parametrize("name", ["a", "sub/b", "sub/stale", "report"])
def test_locked_result_is_named_and_the_earlier_run_stays_whole(tmp_path, monkeypatch, name):
    put(tmp_path, OLD)
    with pytest.raises(StratalError, match="close any program") as refusal:
        publish(tmp_path, lambda: lock(monkeypatch, tmp_path / name))
    assert str(tmp_path / name) in str(refusal.value)
    assert results(tmp_path) == OLD
    assert not list(tmp_path.glob(".*"))
    with pytest.raises(StratalError, match=f"{Path(name).name}.*close any program"):
        check_outputs(tmp_path, [name], [])


@pytest.mark.parametrize("error", [OSError(errno.EIO, "failed"), KeyboardInterrupt()])
@pytest.mark.parametrize("failures", [1, 10**6], ids=["once", "from then on"])
def test_failure_at_any_step_leaves_one_whole_run(tmp_path, monkeypatch, error, failures):
    """Failing from then on is what a killed run does, and the next run puts it right."""
    outcomes = []
    for step in itertools.count():
        put(folder := tmp_path / str(step), OLD)
        calls = itertools.count()

        def act(*paths, step=step, calls=calls):
            if step <= next(calls) < step + failures:
                raise error

        with monkeypatch.context() as patch, suppress(StratalError, KeyboardInterrupt):
            publish(folder, partial(before_each_step, patch, act))
        if failures > 1:
            assert "report" not in results(folder) or results(folder) in (OLD, WHOLE)
            with pytest.raises(ZeroDivisionError):
                publish(folder, lambda: 1 / 0)
        outcomes.append(results(folder))
        if next(calls) <= step:
            break
    assert all(outcome in (OLD, WHOLE) for outcome in outcomes)
    assert outcomes.count(OLD) >= 10
    assert outcomes[-1] == WHOLE


def test_subfolder_on_another_disk_is_swapped_and_rolled_back(tmp_path, monkeypatch):
    def across(real):
        def move(source, target):
            if (Path(source).parent == tmp_path / "sub") != (
                Path(target).parent == tmp_path / "sub"
            ):
                raise OSError(errno.EXDEV, "another disk")
            real(source, target)

        return move

    put(tmp_path, OLD)
    for name in ("rename", "replace"):
        monkeypatch.setattr(os, name, across(getattr(os, name)))
    with monkeypatch.context() as patch, pytest.raises(StratalError, match="added"):
        publish(tmp_path, partial(lock, patch, tmp_path / "sub/added"))
    assert results(tmp_path) == OLD
    publish(tmp_path)
    assert results(tmp_path) == WHOLE


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot sync a folder")
def test_folders_are_synced_when_the_new_files_are_in_them(tmp_path, monkeypatch):
    def fsync(handle):
        synced[os.fstat(handle).st_ino] = results(tmp_path)

    synced = {}
    put(tmp_path, OLD)
    publish(tmp_path, lambda: monkeypatch.setattr(os, "fsync", fsync))
    assert [synced[folder.stat().st_ino] for folder in (tmp_path, tmp_path / "sub")] == [WHOLE] * 2

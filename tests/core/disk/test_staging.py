import os
from pathlib import Path

import pytest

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
    assert flushed == {file.stat().st_ino: True for file in files}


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

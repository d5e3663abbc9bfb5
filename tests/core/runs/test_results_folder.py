import json
import shutil

import pytest

from stratal.core.runs.results_folder import check_folder, horizon_files, staged
from stratal.core.survey import Axis, Cancelled, Geometry, StratalError


def run(folder, horizons, text="new", failure=None):
    names = ["rgt.sgy", *horizon_files(horizons)]
    with staged(folder) as stage:
        for name in names:
            (stage / name).write_text(text)
        (stage / "report.json").write_text(json.dumps({"files": names}))
        if failure:
            raise failure(stage)


def contents(folder):
    files = [file for file in folder.rglob("*.*") if file.name != "report.json"]
    return {file.relative_to(folder).as_posix(): file.read_text() for file in files}


def test_second_run_removes_the_firsts_files_and_keeps_the_users(tmp_path):
    run(tmp_path, 3, text="old")
    mine = dict.fromkeys(["horizons/horizon_77.csv", "horizons/top.csv", "notes.txt"], "mine")
    for name in mine:
        (tmp_path / name).write_text("mine")
    run(tmp_path, 1)
    assert contents(tmp_path) == {"rgt.sgy": "new", "horizons/horizon_01.csv": "new", **mine}


def test_stale_horizons_go_even_if_the_report_is_lost(tmp_path):
    run(tmp_path, 3, text="old")
    (tmp_path / "report.json").write_text("{")
    run(tmp_path, 1)
    assert contents(tmp_path) == {"rgt.sgy": "new", "horizons/horizon_01.csv": "new"}


def test_report_cannot_have_other_files_deleted(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "cube.sgy").write_text("mine")
    (tmp_path / "out/report.json").write_text(json.dumps({"files": ["../cube.sgy"]}))
    run(tmp_path / "out", 1)
    assert (tmp_path / "cube.sgy").exists()


@pytest.mark.parametrize("failure", [Cancelled, lambda stage: StratalError(f"{stage}/flat.sgy")])
def test_failed_run_leaves_the_earlier_one_whole(tmp_path, failure):
    run(tmp_path, 3, text="old")
    before = contents(tmp_path), (tmp_path / "report.json").read_text()
    with pytest.raises((Cancelled, StratalError)) as error:
        run(tmp_path, 1, failure=failure)
    assert (contents(tmp_path), (tmp_path / "report.json").read_text()) == before
    assert error.type is Cancelled or str(error.value) == f"{tmp_path}/flat.sgy"


def test_earlier_horizon_that_is_now_an_input_is_protected(tmp_path):
    run(tmp_path, 3)
    with pytest.raises(StratalError, match="would replace an input"):
        check_folder(tmp_path, 1, inputs=[tmp_path / "horizons/../horizons/horizon_03.csv"])


def test_disk_that_is_too_small_is_refused_at_once(tmp_path):
    inlines = shutil.disk_usage(tmp_path).free // 10**6 + 1
    survey = Geometry(Axis(1, 1, inlines), Axis(1, 1, 1000), Axis(0, 4, 1000, "ms"))
    with pytest.raises(StratalError, match="make room"):
        check_folder(tmp_path / "new/out", 10, survey=survey)
    assert not list(tmp_path.iterdir())


def test_failed_first_run_leaves_no_folder(tmp_path):
    with pytest.raises(Cancelled):
        run(tmp_path / "new/out", 1, failure=Cancelled)
    assert not list(tmp_path.iterdir())

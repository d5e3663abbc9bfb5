import json
from dataclasses import replace

import numpy as np
import pytest
import shapefile
from support import fault_scores, geology
from support.faulted_horizon import TURNED

from stratal.app.cli.main import main
from stratal.core import Volume, write_segy
from stratal.core.io.guidance.sticks import read_faults

CASE = geology.make((32, 96, 128), 1, throw=9, lean=0.15)
GEOMETRY = replace(CASE.volume.geometry, transform=TURNED)
MAP = ["map", "cube.sgy", "out/horizons/horizon_05.csv", "--faults", "out/faults/sticks.txt"]


@pytest.fixture(scope="module")
def flattened(tmp_path_factory):
    folder = tmp_path_factory.mktemp("map")
    write_segy(folder / "cube.sgy", Volume.from_array(CASE.amplitude, GEOMETRY))
    assert main(["flatten", str(folder / "cube.sgy"), "-o", str(folder / "out")]) == 0
    return folder


@pytest.fixture
def folder(flattened, monkeypatch):
    monkeypatch.chdir(flattened)
    return flattened


def test_flatten_writes_the_faults_as_charisma_sticks_and_reports_their_throws(folder):
    path = folder / "out/faults/sticks.txt"
    assert {len(row.split()) for row in path.read_text().splitlines()} == {8}
    faults = read_faults(path, GEOMETRY).faults
    score = fault_scores.score(faults, CASE.weights)
    assert (score.found, score.false, score.within) == ([1], 0, 100)
    (listed,) = json.loads((folder / "out/report.json").read_text())["faults"]
    assert (listed["name"], listed["sticks"]) == ("F1", len(faults[0].sticks))
    assert listed["throw"] == pytest.approx(35, abs=5)


def test_map_writes_every_format_with_the_faults_polygon(folder, capsys):
    outputs = [word for kind in ("pdf", "tif", "shp") for word in ("-o", f"maps/top.{kind}")]
    assert main([*MAP, *outputs, "--interval", "10"]) == 0
    assert "name no coordinate system" in capsys.readouterr().err
    assert (folder / "maps/top.pdf").read_bytes().startswith(b"%PDF")
    with shapefile.Reader(folder / "maps/top_faults.shp") as file:
        (polygon,) = file.shapeRecords()
    inline, crossline = TURNED.to_lines(*np.transpose(polygon.shape.points))
    assert np.ptp(inline) == pytest.approx(31)
    assert np.abs(crossline - 48).max() < 8
    assert polygon.record["THROW"] == pytest.approx(31, abs=5)


@pytest.mark.parametrize(
    ("words", "cause"),
    [(["-o", "a.pdf", "-o", "a.doc"], "Cannot tell"), (["-o", "a.pdf", "--crs", "ED50"], "EPSG")],
)
def test_a_mistake_is_refused_before_anything_is_written(folder, capsys, words, cause):
    assert main([*MAP, *words]) != 0
    assert cause in capsys.readouterr().err
    assert not (folder / "a.pdf").exists()


def test_the_empty_sticks_of_a_run_with_no_faults_give_an_uncut_map(folder, capsys):
    (folder / "none.txt").touch()
    assert main([*MAP[:-1], "none.txt", "-o", "plain/top.shp"]) == 0
    assert "none.txt is empty" in capsys.readouterr().err
    assert [path.name for path in folder.glob("plain/*.shp")] == ["top_contours.shp"]


def test_a_run_with_no_faults_leaves_none_from_the_run_before(tmp_path):
    (tmp_path / "faults").mkdir()
    (tmp_path / "faults/sticks.txt").write_text("old")
    write_segy(tmp_path / "line.sgy", geology.make((1, 64, 96)).volume)
    assert main(["flatten", str(tmp_path / "line.sgy"), "-o", str(tmp_path)]) == 0
    assert (tmp_path / "faults/sticks.txt").read_text() == ""

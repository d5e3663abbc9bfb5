import csv
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.layers import CYCLE, layered

from stratal.app.cli.main import main
from stratal.core import Volume, write_segy
from stratal.core.io.horizons import write_horizon
from stratal.core.io.horizons.points import Points
from stratal.core.io.horizons.read import open_horizon_file
from stratal.core.io.survey_file import SurveyFile

CUBE = layered((24, 40))
THROUGH = f"110,2008,{CUBE.horizon(64).z[5, 7]}"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_segy(tmp_path / "cube.sgy", CUBE.volume)
    write_segy(tmp_path / "rgt.sgy", CUBE.strata().rgt())
    return tmp_path


@pytest.mark.parametrize(
    ("words", "format"),
    [
        (["h.txt"], "csv"),
        (["new/h.irap"], "irap"),
        (["h.irap", "--format", "Charisma"], "charisma"),
    ],
)
def test_horizon_passes_through_the_point(folder, words, format):
    assert main(["horizon", "rgt.sgy", "--through", THROUGH, "-o", *words]) == 0
    file = open_horizon_file(folder / words[0])
    assert file.format == format
    assert_allclose(file.place(CUBE.volume.geometry).horizons[0].z, CUBE.horizon(64).z, atol=0.02)


@pytest.mark.parametrize(
    ("file", "through", "output", "cause"),
    [
        ("cube.sgy", THROUGH, "h.csv", "not an RGT volume"),
        ("rgt.sgy", "110,2008", "h.csv", "give inline, crossline and Z"),
        ("rgt.sgy", "110,2008,nan", "h.csv", "give inline, crossline and Z"),
        ("rgt.sgy", "1,2008,200", "h.csv", "outside the survey"),
        ("rgt.sgy", "110,2008,9000", "h.csv", "off the record"),
        ("rgt.sgy", THROUGH, "rgt.sgy", "replace an input"),
        ("rgt.sgy", THROUGH, ".", "is a folder"),
        ("rgt.sgy", THROUGH, "cube.sgy", "named like a seismic file"),
        ("rgt.sgy", THROUGH, "cube.sgy/h.csv", "not a folder"),
    ],
)
def test_horizon_refuses_in_a_sentence(folder, capsys, file, through, output, cause):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert main(["horizon", file, "--through", through, "-o", output]) == 1
    assert cause in capsys.readouterr().err.splitlines()[-1]
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_qc_marks_the_skipped_picks_and_suggests_the_reflector(folder):
    wrong = np.zeros((24, 40), bool)
    wrong[4:12, 9:20] = True
    write_horizon("picks", CUBE.horizon(64 + CYCLE * wrong), format="iesx")
    assert main(["qc", "cube.sgy", "picks", "-o", "out"]) == 0
    table = np.genfromtxt("out/qc.csv", delimiter=",", names=True)
    assert table.dtype.names == ("inline", "crossline", "z", "suggested_z", "suspect")
    assert (table["suspect"] == wrong.ravel()).all()
    assert_allclose(table["suggested_z"], CUBE.horizon(64).z.ravel(), atol=4)
    page = (folder / "out/report.html").read_text()
    assert "loop skip" in page
    assert re.findall(r'(?:src|href)="(.{14})', page) == ["data:image/png"] * 2


@pytest.mark.parametrize("shape", [(6, 20), (1, 40)])
def test_names_stay_text_in_the_report_and_the_table(folder, capsys, shape):
    cube, names = layered(shape), ["=1+1", "../<b>x</b> $a^{$"]
    write_segy(folder / "cube.sgy", cube.volume)
    with (folder / "picks.csv").open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["horizon", "inline", "crossline", "x", "y", "z"])
        for name, sample in zip(names, (30, 64), strict=True):
            rows.writerows(
                (name, *point) for point in zip(*Points.of(cube.horizon(sample)), strict=True)
            )
        rows.writerow([names[0], 100, 9000, "", "", 100])
    assert main(["qc", "cube.sgy", "picks.csv", "-o", "out"]) == 0
    assert "Warning: 1 of the" in capsys.readouterr().err
    page = (folder / "out/report.html").read_text()
    assert "&lt;b&gt;x" in page
    assert "<b>x" not in page
    with (folder / "out/qc.csv").open() as file:
        assert {row["horizon"] for row in csv.DictReader(file)} == {"'=1+1", names[1]}
    assert sorted(path.name for path in (folder / "out").iterdir()) == ["qc.csv", "report.html"]


def test_qc_refuses_columns_for_a_grid(folder, capsys):
    write_horizon("top.irap", CUBE.horizon(64), format="irap")
    assert main(["qc", "cube.sgy", "top.irap", "-o", "out", "--columns", "x,y,z"]) == 1
    assert "leave out --columns" in capsys.readouterr().err
    assert not (folder / "out").exists()


def test_qc_never_replaces_the_horizon_it_checks(folder, capsys):
    write_horizon("qc.csv", CUBE.horizon(64))
    assert main(["qc", "cube.sgy", "qc.csv", "-o", "."]) == 1
    assert "replace an input" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["holes.sgy", "holes.zarr"])
def test_horizon_reads_a_mostly_dead_rgt_in_tiles(folder, monkeypatch, name):
    rgt, live = CUBE.strata().rgt(), np.zeros((24, 40), bool)
    live[3:12, 5:22] = True
    write_segy("holes.sgy", Volume(rgt.data, rgt.geometry, live))
    assert main(["convert", "holes.sgy", "holes.zarr"]) == 0
    monkeypatch.setattr("stratal.core.survey.boxes._BLOCK_SAMPLES", 7 * rgt.geometry.z.count)
    monkeypatch.delattr(SurveyFile, "read")
    assert main(["horizon", name, "--through", THROUGH, "-o", "h.csv"]) == 0
    [found] = open_horizon_file(folder / "h.csv").place(rgt.geometry).horizons
    assert_allclose(found.z, np.where(live, CUBE.horizon(64).z, np.nan), atol=0.02)


def test_qc_says_at_once_what_memory_it_needs(folder, monkeypatch, capsys):
    write_horizon("picks.csv", CUBE.horizon(64))
    monkeypatch.delattr(SurveyFile, "read")
    assert main(["qc", "cube.sgy", "picks.csv", "-o", "out", "--memory", "50MB"]) == 1
    assert re.search(r"needs .*B of memory and may use 50 MB.*--inlines", capsys.readouterr().err)
    assert not (folder / "out").exists()

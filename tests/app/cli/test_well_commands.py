import csv
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from support import wells

from stratal.app.cli.main import main
from stratal.core import read_volume, write_horizon, write_segy
from stratal.core.io.guidance.ties import read_ties
from stratal.core.io.wells.write import write_well
from stratal.core.wells.path import WellPath

CASE = wells.basin()


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    write_segy(folder / "seismic.sgy", CASE.volume)
    write_segy(folder / "rgt.sgy", CASE.rgt)
    write_horizon(folder / "Middle.csv", CASE.horizon("Middle")[0])
    (folder / "wells").mkdir()
    late = CASE.well(9, 70, "=A", shift=12)
    bare = replace(CASE.well(6, 50, "Bare-3"), logs=())
    far = replace(late, name="Far-4", path=WellPath.vertical(400_000, 6_000_000, 25))
    for well in (CASE.well(2, 15), late, bare, far):
        write_well(folder / "wells", well)
    return folder


def run(command, inputs, out, *words):
    arguments = [inputs / word if (inputs / word).exists() else word for word in words]
    return main([command, str(inputs / "seismic.sgy"), *map(str, arguments), "-o", str(out)])


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def depths(path):
    return np.loadtxt(path, delimiter=",", skiprows=1)[:, -1].reshape(12, 90)


def test_wells_writes_tops_ties_misfits_and_a_painted_log(inputs, tmp_path, capsys):
    assert run("wells", inputs, tmp_path, "wells", "--paint", "AI") == 0
    assert "Far-4 is outside the survey" in capsys.readouterr().err
    report = json.loads((tmp_path / "report.json").read_text())
    assert all((tmp_path / name).exists() for name in report["files"])
    ties = {well["name"]: well["tie"] for well in report["wells"] if well["tie"]}
    assert {name: round(tie["shift"] / 4) for name, tie in ties.items()} == {"W-1": 0, "=A": 3}
    assert (tmp_path / ties["=A"]["picture"]).read_bytes().startswith(b"\x89PNG")
    tops = {(row["well"], row["horizon"]): row for row in rows(tmp_path / "tops.csv")}
    horizon, depth = CASE.horizon("Middle")
    assert float(tops["'=A", "Middle"]["twt"]) == pytest.approx(horizon.z[9, 70] - 12, abs=2)
    assert float(tops["W-1", "Middle"]["tvdss"]) == pytest.approx(depth[2, 15], abs=0.02)
    tie = read_ties(tmp_path / "tops.csv", CASE.volume.geometry).ties[1]
    assert (tie.name, len(tie.points)) == ("Middle", 3)
    assert np.median(np.abs(depths(tmp_path / "horizons/Middle.csv") - horizon.z)) < 2
    assert max(abs(float(row["misfit"])) for row in rows(tmp_path / "misfits.csv")) < 4
    errors = read_volume(tmp_path / "AI.sgy").data / CASE.impedance - 1
    assert np.abs(errors[..., 70:-25]).mean() < 0.025


def test_depth_takes_several_names_after_wells(inputs, tmp_path):
    files = [f"wells/{path.name}" for path in (inputs / "wells").iterdir()]
    assert run("depth", inputs, tmp_path, "Middle.csv", "--wells", *files, "--rgt", "rgt.sgy") == 0
    assert np.abs(depths(tmp_path / "Middle.csv") / CASE.horizon("Middle")[1] - 1).max() < 0.01
    residuals = rows(tmp_path / "residuals.csv")
    assert [row["corrected"] for row in residuals] == ["0.00"] * 3
    assert all(0 < abs(float(row["left_out"])) < 8 for row in residuals)


@pytest.mark.parametrize(
    ("table", "said", "depth"),
    [
        (None, "constant velocity of 2000", lambda t: t),
        ("twt (s),vint\n0,2000\n1,3000\n", "interval velocity", lambda t: t + t**2 / 4000),
        ("time,vavg (km/s)\n0,2\n1000,3\n", "average velocity", lambda t: t + t**2 / 2000),
        ("time,Vrms (ft/s)\n0,6561.68\n1000,6561.68\n", "RMS velocity", lambda t: t),
        ("0 2000\n1000 3000\n", "--velocity-kind", lambda t: t + t**2 / 4000),
    ],
)
def test_depth_says_which_kind_of_velocity_it_used(inputs, tmp_path, capsys, table, said, depth):
    (tmp_path / "v.txt").write_text(table or "")
    velocity = str(tmp_path / "v.txt") if table else "2000"
    assert run("depth", inputs, tmp_path / "out", "Middle.csv", "--velocity", velocity) == 0
    assert said in "".join(capsys.readouterr())
    expected = depth(CASE.horizon("Middle")[0].z)
    assert depths(tmp_path / "out/Middle.csv") == pytest.approx(expected, abs=0.05)


def test_depth_reads_a_coarse_cube_and_converts_faults(inputs, tmp_path):
    coarse = CASE.volume.geometry.part(slice(0, None, 11), slice(0, None, 89), slice(0, None, 10))
    write_segy(
        tmp_path / "v_avg.sgy", type(CASE.volume).from_array(np.full(coarse.shape, 3000), coarse)
    )
    sticks = [f"INLINE- 105 {x} 0 0 {t} F1 1\n" for x, t in ((340, 200), (345, 600))]
    (tmp_path / "sticks.txt").write_text("".join(sticks))
    words = "--velocity", str(tmp_path / "v_avg.sgy"), "--faults", str(tmp_path / "sticks.txt")
    assert run("depth", inputs, tmp_path / "out", "Middle.csv", *words) == 0
    assert np.loadtxt(tmp_path / "out/faults.txt", usecols=5) == pytest.approx([300, 900])
    assert "average" in json.loads((tmp_path / "out/report.json").read_text())["velocity"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("depth", "Middle.csv"), "--wells or --velocity"),
        (("depth", "Middle.csv", "--velocity", "-3"), "rocks have"),
        (("depth", "Middle.csv", "--velocity", "2000", "--z-unit", "m"), "in depth already"),
        (("wells", "wells", "--time-kind", "both"), "two-way or one-way"),
        (
            ("wells", "wells/Bare-3_checkshots.csv", "wells/Bare-3_path.csv", "--paint", "GR"),
            "'GR'",
        ),
        (("wells", "Middle.csv"), "does not seem to hold"),
    ],
)
def test_bad_input_is_refused_and_leaves_nothing(inputs, tmp_path, capsys, words, cause):
    assert run(words[0], inputs, tmp_path / "out", *words[1:]) == 1
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_depth_does_not_replace_the_horizon_in_time(inputs, capsys):
    assert run("depth", inputs, inputs, "Middle.csv", "--velocity", "2000") == 1
    assert "would replace an input" in capsys.readouterr().err


def test_the_python_example_does_what_the_commands_do(inputs, monkeypatch):
    page = (Path(__file__).parents[3] / "docs" / "wells.md").read_text("utf-8")
    monkeypatch.chdir(inputs)
    exec(page.partition("```python")[2].partition("```")[0], names := {})
    assert np.abs(names["impedance"].data / CASE.impedance - 1)[..., 70:-25].mean() < 0.03
    assert np.abs(names["in_depth"].horizons[0].z / CASE.horizon("Middle")[1] - 1).max() < 0.01

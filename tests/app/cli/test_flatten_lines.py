"""`stratal flatten` on several lines."""

import csv
import json

import numpy as np
import pytest
from support.cases.score import sample
from support.line_grids import APART, LOOP

from stratal.app.cli.main import main
from stratal.core import read_volume


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def test_lines_are_solved_as_one_and_a_second_run_replaces_the_first(tmp_path, capsys):
    plans, out = (LOOP[0], LOOP[2], APART), tmp_path / "out"
    paths = [plan.write(tmp_path) for plan in plans]
    before = [path.read_bytes() for path in paths]
    (junk := tmp_path / "junk.sgy").write_text("not seismic")
    assert main(["flatten", *map(str, [*paths, junk]), "-o", str(out), "--horizons", "2"]) == 0
    said = capsys.readouterr()
    assert "junk.sgy is left out" in said.err
    assert "Untied: apart." in said.out
    assert [path.read_bytes() for path in paths] == before

    ages = [
        sample(read_volume(out / p.name / "rgt.sgy").data, p.z.index(p.horizon(300))[None])
        for p in plans[:2]
    ]
    assert np.ptp(np.hstack(ages)) < 4
    south, west, _ = rows(out / "misties.csv")
    assert list(south) == ["line", "shift", "phase", "gain"]
    assert float(west["shift"]) - float(south["shift"]) == pytest.approx(11, abs=1.5)
    assert float(rows(out / "crossings.csv")[0]["other_trace"]) == pytest.approx(1021, abs=1)
    on_west = [row for row in rows(out / "horizons/horizon_01.csv") if row["line"] == "west"]
    alone = rows(out / "west/horizons/horizon_01.csv")
    assert [row["trace"] for row in on_west] == [row["crossline"] for row in alone]
    assert np.allclose(*([float(row["z"]) for row in each] for each in (on_west, alone)), atol=0.01)
    report = json.loads((out / "report.json").read_text("utf-8"))
    assert [line["tied"] for line in report["lines"]] == [True, True, False]
    assert "maps/horizon_02.zmap" in report["files"]

    (given := tmp_path / "given.csv").write_text("line,shift\nwest,30\n")
    (out / "notes.txt").write_text("mine")
    flags = "--horizons", "0", "--misties", str(given), "--seed", "west,1010"
    assert main(["flatten", *map(str, paths[:2]), "-o", str(out), *flags]) == 0
    assert rows(out / "misties.csv")[1]["shift"] == "30"
    assert read_volume(out / "west/rgt.sgy").data[0, 9, 50] == pytest.approx(170, abs=0.1)
    left = {path.relative_to(out).as_posix() for path in out.rglob("*.*")}
    assert left == {"notes.txt", *json.loads((out / "report.json").read_text("utf-8"))["files"]}


@pytest.mark.parametrize(
    ("flags", "words"),
    [(["--seed", "1,5"], "like south,1"), (["--weights", "w.sgy"], "is for one survey")],
)
def test_what_does_not_suit_lines_is_refused(tmp_path, capsys, flags, words):
    paths = [str(plan.write(tmp_path)) for plan in LOOP[:2]]
    assert main(["flatten", *paths, "-o", str(tmp_path / "out"), *flags]) == 1
    assert words in capsys.readouterr().err
    assert not (tmp_path / "out").exists()

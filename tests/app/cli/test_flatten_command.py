import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import segyio
from matplotlib.image import imread
from support import geology

from stratal.app.cli.main import main
from stratal.core import Horizon, read_horizons, read_volume, write_horizon
from stratal.core.io.segy.write import write_segy
from stratal.core.runs import flatten as flatten_file
from stratal.core.survey import Axis, Geometry, MapTransform, Volume

GRID = Geometry(
    Axis(100, 2, 14),
    Axis(300, 1, 24),
    Axis(1000, 4, 80, "ms"),
    MapTransform((5e5, 6e6), (0, 12), (25, 0)),
)
INLINE, CROSSLINE, SAMPLE = np.indices(GRID.shape)
AGE = SAMPLE - 0.3 * (INLINE - 2) + 0.2 * (CROSSLINE - 5)  # the sample at inline 104, crossline 305
CUBE = np.sin(0.7 * AGE) + 0.6 * np.sin(0.43 * AGE + 1)


@pytest.fixture
def flatten(tmp_path, monkeypatch):
    """Run `stratal flatten cube.sgy -o out` with more words, in a folder of its own."""
    monkeypatch.chdir(tmp_path)
    write_segy("cube.sgy", Volume.from_array(CUBE, GRID))
    return lambda words="": main(["flatten", "cube.sgy", "-o", "out", *words.split()])


@pytest.fixture
def given_to_tracking(monkeypatch):
    """Stop at the tracking, and keep its arguments."""
    given = {}

    def record(executor, volume, settings, *, weights, progress):
        given.update(volume=volume, settings=settings, weights=weights)
        raise KeyboardInterrupt

    monkeypatch.setattr(flatten_file, "track_with", record)
    return given


def test_columns_of_sticks_and_ties_can_be_given(flatten, tmp_path, given_to_tracking, capsys):
    (tmp_path / "picks.txt").write_text("7 1100 104 305\n7 1200 104 310\n")
    assert flatten("--faults picks.txt") == 1
    assert "choose the columns" in capsys.readouterr().err
    order = "z,inline,crossline"
    sticks = f"--faults picks.txt --fault-columns stick,{order}"
    flatten(f"{sticks} --ties picks.txt --tie-columns name,{order}")
    assert given_to_tracking["settings"].ties == (("7", ((104, 305, 1100), (104, 310, 1200))),)
    assert given_to_tracking["weights"]


def test_flatten_writes_the_true_horizons_in_every_form(flatten, tmp_path, capsys):
    assert flatten("--seed 104,305 --horizons 3") == 0
    out, middle = tmp_path / "out", np.s_[..., 15:-15]
    assert str(out) in capsys.readouterr().out
    with segyio.open(out / "rgt.sgy") as file:
        assert (list(file.ilines), file.samples[0]) == (list(GRID.inlines.values), 1000)
        assert np.abs(segyio.tools.cube(file) - GRID.z.value(AGE))[middle].max() < 2
    assert np.abs(segyio.tools.cube(out / "flat.sgy") - CUBE[2, 5])[middle].mean() < 0.1

    report = json.loads((out / "report.json").read_text())
    assert list(report["seconds"]) == ["read", "slopes", "solve", "write"]
    assert report["flatness"]["before"] < 0.8 < 0.95 < report["flatness"]["after"]
    assert report["settings"]["seeds"] == [[104, 305]]
    assert {f.relative_to(out).as_posix() for f in out.rglob("*.*")} == set(report["files"])
    assert len(report["horizons"]) == 3
    for horizon in report["horizons"]:
        rows = np.genfromtxt(out / horizon["file"], delimiter=",", names=True)
        dip = 0.6 * (rows["inline"] - 104) - 0.8 * (rows["crossline"] - 305)
        assert rows["z"] == pytest.approx(horizon["rgt"] + dip, abs=2)
        assert rows["x"] == pytest.approx(5e5 + 25 * rows["crossline"])
    assert imread(out / "overview.png").std() > 0.1


def test_one_inline_is_flattened_as_a_line(flatten, tmp_path):
    assert flatten("--inlines 104:104 --seed 305 --z 1040:1280 --horizons 0") == 0
    rgt = segyio.tools.cube(tmp_path / "out/rgt.sgy")
    assert np.abs(rgt - GRID.z.value(AGE[2:3, :, 10:71]))[..., 10:-10].max() < 2


def test_guidance_reaches_the_tracking_on_a_cropped_survey(flatten, tmp_path, given_to_tracking):
    weights = Volume.from_array(CROSSLINE != 4, GRID)  # an upright fault leaves all-zero traces
    write_segy("weights.sgy", weights)
    (tmp_path / "sticks").write_text(
        "100 318 0 0 0\n100 318 2000 0 1\n126 318 0 1 0\n126 318 1400 1 1"
    )
    (tmp_path / "ties").write_text("horizon,inline,crossline,z\nA,110,305,1100\nA,112,320,1120\n")
    words = "--weights weights.sgy --faults sticks --ties ties --inlines 106:120:4 --z 1040:1200"
    flatten(f"{words} --method painting --epsilon 0.5 --no-auto-faults")
    marks, settings = given_to_tracking["weights"].marks, given_to_tracking["settings"]
    assert marks.shape == given_to_tracking["volume"].data.shape == (4, 24, 41)
    assert list(np.flatnonzero(marks.all(axis=(0, 2)))) == [4, 16, 17, 18, 19, 20]
    assert np.count_nonzero(marks) == 4 * 6 * 41
    assert settings.ties == (("A", ((110, 305, 1100), (112, 320, 1120))),)
    assert (settings.method, settings.epsilon, settings.auto_faults) == ("painting", 0.5, False)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--seed 1,1", "outside the survey"),
        ("--seed 104", "give inline and crossline, like"),
        ("--seed nan,305", "give inline and crossline, like"),
        ("--epsilon -1", "give 0 to 1000"),
        ("--horizons 5000", "0 to 999"),
        ("--inlines 1:5", "100 to 126"),
        ("--ties absent.csv", "absent.csv"),
        ("--faults cube.sgy", "not a text file"),
        ("--weights cube.sgy", "0 on faults"),
        ("-o cube.sgy/out", "not a folder"),
    ],
)
def test_wrong_option_is_refused_before_the_work(
    words, cause, flatten, tmp_path, capsys, given_to_tracking
):
    assert flatten(words) == 1
    assert cause in capsys.readouterr().err.splitlines()[-1]
    assert not given_to_tracking
    assert [file.name for file in tmp_path.iterdir()] == ["cube.sgy"]


def test_input_among_the_outputs_is_never_replaced(flatten, tmp_path, capsys):
    shutil.copy("cube.sgy", "flat.sgy")
    assert main(["flatten", "flat.sgy", "-o", str(tmp_path)]) == 1
    assert "would replace an input" in capsys.readouterr().err
    assert (tmp_path / "flat.sgy").read_bytes() == (tmp_path / "cube.sgy").read_bytes()


def test_confidence_is_written_and_is_high_on_clean_layers(flatten, tmp_path):
    assert flatten("--horizons 1") == 0
    confidence = segyio.tools.cube(tmp_path / "out/confidence.sgy")
    assert 0 <= confidence.min() <= confidence.max() <= 1
    assert np.median(confidence) > 0.8


def test_a_proposed_unconformity_can_be_declared_filled_and_given_room(flatten, tmp_path):
    case = geology.make((1, 300, 200), 5, tilt=0.2)
    write_segy("cube.sgy", case.volume)
    assert flatten() == 0
    (proposed,) = json.loads(Path("out/report.json").read_text())["proposed_unconformities"]
    assert proposed["termination"] == "truncation or toplap"
    Path("erosion.csv").write_bytes(Path("out", proposed["file"]).read_bytes())
    (erosion,) = read_horizons("erosion.csv", case.volume.geometry).horizons
    assert np.abs(erosion.z - 320).mean() < 40

    # The beds that subcrop on the left are eroded at a seed on the right.
    assert flatten("--unconformity erosion.csv --seed 290") == 0
    assert not Path("out", proposed["file"]).exists()
    rgt = read_volume("out/rgt.sgy").data[0]
    np.testing.assert_allclose(rgt[289], case.volume.geometry.z.values, atol=0.01)
    assert rgt[5, 115] - rgt[5, 95] < 2
    assert flatten("--unconformity erosion.csv --seed 290 --stretch-rgt") == 0
    rgt, flat = read_volume("out/rgt.sgy").data[0], read_volume("out/flat.sgy")
    assert rgt[5, 115] - rgt[5, 95] > 40
    assert flat.geometry.z.last == pytest.approx(rgt.max(), abs=4)

    assert flatten(f"--unconformity erosion.csv --fill {erosion.name}=Parallel-to-top") == 0
    settings = json.loads(Path("out/report.json").read_text())["settings"]
    assert settings["unconformities"] == [{"name": erosion.name, "fill": "parallel-to-top"}]
    np.testing.assert_allclose(np.diff(read_volume("out/rgt.sgy").data[..., 100:]), 4, atol=0.01)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--fill top=proportional", "add --unconformity"),
        ("--unconformity top.csv --fill top=salt", "one of reflections, proportional"),
        ("--unconformity top.csv --fill base=proportional", "not declared; choose from top"),
        ("--unconformity missing.csv", "missing.csv"),
    ],
)
def test_a_wrong_unconformity_or_fill_is_refused(flatten, capsys, words, message):
    z = np.full(GRID.shape[:2], GRID.z.value(20), np.float32)
    write_horizon("top.csv", Horizon("top", z, GRID))
    assert flatten(words) != 0
    assert message in " ".join(capsys.readouterr().err.split())
    assert not Path("out").exists()

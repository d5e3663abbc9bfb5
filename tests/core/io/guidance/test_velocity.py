from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.gathers import write_traces

from stratal.core.io.guidance.velocity import read_velocity
from stratal.core.io.import_settings import ImportSettings
from stratal.core.io.opening import open_survey
from stratal.core.survey import Axis, Geometry, StratalError

GRID = Geometry(Axis(10, 1, 3), Axis(20, 2, 5), Axis(0, 4, 251, "ms"))
RISING = 1500 + GRID.z.values
CUBE = RISING + 100 * np.arange(3)[:, None, None] + 10 * np.arange(5)[:, None]


@pytest.fixture(scope="module")
def survey(tmp_path_factory):
    samples = np.random.default_rng(0).standard_normal((3, 5, 3, 251))
    path = tmp_path_factory.mktemp("velocity") / "gathers.sgy"
    return open_survey(write_traces(path, samples, GRID, [100, 200, 300]))


def from_text(survey, text, encoding="utf-8"):
    path = survey.path.with_name("table.txt")
    path.write_bytes(text.encode(encoding))
    return read_velocity(path, survey)[0].rms


@pytest.mark.parametrize("number", [2000, "2000", "2e3", "2.0"])
def test_a_number_holds_everywhere(survey, number):
    assert np.array_equal(read_velocity(number, survey)[0].rms, np.full(GRID.shape, 2000))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("0 1500\n1000 2500\n", "utf-8"),
        ("1.0\t2.5\r\n0.0\t1.5\r\n", "utf-16"),
        ("# picked on Tuesday\nVrms (m/s);TWT (s)\n1500,0;0,0\n2500,0;1,0\n", "utf-8-sig"),
        ("time,v_int,v_rms\n0,1500,1500\n500,,\n1000,3300,2500\n", "utf-32"),
        ("Zeit,Geschwindigkeit\n0,1500\n400,-999.25\n1000,2500\n", "cp1252"),
    ],
)
def test_one_function_is_read_however_it_was_saved(survey, text, encoding):
    assert np.allclose(from_text(survey, text, encoding), RISING)


@given(st.permutations([(i, x, t) for i in (10, 12) for x in (20, 28) for t in (0, 1000)]))
def test_functions_in_any_order_are_interpolated_between_lines(survey, rows):
    text = "".join(f"{i} {x} {t} {1500 + t + 100 * (i - 10) + 5 * (x - 20)}\n" for i, x, t in rows)
    assert np.allclose(from_text(survey, text), CUBE)


def test_a_row_without_a_value_is_reported(survey, tmp_path):
    (tmp_path / "v.csv").write_text("time,velocity\n0,1500\n,1800\n1000,2500\n")
    [note] = read_velocity(tmp_path / "v.csv", survey)[1]
    assert "1 row" in note
    assert "line 3" in note


def test_a_blank_place_repeats_the_row_above(survey):
    text = "inline,xline,time,vel\n10,20,0,1500\n,,1000,2500\n12,20,0,1700\n,,1000,2700\n"
    assert np.allclose(from_text(survey, text), CUBE[:, :1])


def test_a_column_of_interval_velocity_is_converted(survey):
    rms = from_text(survey, "twt,vint\n0,2000\n502,2000\n502,3000\n1000,3000\n")
    assert rms[0, 0, [125, 250]] == pytest.approx([2000, np.sqrt(6.5e6)], rel=1e-4)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("depth,velocity\n0,1500\n900,2000\n", "is in depth"),
        ("0 1500\n0 1600\n", "line 2: an earlier row"),
        ("0 1500\n500 -1600\n", "line 2: the velocity is -1600"),
        ("time vel\n0 1500\n500 1x00\n900 2000\n", "line 3"),
        ("500 20 0 1500\n500 20 900 2000\n", "another grid"),
        ("20 0 1500\n20 900 2000\n", "gathers are 3-D"),
        ("1500\n1600\n", "column"),
    ],
)
def test_a_bad_table_is_named(survey, text, words):
    with pytest.raises(StratalError, match=words):
        from_text(survey, text)


def test_a_cube_follows_the_crop_and_its_holes_are_filled(survey, tmp_path):
    holed = CUBE.copy()
    holed[0, 0], holed[1, 1, :10] = 0, 0
    path = write_traces(tmp_path / "v.dat", holed[:, :, None], GRID)
    whole = read_velocity(path, survey)[0].rms
    assert np.array_equal(whole[holed > 0], CUBE[holed > 0])
    assert np.abs(whole - CUBE).max() <= 100
    cropped = open_survey(survey.path, ImportSettings(inlines="11:12", z="100:500"))
    assert np.array_equal(read_velocity(path, cropped)[0].rms, CUBE[1:, :, 25:126])


@pytest.mark.parametrize(
    "change",
    [{"inlines": Axis(11, 1, 3)}, {"crosslines": Axis(20, 1, 5)}, {"z": Axis(0, 8, 251, "ms")}],
)
def test_a_cube_on_another_grid_is_refused(survey, tmp_path, change):
    path = write_traces(tmp_path / "v.sgy", CUBE[:, :, None], replace(GRID, **change))
    with pytest.raises(StratalError, match="another grid"):
        read_velocity(path, survey)

"""Telling cubes, lines and gathers apart."""

import numpy as np
import pytest
from support.segy_files import Form, at, places_of, write_form

from stratal.core import Axis, ImportSettings, StratalError, open_survey

LINE = Form(shape=(1, 60, 30))
GATHERS = Form(shape=(4, 6, 30), offsets=(-300, -100, 100, 300, 500))
IN_GATHER = {(25, "i4"): lambda i, x, n: n % 5 + 1}
BY_CDP = (None, (21, "i4"))


def opened(tmp_path, form, **settings):
    cube, _ = write_form(tmp_path / "in.sgy", form)
    return open_survey(tmp_path / "in.sgy", ImportSettings(**settings)), cube


@pytest.mark.parametrize(
    ("form", "inline", "first"),
    [
        (LINE, 2400, 710),
        (LINE.but(order="descending"), 2400, 710),
        (LINE.but(outline="holes", flaws=("duplicate", "stray")), 2400, 710),
        (LINE.but(lines=BY_CDP, xy=at(73, 77)), 1, 710),
        (LINE.but(lines=BY_CDP, xy=at(205, 209)), 1, 710),
        (LINE.but(lines=(), azimuth=0), 1, 1),
        (
            LINE.but(
                lines=BY_CDP,
                trace={(9, "i4"): lambda i, x, n: n // 6, (13, "i4"): lambda i, x, n: n % 6},
            ),
            1,
            710,
        ),
    ],
    ids=["lines", "descending", "flawed", "cdp", "odd-xy", "unnumbered", "leftover-shot-numbers"],
)
def test_line_is_one_inline_with_a_track(tmp_path, form, inline, first):
    survey, cube = opened(tmp_path, form)
    geometry = survey.geometry
    assert survey.kind == "2d"
    assert (geometry.inlines, geometry.crosslines) == (Axis(inline, 1, 1), Axis(first, 1, 60))
    np.testing.assert_array_equal(survey.read().data, cube)
    np.testing.assert_allclose(geometry.track.T, form.map_points(0, np.arange(60)), atol=0.01)
    assert len(survey.warnings) == len(form.flaws)


def test_stacked_line_with_leftover_shot_positions_and_offsets_is_not_gathers(tmp_path):
    leftovers = {
        (37, "i4"): lambda i, x, n: 100 + 25 * (n % 4),
        (73, "i4"): lambda i, x, n: 43_000_000 + 10_000 * (n // 4),
        (77, "i4"): 610_000_000,
    }
    survey, cube = opened(tmp_path, LINE.but(lines=BY_CDP, xy=(), trace=leftovers))
    np.testing.assert_array_equal(survey.read().data, cube)


def test_crooked_line_cut_from_a_cube_is_not_a_sparse_cube(tmp_path):
    def bend(n):
        return np.rint(20 * np.sin(n / 25))

    trace = {
        (189, "i4"): lambda i, x, n: 300 + bend(n),
        (193, "i4"): lambda i, x, n: 500 + n * 0.7,
        (181, "i4"): lambda i, x, n: 43_000_000 + 1750 * n,
        (185, "i4"): lambda i, x, n: 610_000_000 + 50_000 * np.sin(n / 25),
    }
    survey, cube = opened(tmp_path, Form(shape=(1, 150, 20), lines=(), xy=(), trace=trace))
    assert survey.kind == "2d"
    np.testing.assert_array_equal(survey.read().data, cube)
    np.testing.assert_allclose(survey.geometry.track[40], [430_700, 6_100_499.79], atol=0.01)


def test_traces_with_no_numbers_at_all_are_a_line_with_a_warning(tmp_path):
    survey, _ = opened(tmp_path, Form(lines=(), xy=()))
    assert survey.geometry.shape == (1, 108, 40)
    assert "file order" in survey.warnings[0]
    with pytest.raises(StratalError, match="form a 3-D grid"):
        opened(tmp_path, Form(lines=(), xy=()), kind="3d")


@pytest.mark.parametrize(
    "form",
    [
        GATHERS,
        GATHERS.but(xy=(), trace=IN_GATHER | {(21, "i4"): lambda i, x, n: 1 + n // 5}),
        GATHERS.but(lines=at(9, 13), xy=at(73, 77), trace=IN_GATHER, order="shuffled"),
        GATHERS.but(lines=at(221, 225), xy=(), trace=IN_GATHER, outline="ragged"),
        GATHERS.but(lines=(), first=(1, 1), trace={(21, "i4"): lambda i, x, n: 1 + n // 5}),
        GATHERS.but(shape=(1, 20, 30), lines=BY_CDP, trace=IN_GATHER),
        GATHERS.but(shape=(1, 20, 30), lines=BY_CDP, xy=(), trace=IN_GATHER),
        GATHERS.but(shape=(1, 1, 30), lines=BY_CDP, xy=(), trace=IN_GATHER, su=True),
        GATHERS.but(shape=(1, 20, 30)),
        GATHERS.but(lines=(), first=(1, 1), trace=IN_GATHER),
        GATHERS.but(shape=(1, 20, 30), lines=(), first=(1, 1), order="shuffled"),
        GATHERS.but(shape=(1, 20, 30), lines=(), first=(1, 1), azimuth=1.57),
        GATHERS.but(shape=(40, 50, 4), trace=IN_GATHER),
    ],
)
def test_gathers_give_each_trace_its_bin_and_signed_offset(tmp_path, form):
    survey, cube = opened(tmp_path, form)
    traces, (i, x) = survey.traces, (np.repeat(each, 5) for each in places_of(form))
    assert (survey.kind, survey.geometry.shape) == ("gathers", form.shape)
    assert survey.geometry.crosslines.first == form.first[1]
    np.testing.assert_array_equal([traces.inline_index, traces.crossline_index], [i, x])
    np.testing.assert_array_equal(traces.offset, np.resize(form.offsets, i.size))
    np.testing.assert_array_equal(survey.read_traces([4, 0, 1]), cube[i, x][[4, 0, 1]])
    with pytest.raises(StratalError, match="holds gathers"):
        survey.read()


def test_one_numbered_gather_stays_whole_though_its_midpoints_scatter(tmp_path):
    scatter = {(181, "i4"): lambda i, x, n: 43_000_000 + n % 3, (185, "i4"): 610_000_000}
    form = Form((1, 1, 30), BY_CDP, (), offsets=tuple(range(100, 2500, 100)), trace=scatter)
    survey, _ = opened(tmp_path, form)
    assert (survey.kind, survey.geometry.crosslines) == ("gathers", Axis(710, 1, 1))
    assert not survey.warnings


def test_offsets_are_found_in_an_unusual_place(tmp_path):
    moved = {(37, "i4"): 0, (233, "i4"): lambda i, x, n: 50 + 150 * (n % 5)} | IN_GATHER
    survey, _ = opened(tmp_path, GATHERS.but(trace=moved))
    assert survey.traces.offset[:3].tolist() == [50, 200, 350]
    assert "byte 233" in survey.warnings[0]


def test_gathers_lie_midway_between_sources_and_receivers(tmp_path):
    def station(sign):
        return lambda i, x, n: 400_000 + 25 * x + sign * 100 * (1 + n % 5)

    ends = {(73, "i4"): station(1), (81, "i4"): station(-1), (77, "i4"): 70, (85, "i4"): 70}
    form = GATHERS.but(shape=(1, 20, 30), lines=BY_CDP, xy=(), scalar=1, trace=ends)
    assert opened(tmp_path, form)[0].geometry.track[2].tolist() == [400_050, 70]


def stations(sign):
    byte = 73 if sign < 0 else 81
    return {
        (byte, "i4"): lambda i, x, n: 400_000 + 25 * x + sign * 100 * (1 + n % 5),
        (byte + 4, "i4"): lambda i, x, n: 6_000_000 + 25 * i,
    }


def test_midpoints_confirm_line_numbers_in_an_unusual_place(tmp_path):
    form = GATHERS.but(lines=at(9, 13), xy=(), scalar=1, trace=stations(-1) | stations(1))
    survey, _ = opened(tmp_path, form)
    assert (survey.geometry.inlines, survey.warnings) == (Axis(2400, 1, 4), [])
    np.testing.assert_allclose(survey.geometry.to_map(2401, 712), [400_050, 6_000_025], atol=0.01)


@pytest.mark.parametrize("others", [{}, IN_GATHER, stations(-1) | stations(1)])
@pytest.mark.parametrize("by_offset", [False, True])
def test_missing_offsets_are_named_and_not_taken_from_another_field(tmp_path, others, by_offset):
    path = tmp_path / "in.sgy"
    write_form(path, GATHERS.but(trace={(37, "i4"): 0} | others))
    if by_offset:
        data = np.fromfile(path, np.uint8)
        data[3600:] = data[3600:].reshape(24, 5, -1).swapaxes(0, 1).ravel()
        data.tofile(path)
    survey = open_survey(path)
    assert (survey.kind, len(survey.traces)) == ("gathers", 120)
    assert not survey.traces.offset.any()
    assert "no header holds their offsets" in survey.warnings[0]

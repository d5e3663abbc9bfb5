import json
import pickle
import tracemalloc
from dataclasses import asdict, replace

import numpy as np
import pytest
from support.segy_files import Form, at, write_form

from stratal.core import (
    Axis,
    Cancelled,
    ImportSettings,
    Progress,
    StratalError,
    open_survey,
    read_volume,
)
from stratal.core.io import npy, scan
from stratal.core.io.opening import open_presumed
from stratal.core.io.segy import binning
from stratal.core.large import budget


@pytest.fixture
def path(tmp_path):
    return tmp_path / "in.sgy"


def test_crop_is_in_line_numbers_and_milliseconds(path):
    form = Form(steps=(2, 1), outline="ragged", order="shuffled")
    cube, present = write_form(path, form)
    crop = ImportSettings(inlines="2401:2412:4", crosslines=":714", z="111:9000:2")
    survey = open_survey(path, crop)
    geometry, kept = survey.geometry, np.s_[1:7:2, :5, 6:]
    assert (geometry.inlines, geometry.z) == (Axis(2402, 4, 3), Axis(112, 2, 34, "ms"))
    assert survey.memory_bytes == survey.read().data.nbytes
    np.testing.assert_array_equal(survey.read().data, cube[kept])
    np.testing.assert_array_equal(survey.read_inline(0), cube[kept][0])
    np.testing.assert_array_equal(survey.present, present[kept[:2]])
    np.testing.assert_allclose(geometry.to_map(2406, 712), form.map_points(3, 2), 0, 0.01)


@pytest.mark.parametrize("stride", [2, 3, 5])
def test_longer_interval_keeps_what_it_can_hold_and_aliases_nothing(tmp_path, stride):
    phase = np.pi * np.arange(600) / stride  # at the new Nyquist frequency
    low, high = np.sin(0.7 * phase), np.sin(1.1 * phase)
    muted, undefined, weights = low * (phase > 100), low.copy(), 1.0 * (phase > 100)
    undefined[0] = np.nan
    np.save(tmp_path / "in.npy", [low + high, muted, undefined, weights, 0 * low])
    survey = open_survey(tmp_path / "in.npy", ImportSettings(z=f"11:9000:{4 * stride}"))
    volume, kept, inside = survey.read(), np.s_[3::stride], np.s_[12:-12]
    assert volume.geometry.z == Axis(12, 4 * stride, len(low[kept]), "ms")
    [traces] = volume.data
    np.testing.assert_allclose(traces[[0, 2], inside], [low[kept][inside]] * 2, atol=0.01)
    assert not traces[1, phase[kept] < 98].any()
    np.testing.assert_array_equal(traces[3], weights[kept])
    assert np.isfinite(traces).all()
    assert volume.live.tolist() == [[True, True, True, True, False]]


def test_cropped_line_keeps_its_part_of_the_track(path):
    write_form(path, form := Form(shape=(1, 30, 10)))
    track = open_survey(path, ImportSettings(crosslines="720::10")).geometry.track
    np.testing.assert_allclose(track.T, form.map_points(0, [10, 20]), 0, 0.01)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"inlines": "1:5"}, "keeps no inlines; choose a range within 2400 to 2408"),
        ({"z": "::3"}, "multiple of 2"),
        ({"inlines": "9:1"}, "A up to B"),
        ({"z": "a:b"}, "not a range"),
        ({"z": "1:2:3:4"}, "not a range"),
        ({"z": "nan:4"}, "A up to B"),
        ({"inline_byte": 240}, "1 to 239"),
        ({"inline_byte": "9"}, "inline byte"),
        ({"sample_interval": 0}, "positive"),
        ({"z_unit": "s"}, "one of ms, m, ft"),
        ({"kind": "2d", "inline_byte": 189, "crossline_byte": 193}, "cannot on a 2-D line"),
    ],
)
def test_impossible_setting_names_the_remedy(path, given, cause):
    write_form(path, Form())
    with pytest.raises(StratalError, match=cause):
        open_survey(path, ImportSettings(**given))


def test_settings_survive_json(path):
    write_form(path, Form())
    guessed = open_survey(path, ImportSettings(inlines=(2401, None, 2))).guessed
    assert ImportSettings(**json.loads(json.dumps(asdict(guessed)))) == guessed


def test_overrides_are_followed(path):
    cube, _ = write_form(path, form := Form(lines=at(189, 191, kind="i2"), xy=at(73, 77)))
    given = ImportSettings(
        inline_byte=191,
        crossline_byte=189,
        coordinate_scalar=-10,
        z_unit="ft",
        first_sample=-5,
        sample_interval=12.5,
    )
    volume = read_volume(path, given)
    assert volume.geometry.z == Axis(-5, 12.5, 40, "ft")
    np.testing.assert_array_equal(volume.data, cube.transpose(1, 0, 2))
    np.testing.assert_allclose(
        volume.geometry.to_map(710, 2400), 10 * np.array(form.map_points(0, 0))
    )
    assert not read_volume(path, replace(given, x_byte=0)).geometry.has_coordinates
    assert read_volume(path, ImportSettings(kind="2d")).geometry.shape == (1, 108, 40)
    assert read_volume(path, ImportSettings(crossline_byte=189)).geometry.inlines.first == 710
    assert not np.allclose(read_volume(path, ImportSettings(sample_format="ibm")).data, cube)


@pytest.mark.parametrize(
    ("form", "z", "warns"),
    [
        (Form(text="C 1 DOMAIN: DEPTH", interval=5000), Axis(100, 5, 40, "m"), True),
        (Form(text="C 1 Z UNIT: FEET", interval=20), Axis(100, 20, 40, "ft"), True),
        (Form(text="C 1 SOURCE DEPTH 6 M\nC 2 DEPTH MIGRATION"), Axis(100, 2, 40, "ms"), False),
        (Form(text="C 1 DEPTH DOMAIN, STRETCHED TO TIME"), Axis(100, 2, 40, "ms"), False),
        (Form(trace={(215, "i2"): -10}), Axis(10, 2, 40, "ms"), False),
        (Form(trace={(215, "i2"): 10}, binary={3501: 0}), Axis(100, 2, 40, "ms"), True),
        (Form(text="C 1 PSDM STACK, DEPTH IN FEET"), Axis(100, 2, 40, "ft"), True),
        (Form(text="C 1 FINAL\nC 2 DEPTH IN METRES"), Axis(100, 2, 40, "m"), True),
        (Form(text="C 1 PSDM VOLUME IN DEPTH (M)"), Axis(100, 2, 40, "m"), True),
        (Form(text="C 1 WATER DEPTH IN METRES"), Axis(100, 2, 40, "ms"), False),
        (Form(text="C 1 CABLE: DEPTH IN METRES 7"), Axis(100, 2, 40, "ms"), False),
        (Form(interval=10), Axis(100, 0.01, 40, "ms"), True),
        (Form(interval=20, shape=(3, 4, 2000)), Axis(100, 0.02, 2000, "ms"), False),
        (Form(interval=0), Axis(100, 4, 40, "ms"), True),
    ],
)
def test_vertical_axis_is_worked_out_and_doubt_is_said(path, form, z, warns):
    write_form(path, form)
    survey = open_survey(path)
    assert (survey.geometry.z, bool(survey.warnings)) == (z, warns)


def test_text_header_is_there_for_the_dialog(path):
    write_form(path, Form(text="C 1 FIRST\nC 2 <b>SECOND", endian="<", encoding="ascii"))
    survey = open_survey(path)
    assert survey.text_header == "C 1 FIRST\nC 2 <b>SECOND"
    assert survey.read_traces([]).shape == (0, 40)


def test_scripts_hear_what_only_reading_finds(path):
    write_form(path, Form(flaws=("nan",)))
    assert open_survey(path).warnings == []
    with pytest.warns(UserWarning, match=r"4 samples .* \(number 4 in the file\)"):
        read_volume(path)


def test_reading_makes_no_second_cube_and_can_be_cancelled(path, monkeypatch):
    monkeypatch.setenv("STRATAL_THREADS", "2")
    cube, _ = write_form(path, Form(shape=(50, 50, 2400)))
    survey, peaks = open_survey(path), []
    for work in (survey.read, survey.amplitudes):
        tracemalloc.start()
        result = work()
        peaks.append(tracemalloc.get_traced_memory()[1] / cube.nbytes)
        tracemalloc.stop()
    assert peaks[0] < 1.4
    assert peaks[1] < 0.4
    assert result.rms == pytest.approx(np.sqrt(np.mean(cube**2, dtype=float)))
    with pytest.raises(Cancelled):
        survey.read(progress=Progress(cancelled=lambda: True))


@pytest.mark.parametrize("shape", [(3, 4, 5), (4, 5)])
@pytest.mark.parametrize("save", [np.asarray, np.asfortranarray, lambda a: a.astype(">i2")])
def test_array_is_a_cube_or_a_line(tmp_path, shape, save):
    array = np.arange(np.prod(shape), dtype=float).reshape(shape)
    np.save(tmp_path / "a.npy", save(array))
    volume = read_volume(tmp_path / "a.npy", ImportSettings(sample_interval=5, z_unit="m"))
    assert volume.geometry.z == Axis(0, 5, 5, "m")
    np.testing.assert_array_equal(volume.data, array.reshape(-1, 4, 5))
    assert "4 ms is assumed" in open_survey(tmp_path / "a.npy").warnings[0]


@pytest.mark.parametrize("order", "CF")
def test_array_is_read_in_parts_and_may_not_shrink(tmp_path, monkeypatch, order):
    monkeypatch.setattr(npy, "SLAB_BYTES", 3 * 4 * 20)
    cube = np.arange(200, dtype=np.float32).reshape(4, 5, 10)
    np.save(path := tmp_path / "a.npy", np.asarray(cube, order=order))
    survey = open_survey(path)
    for box in np.s_[:, 2:3, :], np.s_[1::2, ::-2, 2:9]:
        np.testing.assert_array_equal(survey.read_box(*box), cube[box])
    np.testing.assert_array_equal(survey.read_traces([7, 8, 0]), cube.reshape(20, 10)[[7, 8, 0]])
    path.write_bytes(path.read_bytes()[:-8])
    with pytest.raises(StratalError, match="become shorter"):
        survey.read()


def test_padding_with_nan_is_counted_once_and_takes_a_few_bytes_a_trace(tmp_path):
    cube = np.ones((200, 500, 4), np.float32)
    cube[1:, 1:, 2:] = cube[0, 2] = np.nan
    np.save(tmp_path / "a.npy", cube)
    survey = open_survey(tmp_path / "a.npy", ImportSettings(sample_interval=4))
    survey.read_box(slice(1), samples=slice(1))
    size = len(pickle.dumps(survey))
    tracemalloc.start()
    survey.read(), survey.read_box(samples=slice(3))
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert kept < 4 * 200 * 500
    assert len(pickle.dumps(survey)) == size
    assert survey.warnings == [
        "Set to zero: 198,606 samples with no value (NaN, infinite or 1e30) in 99,302 traces "
        "(numbers 3, 502-1000, 1002-1500, 1502-2000, 2002-2500 and 97,305 more in the file)."
    ]


@pytest.mark.parametrize(
    "array", [np.zeros(5), np.zeros((2, 0)), np.zeros((2, 2), complex), np.array([[{}]])]
)
def test_other_arrays_are_refused(tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    with pytest.raises(StratalError, match="save"):
        open_survey(tmp_path / "a.npy")


def test_cube_beyond_a_containers_limit_is_refused_before_it_is_read(path, monkeypatch):
    write_form(path, Form())
    monkeypatch.setattr(budget, "_group_limits", lambda: [10_000])
    with pytest.raises(StratalError, match=r"needs 17\.3 kB, more memory than there is"):
        open_survey(path).read()


def test_missing_file_and_folder_are_refused(tmp_path):
    with pytest.raises(StratalError, match="Cannot read"):
        open_survey(tmp_path / "absent.sgy")
    with pytest.raises(StratalError, match="not a file"):
        open_survey(tmp_path)


@pytest.mark.parametrize("z", [None, "110:170", "104:170:4"])
def test_box_is_that_part_of_the_cube_even_after_pickling(path, z):
    write_form(path, Form(outline="holes", order="crossline", samples_as="ibm"))
    survey = open_survey(path, ImportSettings(inlines="2401:", z=z))
    cube, copy = survey.read().data, pickle.loads(pickle.dumps(survey))
    for box in np.s_[:, :, :], np.s_[2:5, 3:4, :], np.s_[::2, ::-3, 7:8], np.s_[:3, 4:4, 9:1:-2]:
        np.testing.assert_array_equal(copy.read_box(*box), cube[box], strict=True)
    np.testing.assert_array_equal(copy.read_box(samples=slice(9, 1, -2)), cube[..., 9:1:-2])


@pytest.mark.parametrize("order", ["inline", "crossline", "descending", "snake"])
def test_only_a_full_sorted_cube_is_presumed_from_a_few_headers(path, order):
    cube, _ = write_form(path, Form(shape=(90, 70, 4), order=order, steps=(2, 1)))
    presumed = open_presumed(path, ImportSettings(inlines="2402:"))
    if order == "snake":
        assert presumed is None
    else:
        np.testing.assert_array_equal(presumed.read().data, cube[1:])
        np.testing.assert_allclose(presumed.geometry.to_map(2406, 712), Form().map_points(3, 2))


@pytest.mark.parametrize("offsets", [(), (100, 200, 300)])
def test_scan_in_blocks_with_sampled_coordinates_finds_the_same_survey(path, monkeypatch, offsets):
    flaws = "stray", "duplicate"
    write_form(path, Form(shape=(90, 80, 2), outline="holes", flaws=flaws, offsets=offsets))
    whole = open_survey(path)
    monkeypatch.setattr(scan, "_BLOCK_TRACES", 1000)
    monkeypatch.setattr(binning, "_MANY_TRACES", 5000)
    lean = open_survey(path)
    assert (lean.geometry, lean.warnings) == (whole.geometry, whole.warnings)
    assert len(lean.warnings) == (1 if offsets else 2)
    np.testing.assert_array_equal(lean.trace_numbers, whole.trace_numbers)

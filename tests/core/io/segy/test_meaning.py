"""Header fields that change what the samples and coordinates mean, on the way in and out."""

import json

import numpy as np
import pytest
import segyio
from support.segy_files import Form, write_form, write_traces

from stratal.core import Axis, ImportSettings, Volume, open_survey, write_segy
from stratal.core.io.segy.write import segy_writer
from stratal.core.runs.convert import convert_survey

KIND, UNIT, LAG, DELAY, WEIGHT = ((byte, "i2") for byte in (29, 89, 105, 109, 169))
INLINE, CROSSLINE = np.indices((6, 10)).reshape(2, -1)
CUBE = {189: INLINE + 1, 193: CROSSLINE + 1}
STEPS = np.arange(40)
LONGITUDE, LATITUDE = -4.25 + 2e-4 * STEPS, 55.5 + 1e-4 * STEPS


def opened(tmp_path, form, **settings):
    write_form(tmp_path / "in.sgy", form)
    return open_survey(tmp_path / "in.sgy", ImportSettings(**settings))


def by_every_route(survey):
    """The file itself, a store of it, a copy of that store, and SEG-Y from the copy."""
    yield survey
    for name in ("a.zarr", "b.zarr", "back.sgy"):
        convert_survey(survey, survey.path.with_name(name))
        yield (survey := open_survey(survey.path.with_name(name)))


def written(survey):
    write_segy(path := survey.path.with_name("out.sgy"), survey.read(), like=survey)
    return path


def by_segyio(path, *places):
    with segyio.open(path, ignore_geometry=True) as file:
        return [file.bin[byte] if byte > 240 else file.attributes(byte)[:] for byte in places]


@pytest.mark.parametrize(("code", "filling"), [(2, -999.25), (3, 7.0), (2, np.nan)])
def test_dead_traces_are_masked_whatever_they_hold(tmp_path, code, filling):
    is_dead = CROSSLINE > 6
    samples = np.where(is_dead[:, None], filling, np.ones((60, 8), np.float32))
    write_traces(tmp_path / "in.sgy", CUBE | {KIND: np.where(is_dead, code, 1)}, samples)
    for survey in by_every_route(open_survey(tmp_path / "in.sgy")):
        volume = survey.read()
        np.testing.assert_array_equal(volume.data.reshape(60, 8).sum(axis=1), 8 * ~is_dead)
        np.testing.assert_array_equal(volume.live.ravel(), ~is_dead)
        assert (survey.amplitudes().live_traces, survey.warnings) == (42, [])
        np.testing.assert_array_equal(by_segyio(written(survey), 29)[0], 1 + is_dead)
    assert survey.path.read_bytes() == (tmp_path / "in.sgy").read_bytes()


def test_file_that_is_all_marked_dead_is_read_with_a_warning(tmp_path):
    samples = write_traces(tmp_path / "in.sgy", CUBE | {KIND: 2})
    survey = open_survey(tmp_path / "in.sgy")
    np.testing.assert_array_equal(survey.read().data.reshape(60, 8), samples)
    assert "marked as dead" in survey.warnings[0]


@pytest.mark.parametrize("code", [4, 6, 10, 20])
@pytest.mark.parametrize("numbered", [True, False])
def test_auxiliary_traces_do_not_take_the_place_of_seismic(tmp_path, code, numbered):
    rows = np.r_[0, 0, :30, 30, 30:60]
    is_other = np.isin(np.arange(63), (0, 1, 32))
    fields = {byte: values[rows] * (numbered | ~is_other) for byte, values in CUBE.items()}
    samples = write_traces(tmp_path / "in.sgy", fields | {KIND: np.where(is_other, code, 1)})
    survey = open_survey(tmp_path / "in.sgy")
    np.testing.assert_array_equal(survey.read().data.reshape(60, 8), samples[~is_other])
    (warning,) = survey.warnings
    assert "auxiliary, by byte 29: 3 traces (numbers 1-2, 33 " in warning


@pytest.mark.parametrize("exponents", [3, -2, CROSSLINE % 4])
@pytest.mark.parametrize("crop", [None, "::4"])
def test_trace_weighting_is_applied_once(tmp_path, exponents, crop):
    stored = np.ones((60, 8), np.float32) * 2.0 ** np.reshape(exponents, (-1, 1))
    write_traces(tmp_path / "in.sgy", CUBE | {WEIGHT: exponents}, stored)
    for survey in by_every_route(open_survey(tmp_path / "in.sgy", ImportSettings(z=crop))):
        np.testing.assert_allclose(survey.read().data, 1, 1e-5)
        np.testing.assert_allclose(survey.read_traces([7, 2]), 1, 1e-5)
        np.testing.assert_allclose(open_survey(written(survey)).read().data, 1, 1e-5)


@pytest.mark.parametrize(("code", "unit"), [(0, "m"), (1, "m"), (2, "ft")])
def test_depth_code_gives_a_depth_axis_and_is_not_written_over_time(tmp_path, code, unit):
    form = Form(trace={KIND: 25}, binary={3255: code})
    assert opened(tmp_path, form).geometry.z == Axis(100, 2, 40, unit)
    assert set(by_segyio(written(opened(tmp_path, form)), 29)[0]) == {25}
    assert set(by_segyio(written(opened(tmp_path, form, z_unit="ms")), 29)[0]) == {1}


@pytest.mark.parametrize(
    ("delay", "lag", "first"), [(0, -1000, 1000), (0, 100, -100), (0, 7, 0), (200, -1000, 200)]
)
def test_lag_time_gives_the_start_only_where_the_delay_does_not(tmp_path, delay, lag, first):
    survey = opened(tmp_path, Form(delay=delay, trace={LAG: lag}))
    assert survey.geometry.z.first == first
    assert ("lag time A" in " ".join(survey.warnings)) == (first != delay)


@pytest.mark.parametrize(
    ("delay", "lag", "new"), [(1000, -1000, -1020), (0, -1000, -1020), (1000, 7, 7)]
)
def test_both_start_fields_follow_a_crop(tmp_path, delay, lag, new):
    survey = opened(tmp_path, Form(delay=delay, trace={LAG: lag}, outline="ragged"), z="1020:")
    convert_survey(survey, tmp_path / "part.sgy")
    for path in (written(survey), tmp_path / "part.sgy"):
        lags, delays = by_segyio(path, 105, 109)
        assert (set(lags) - {0}, set(delays)) == ({new}, {1020})


def test_start_that_is_set_to_zero_is_not_undone_by_the_lag(tmp_path):
    survey = opened(tmp_path, Form(delay=0, trace={LAG: -1000}), first_sample=0)
    convert_survey(survey, tmp_path / "all.sgy")
    for path in (written(survey), tmp_path / "all.sgy"):
        assert open_survey(path).geometry.z.first == 0


@pytest.mark.parametrize(("code", "unit"), [(1, "m"), (2, "ft")])
@pytest.mark.parametrize("z_unit", ["ms", "m", "ft"])
def test_unit_of_coordinates_is_kept_whatever_that_of_depth(tmp_path, code, unit, z_unit):
    for survey in by_every_route(opened(tmp_path, Form(binary={3255: code}), z_unit=z_unit)):
        assert (survey.geometry.xy_unit, survey.geometry.z.unit) == (unit, z_unit)
        assert by_segyio(written(survey), 3255) == [code]


def test_store_that_records_no_unit_takes_that_of_its_binary_header(tmp_path):
    convert_survey(opened(tmp_path, Form(binary={3255: 2})), store := tmp_path / "a.zarr")
    described = json.loads((store / "stratal/zarr.json").read_text())
    del described["attributes"]["xy_unit"]
    (store / "stratal/zarr.json").write_text(json.dumps(described))
    assert open_survey(store).geometry.xy_unit == "ft"


def sexagesimal(degrees):
    minutes, seconds = np.divmod(np.abs(degrees) * 3600, 60)
    return np.sign(degrees) * (minutes // 60 * 10_000 + minutes % 60 * 100 + seconds)


@pytest.mark.parametrize(
    ("code", "scalar", "kind", "stored"),
    [
        (3, -10000, "i4", lambda degrees: 10_000 * degrees),
        (0, -10000, "i4", lambda degrees: 10_000 * degrees),
        (2, -100, "i4", lambda degrees: 360_000 * degrees),
        (3, 1, "f4", lambda degrees: degrees),
        (4, -100, "i4", lambda degrees: 100 * sexagesimal(degrees)),
    ],
)
def test_angles_are_read_as_degrees_and_written_as_finely(tmp_path, code, scalar, kind, stored):
    fields = {
        21: STEPS + 1,
        UNIT: code,
        (73, kind): stored(LONGITUDE),
        (77, kind): stored(LATITUDE),
    }
    write_traces(tmp_path / "in.sgy", fields, scalar=scalar)
    for survey in by_every_route(open_survey(tmp_path / "in.sgy")):
        assert survey.geometry.xy_unit == "deg"
        np.testing.assert_allclose(survey.geometry.track.T, [LONGITUDE, LATITUDE], 0, 5e-6)
        units, scalars, *points = by_segyio(written(survey), 89, 71, 181, 185, 73, 77)
        degrees = np.array(points) / -scalars / {2: 3600, 3: 1}[units[0]]
        np.testing.assert_allclose(degrees, [LONGITUDE, LATITUDE] * 2, 0, 5e-6)


@pytest.mark.parametrize("code", [2, 3])
@pytest.mark.parametrize("origin", [(435_000, 6_477_000), (100, 20)])
def test_projected_coordinates_with_a_wrong_unit_code_stay_lengths(tmp_path, code, origin):
    fields = {21: STEPS + 1, UNIT: code, 73: origin[0] + 25 * STEPS, 77: origin[1]}
    write_traces(tmp_path / "in.sgy", fields, scalar=1, binary={3255: 1})
    geometry = open_survey(tmp_path / "in.sgy").geometry
    assert (geometry.xy_unit, geometry.track[0].tolist()) == ("m", list(origin))


def test_projection_and_line_name_outlast_any_history(tmp_path):
    last = ["LINE NAME: NS-01", "DATUM ED50", "PROJECTED" + " UTM 31N" * 7 + " AS EPSG 23031"]
    cards = [f"C{n:2} STEP {n}" for n in range(1, 36)] + last
    survey = opened(tmp_path, Form(text="\n".join(cards)))
    for name in "ab":
        write_segy(tmp_path / name, survey.read(), like=survey, history=["Flattened"] * 40)
        survey = open_survey(tmp_path / name)
        with segyio.open(survey.path) as file:
            assert all(words in file.text[0] for words in (b"NS-01", b"ED50", b"23031", b"Flat"))
    assert "NS-01" in survey.geometry.line_names


@pytest.mark.parametrize(
    ("binary", "expected"), [({}, [3, 3, 2]), ({3213: 4, 3227: 60, 3229: 2}, [4, 60, 2])]
)
@pytest.mark.parametrize("su", [False, True])
def test_gathers_keep_their_ensemble_fields_and_dead_flags(tmp_path, binary, expected, su):
    codes = {KIND: lambda i, x, n: 1 + (n % 7 == 0)}
    survey = opened(
        tmp_path, Form((3, 4, 20), offsets=(50, 150, 250), trace=codes, binary=binary, su=su)
    )
    shifts = np.ones((36, 20), np.float32) * (np.arange(36) % 3)[:, None]
    with segy_writer(tmp_path / "out.sgy", survey.geometry, like=survey) as writer:
        writer.write_like(shifts, range(36))
    *ensemble, kinds = by_segyio(tmp_path / "out.sgy", 3213, 3227, 3229, 29)
    assert ensemble == ([3, 3, 2] if su else expected)
    np.testing.assert_array_equal(kinds, by_codes := 1 + (np.arange(36) % 7 == 0))
    assert not open_survey(tmp_path / "out.sgy").read_traces(np.flatnonzero(by_codes == 2)).any()
    write_segy(
        tmp_path / "stack.sgy", Volume.from_array(np.ones((3, 4, 20)), survey.geometry), like=survey
    )
    assert by_segyio(tmp_path / "stack.sgy", 3213, 3227, 3229) == [1, 1, 4]

import warnings
from dataclasses import replace

import numpy as np
import pytest
import segyio
from hypothesis import given
from hypothesis import strategies as st
from support.segy_files import Form, at, write_form

from stratal.core import (
    Axis,
    Cancelled,
    Geometry,
    ImportSettings,
    Progress,
    StratalError,
    Volume,
    open_survey,
    read_volume,
    write_segy,
)
from stratal.core.io.segy.write import segy_writer
from stratal.core.survey import MapTransform

PRIVATE_FIELD = {(233, "i4"): lambda i, x, n: 1000 * i + x + 70_000 * (n % 3)}


def source(tmp_path, form, **settings):
    write_form(tmp_path / "in.sgy", form)
    return open_survey(tmp_path / "in.sgy", ImportSettings(**settings))


def columns(path, *places):
    with segyio.open(path, ignore_geometry=True) as file:
        return [file.attributes(byte)[:] for byte in places]


def line_axes(fewest):
    return st.builds(Axis, st.integers(-50, 90_000), st.integers(1, 25), st.integers(fewest, 9))


VERTICAL_AXES = st.builds(
    Axis,
    st.sampled_from([0, -12.5, 1000.125, 1 / 3, 70_001.5]),
    st.sampled_from([4, 0.25, 1 / 3, 3.048, 100, 0.004]),
    st.integers(1, 40),
    st.sampled_from(["ms", "m", "ft"]),
)


@given(line_axes(1), line_axes(2), VERTICAL_AXES, st.none() | st.floats(0, 6), st.integers(0, 99))
def test_volume_survives_a_round_trip(tmp_path_factory, inlines, crosslines, z, azimuth, seed):
    rng, path = np.random.default_rng(seed), tmp_path_factory.getbasetemp() / "trip.sgy"
    geometry = Geometry(inlines, crosslines, z)
    if azimuth is not None:
        cos, sin = 12.5 * np.cos(azimuth), 12.5 * np.sin(azimuth)
        geometry = replace(geometry, transform=MapTransform((5e5, 6e6), (cos, sin), (-sin, cos)))
    data = rng.standard_normal(geometry.shape) * 10.0 ** rng.integers(-20, 20)
    data[0, 0] = 0
    volume = Volume.from_array(data, geometry)
    write_segy(path, volume)
    back = read_volume(path)
    assert (back.geometry.inlines.values == inlines.values).all()
    assert (back.geometry.crosslines, back.geometry.z) == (crosslines, z)
    np.testing.assert_array_equal(back.data, volume.data)
    np.testing.assert_array_equal(back.live, volume.live)
    lines = inlines.values[:, None], crosslines.values
    np.testing.assert_allclose(back.geometry.to_map(*lines), geometry.to_map(*lines), 0, 0.02)


@pytest.mark.parametrize(
    "form",
    [
        Form(outline="ragged", order="shuffled"),
        Form(lines=at(5, 21), xy=at(73, 77), endian="<", samples_as="i2", scalar=-10),
        Form(lines=at(9, 13), xy=at(81, 85, kind="f4"), scalar=1, extra_headers=1),
        Form(binary={3501: 0}, trace={(215, "i2"): 77}, flaws=("stray", "duplicate")),
    ],
)
def test_plain_segyio_opens_a_written_cube_with_the_source_headers(tmp_path, form):
    survey = source(tmp_path, form.but(trace=form.trace | PRIVATE_FIELD))
    volume, out = survey.read(), tmp_path / "out.sgy"
    write_segy(out, volume, like=survey, history=["Flattened from Ñandú.sgy\nepsilon 0.1"])
    with segyio.open(out) as file:
        np.testing.assert_array_equal(segyio.tools.cube(file), volume.data)
        assert (file.ilines[0], file.xlines[-1], *file.samples[:2]) == (2400, 721, 100, 102)
        assert b"Flattened from Nandu.sgy epsilon 0.1" in file.text[0]
        assert b"SYNTHETIC CUBE" in file.text[0]
    carried, x, y, scalar = (each.reshape(9, 12) for each in columns(out, 233, 181, 185, 71))
    present, (i, j) = survey.present, np.indices((9, 12))
    np.testing.assert_array_equal(carried % 70_000, (1000 * i + j) * present)
    np.testing.assert_allclose([x / -scalar, y / -scalar], form.map_points(i, j), 0, 0.3)
    back = open_survey(out)
    np.testing.assert_array_equal(back.present, present)
    assert back.warnings == []


def test_xtgeo_reads_the_same_cube_and_place(tmp_path):
    with warnings.catch_warnings(action="ignore"):
        import xtgeo

        survey = source(tmp_path, Form(outline="ragged", bins=(25, 12.5)))
        volume = survey.read()
        write_segy(tmp_path / "out.sgy", volume, like=survey)
        cube = xtgeo.cube_from_file(tmp_path / "out.sgy")
    np.testing.assert_array_equal(cube.values, volume.data)
    found = cube.xori, cube.yori, cube.xinc, cube.yinc, cube.zori, cube.zinc
    np.testing.assert_allclose(found, (430_000, 6_100_000, 25, 12.5, 100, 2), 0, 0.02)


def test_cropped_volume_takes_the_headers_of_its_own_traces(tmp_path):
    whole = source(tmp_path, Form(trace=PRIVATE_FIELD, order="crossline"))
    part = read_volume(whole.path, ImportSettings(inlines=(2402, 2406, 4), crosslines=(720, None)))
    write_segy(tmp_path / "out.sgy", part, like=whole)
    assert (columns(tmp_path / "out.sgy", 233)[0] % 70_000).tolist() == [2010, 2011, 6010, 6011]


@pytest.mark.parametrize("shape", [(1, 30, 20), (30, 1, 20)])
def test_line_keeps_its_trace_order_and_numbers(tmp_path, shape):
    survey = source(tmp_path, Form(shape=shape, order="descending"))
    write_segy(tmp_path / "out.sgy", survey.read(), like=survey)
    places = 1, 181, 185, 189, 193
    np.testing.assert_array_equal(*(columns(tmp_path / n, *places) for n in ("in.sgy", "out.sgy")))
    written = open_survey(tmp_path / "out.sgy")
    np.testing.assert_array_equal(written.read_traces(range(30)), survey.read_traces(range(30)))


def test_gathers_stream_out_with_their_headers(tmp_path):
    form = Form(shape=(3, 4, 20), lines=at(9, 13), offsets=(-50, 50, 150), trace=PRIVATE_FIELD)
    survey = source(tmp_path, form)
    with segy_writer(tmp_path / "out.sgy", survey.geometry, like=survey) as writer:
        for numbers in np.array_split(survey.traces.numbers, 5):
            writer.write_like(2 * survey.read_traces(numbers), numbers)
    back = open_survey(tmp_path / "out.sgy")
    assert (back.kind, back.geometry.crosslines) == ("gathers", survey.geometry.crosslines)
    np.testing.assert_array_equal(back.read_traces(range(36)), 2 * survey.read_traces(range(36)))
    np.testing.assert_array_equal(
        columns(back.path, 37, 233, 189), columns(survey.path, 37, 233, 9)
    )

    write_segy(back.path, Volume.from_array(np.ones((3, 4, 20)), survey.geometry), like=survey)
    assert open_survey(back.path).kind == "3d"
    assert not columns(back.path, 37)[0].any()


def test_long_traces_use_the_wide_sample_count(tmp_path):
    volume = Volume.from_array(np.arange(140_000).reshape(2, -1))
    write_segy(tmp_path / "out.sgy", volume)
    np.testing.assert_array_equal(read_volume(tmp_path / "out.sgy").data, volume.data)


def test_neither_the_input_nor_a_cancelled_output_is_touched(tmp_path):
    survey = source(tmp_path, Form())
    with pytest.raises(StratalError, match="is the input"):
        write_segy(survey.path, survey.read(), like=survey)
    with pytest.raises(Cancelled):
        write_segy(tmp_path / "out.sgy", survey.read(), progress=Progress(cancelled=lambda: True))
    assert [path.name for path in tmp_path.iterdir()] == ["in.sgy"]

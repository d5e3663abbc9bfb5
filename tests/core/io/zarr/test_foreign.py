import pickle

import numpy as np
import pytest
import xarray
import zarr
from support.segy_files import Form, write_form
from support.stores import assert_same_survey, convert

from stratal.core import Axis, ImportSettings, StratalError, open_survey

CUBE = np.random.default_rng(0).standard_normal((5, 6, 20), np.float32)
AXES = Axis(10, 2, 5), Axis(100, 1, 6), Axis(40, 4, 20, "ms")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "theirs.zarr"


def dataset(names=("inline", "crossline", "time")):
    coords = {name: axis.values for name, axis in zip(names, AXES, strict=True)}
    return xarray.Dataset({"stack": (names, CUBE)}, coords)


def save(data, path, version=3, **options):
    data.to_zarr(path, zarr_format=version, consolidated=False, **options)
    return open_survey(path)


def axes(survey):
    return survey.geometry.inlines, survey.geometry.crosslines, survey.geometry.z


@pytest.mark.parametrize("version", [2, 3])
def test_dimensions_may_come_in_any_order_and_run_backwards(path, version):
    data = dataset(("iline", "XLINE", "twt"))
    data = data.assign_coords(cdp_x=5e5 + 25 * data.XLINE + 0 * data.iline)
    data = data.assign_coords(cdp_y=6e6 + 12.5 * data.iline + 0 * data.XLINE)
    data = data.isel(iline=slice(None, None, -1)).transpose("twt", "iline", "XLINE")
    survey = save(data, path, version, encoding={"stack": {"chunks": (8, 2, 4)}})
    assert (axes(survey), survey.warnings) == (AXES, [])
    np.testing.assert_array_equal(survey.read().data, CUBE)
    np.testing.assert_allclose(survey.geometry.to_map(12, 101), (502_525, 6_000_150))
    box = np.s_[1::2, ::-1, 3:4]
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(survey)).read_box(*box), CUBE[box])


def test_missing_lines_are_absent_and_stay_so_in_segy(path):
    survey = save(dataset().drop_sel(inline=14), path)
    assert axes(survey) == AXES
    assert survey.present.all(axis=1).tolist() == [True, True, False, True, True]
    np.testing.assert_array_equal(survey.read().data, CUBE * survey.present[..., None])
    convert(path, path.with_suffix(".sgy"))
    assert_same_survey(open_survey(path.with_suffix(".sgy")), survey)


@pytest.mark.parametrize(
    ("name", "values", "attributes", "z", "warned"),
    [
        ("time", AXES[2].values.astype("f4") / 1000, {"units": "s"}, AXES[2], 0),
        ("time", AXES[2].values / 1000, {}, AXES[2], 1),
        ("time", AXES[2].values.astype("timedelta64[ms]"), {}, AXES[2], 0),
        ("depth", AXES[2].values, {"units": "feet"}, Axis(40, 4, 20, "ft"), 0),
        ("sample", np.arange(20), {}, Axis(0, 4, 20, "ms"), 1),
    ],
)
def test_vertical_unit_is_read_or_its_guess_is_told(path, name, values, attributes, z, warned):
    data = dataset(("inline", "crossline", name)).assign_coords({name: (name, values, attributes)})
    survey = save(data, path)
    assert (survey.geometry.z, len(survey.warnings)) == (z, warned)


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("packing", [{"dtype": "i2", "scale_factor": 1e-3}, {}])
def test_packed_samples_and_their_blanks_are_decoded(path, version, packing):
    data = dataset().where(lambda data: data.inline > 10)
    survey = save(data, path, version, encoding={"stack": {"_FillValue": -9999, **packing}})
    np.testing.assert_allclose(survey.read().data, data["stack"].fillna(0), 0, 6e-4)
    assert "120 samples with no value" in survey.warnings[0]


@pytest.mark.parametrize("version", [2, 3])
def test_fill_value_of_zero_is_a_blank_when_values_are_offset(path, version):
    data = dataset().where(lambda data: data.inline > 10)
    packing = {"dtype": "u2", "scale_factor": 1e-3, "add_offset": -30, "_FillValue": 0}
    survey = save(data, path, version, encoding={"stack": packing})
    np.testing.assert_allclose(survey.read().data, data["stack"].fillna(0), 0, 6e-4)


def test_one_inline_is_a_line(path):
    survey = save(dataset().sel(inline=12), path)
    assert (survey.kind, survey.geometry.inlines) == ("2d", Axis(12, 1, 1))
    np.testing.assert_array_equal(survey.read().data, CUBE[1:2])


def test_bare_array_is_read_as_a_numpy_file_would_be(path):
    zarr.create_array(path, data=CUBE)
    survey = open_survey(path, ImportSettings(sample_interval=2))
    assert survey.geometry.z == Axis(0, 2, 20, "ms")
    assert ["taken as (inline, crossline, sample)" in each for each in survey.warnings] == [True]
    np.testing.assert_array_equal(survey.read().data, CUBE)


def test_copy_of_our_store_that_xarray_changed_is_read_by_its_own_coordinates(path, tmp_path):
    write_form(tmp_path / "in.sgy", Form(outline="holes"))
    convert(tmp_path / "in.sgy", tmp_path / "ours.zarr")
    part = xarray.open_zarr(tmp_path / "ours.zarr", chunks=None).sel(inline=slice(2402, 2406))
    wanted = open_survey(tmp_path / "in.sgy", ImportSettings(inlines="2402:2406"))
    assert_same_survey(save(part, path), wanted)


def test_one_of_several_cubes_is_chosen_by_its_folder(path):
    with pytest.raises(StratalError, match=r"several arrays \(far, stack\)"):
        save(dataset().assign(far=lambda data: -data["stack"]), path)
    survey = open_survey(path / "far")
    assert axes(survey) == AXES
    np.testing.assert_array_equal(survey.read().data, -CUBE)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (dataset(("cdp", "offset", "time")), "not a stack"),
        (dataset().drop_sel(time=48), "not evenly spaced"),
        (dataset().assign_coords(inline=[1, 2, 2, 3, 4]), "repeat"),
        (dataset().drop_vars("stack"), "no readable array"),
    ],
)
def test_what_is_no_cube_is_refused(path, data, words):
    with pytest.raises(StratalError, match=words):
        save(data, path)


@pytest.mark.parametrize("name", ["stack/c/0/0/0", "stack/zarr.json", "time/zarr.json"])
def test_damage_gives_a_sentence(path, name):
    save(dataset(), path)
    (path / name).write_bytes(b"junk")
    with pytest.raises(StratalError, match="damaged"):
        open_survey(path).read()


@pytest.mark.parametrize("samples", [20, 6])
@pytest.mark.parametrize("version", [2, 3])
def test_maps_of_arrays_without_dimension_names_go_by_their_shape(path, version, samples):
    group, (i, x) = zarr.open_group(path, mode="w", zarr_format=version), np.indices((5, 6))
    arrays = {"data": CUBE[..., :samples], "x": 5e5 + 25.0 * x, "y": 6e6 + 25.0 * i}
    for name, values in (arrays | {"trace_mask": i + x > 0}).items():
        group.create_array(name, data=values)
    survey = open_survey(path)
    np.testing.assert_allclose(survey.geometry.to_map(2, 3), (500_050, 6_000_025))
    np.testing.assert_array_equal(survey.read().data, arrays["data"] * (i + x > 0)[..., None])


@pytest.mark.parametrize(
    ("kind", "marks", "blank"),
    [
        ("f4", {"_FillValue": "NaN"}, None),
        ("f4", {"_FillValue": "-999.25"}, -999.25),
        ("f4", {"missing_value": [-999.25, 1e40]}, -999.25),
        ("i2", {"missing_value": 1e20}, None),
        ("i2", {"missing_value": 3.5, "_FillValue": -32768}, -32768),
    ],
)
def test_mark_for_no_value_may_be_text_a_list_or_beyond_the_type(path, kind, marks, blank):
    values = np.arange(600).reshape(CUBE.shape).astype(kind)
    stored = np.where(values == 0, blank or 0, values).astype(kind)
    zarr.create_array(path, data=stored, attributes=marks)
    np.testing.assert_array_equal(open_survey(path).read().data, values)


def test_nan_is_traced_to_its_place_through_a_crop_and_a_piece(path):
    values = CUBE.copy()
    values[3, 5, 2:4] = np.nan
    save(dataset().copy(data={"stack": values}), path)
    survey = open_survey(path, ImportSettings(inlines="12::4", crosslines="101:"))
    for part in (survey, survey.piece(slice(1, 2), slice(2, 5))):
        part.read_box(crosslines=slice(None, None, -2))
        assert "2 samples" in part.warnings[0]
        assert "(number 24 in the file)" in part.warnings[0]

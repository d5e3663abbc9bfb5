import numpy as np
import pytest
import segyio
from support.segy_files import Form, at, write_form
from support.stores import assert_same_survey, convert, records, there_and_back

from stratal.core import ImportSettings, open_survey, write_segy
from stratal.core.io.zarr import write

NOISE = {(233, "i4"): lambda i, x, n: n * 7919 + 13}
WALK = {(189, "i4"): lambda i, x, n: 300 + n // 2, (193, "i4"): lambda i, x, n: 800 - 2 * n // 3}
LINE = Form(shape=(1, 30, 40))
STANDARD = {
    "plain": Form(trace=NOISE),
    "by crossline": Form(order="crossline", outline="holes", encoding="ascii"),
    "shuffled": Form(order="shuffled", outline="disc", steps=(2, 4), scalar=0),
    "flawed": Form(flaws=("stray", "duplicate", "nan")),
    "extended": Form(extended_texts=2, extra_headers=1),
    "differing delays": Form(trace={(109, "i2"): lambda i, x, n: 100 + 4 * (x % 3)}),
    "no coordinates": Form(xy=()),
    "line": LINE.but(order="descending"),
    "line across a cube": LINE.but(lines=(), trace=WALK),
    "one crossline": Form(shape=(30, 1, 40)),
    "gathers": Form(shape=(4, 5, 40), offsets=(300, 100, -200), order="shuffled"),
    "line of gathers": LINE.but(offsets=(100, 200, 300, 400)),
}
OTHER = {
    "ibm": Form(samples_as="ibm", trace=NOISE),
    "short integers": Form(samples_as="i2", order="snake"),
    "little-endian": Form(endian="<", extended_texts=1),
    "other bytes": Form(lines=at(9, 21), xy=at(73, 77), trace=NOISE),
    "lines at 181": Form(lines=at(181, 185), xy=at(73, 77), text="inline byte 181\nxline byte 185"),
    "float coordinates": Form(xy=at(181, 185, kind="f4"), scalar=1),
    "only coordinates": Form(lines=()),
    "su": Form(su=True, endian="<", lines=at(9, 21), xy=at(73, 77)),
    "cdp line": LINE.but(lines=(None, (21, "i4"))),
    "cdp gathers": LINE.but(lines=(None, (21, "i4")), xy=at(73, 77), offsets=(100, 200, 300)),
    "cut short": Form(tail=-20),
}


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    for name, value in {"_CUBE": (8, 5, 32), "_LINE": (1, 16, 32), "_GATHERS": (16, 32)}.items():
        monkeypatch.setattr(write, name, value)
    monkeypatch.setattr(write, "_TILE_WIDTH", 10)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "in.sgy"


@pytest.mark.parametrize("name", STANDARD)
def test_file_in_the_standard_form_comes_back_byte_for_byte(path, name):
    write_form(path, STANDARD[name])
    store, back, losses = there_and_back(path)
    assert back.read_bytes() == path.read_bytes()
    assert not losses
    assert_same_survey(open_survey(store), open_survey(path))


@pytest.mark.parametrize("name", OTHER)
def test_any_other_file_comes_back_as_the_same_survey_in_the_standard_form(path, name):
    write_form(path, OTHER[name])
    store, back, _ = there_and_back(path)
    source, returned = open_survey(path), open_survey(back)
    assert_same_survey(open_survey(store), source)
    assert_same_survey(returned, source)
    assert not returned.warnings
    with segyio.open(back, ignore_geometry=True) as file:
        assert file.bin[segyio.BinField.Format] == 5
        lines = source.geometry.crosslines.value(source.traces.crossline_index)
        np.testing.assert_array_equal(file.attributes(193)[:], lines)
        assert file.attributes(185)[:].min() > 6e6


def test_only_the_standard_fields_change_and_what_they_held_is_reported(path):
    write_form(path, OTHER["other bytes"].but(samples_as="ibm", trace={(189, "i4"): 77, **NOISE}))
    _, back, [loss] = there_and_back(path)
    assert "189-192" in loss
    before, after = (np.delete(records(each, 40)[0], np.s_[180:196], 1) for each in (path, back))
    np.testing.assert_array_equal(after, before)
    heads = [np.fromfile(each, np.uint8, 3600) for each in (path, back)]
    assert np.flatnonzero(heads[0] != heads[1]).tolist() == [3225]


def test_little_endian_headers_become_those_of_the_big_endian_file(path, tmp_path):
    form = Form(trace={(17, "i4"): 123456, (103, "i2"): -5}, binary={3227: 48})
    write_form(path, form.but(endian="<"))
    write_form(tmp_path / "big.sgy", form)
    assert there_and_back(path)[1].read_bytes() == (tmp_path / "big.sgy").read_bytes()


def test_every_bit_of_a_float_survives(path):
    write_form(path, Form())
    odd = [0x7FA00001, 0xFFC12345, 0x7F800000, 0x80000000, 1, 0x7149F2CA]
    content = np.fromfile(path, ">u4")
    content[-len(odd) :] = odd
    content.tofile(path)
    store, back, losses = there_and_back(path)
    assert (back.read_bytes(), losses) == (path.read_bytes(), [])
    one, other = open_survey(store), open_survey(path)
    np.testing.assert_array_equal(one.read().data, other.read().data)
    assert one.warnings == other.warnings != []


@pytest.mark.parametrize(
    ("kind", "last", "words"),
    [
        ("i4", np.array([2**24 + 1, 2**31 - 1], ">i4"), "2 samples, by at most 1;"),
        ("i4", np.array([2**24, -(2**31)], ">i4"), None),
        ("f8", np.array([0.1, np.nan], ">f8"), "1 sample, by at most 1.5e-09"),
        ("f8", np.array([1e300], ">f8"), "infinite: 1 sample"),
        ("ibm", np.array([0x7F100000], ">u4"), "infinite: 1 sample"),
        ("ibm", np.array([0x01123456], ">u4"), "Rounded to 4-byte floats: 1 sample"),
        ("ibm", np.array([0x60FFFFFF, 0x21123457, 0x20100000], ">u4"), None),
    ],
)
def test_what_a_single_float_cannot_hold_is_reported(path, kind, last, words):
    write_form(path, Form(samples_as=kind))
    path.write_bytes(path.read_bytes()[: -last.nbytes] + last.tobytes())
    losses = convert(path, path.with_suffix(".zarr"))
    assert [words in loss for loss in losses] == [True] * bool(words)


@pytest.mark.parametrize("name", ["shuffled", "flawed", "differing delays", "gathers"])
@pytest.mark.parametrize(
    "settings",
    [
        {"inlines": "2401:", "crosslines": ":730:4"},
        {"z": "110:160:4"},
        {"z": ":150", "z_unit": "m", "sample_interval": 2.5, "first_sample": 10},
        {"coordinate_scalar": -1000},
    ],
    ids=["lines", "decimated", "depth", "scalar"],
)
def test_crops_and_overrides_are_written_into_the_output(path, name, settings):
    write_form(path, STANDARD[name].but(scalar=-100))
    store, back, _ = there_and_back(path, **settings)
    wanted = open_survey(path, ImportSettings(**settings))
    assert_same_survey(open_survey(store), wanted)
    assert_same_survey(open_survey(back), wanted)


def test_a_store_is_cropped_as_its_source_would_be(path, tmp_path):
    write_form(path, STANDARD["by crossline"])
    crop = {"inlines": "2401::2", "crosslines": "712:", "z": "110:"}
    convert(path, tmp_path / "whole.zarr")
    convert(tmp_path / "whole.zarr", tmp_path / "part.zarr", **crop)
    convert(tmp_path / "part.zarr", tmp_path / "one.sgy")
    convert(path, tmp_path / "other.sgy", **crop)
    one, other = ((tmp_path / name).read_bytes()[3200:] for name in ("one.sgy", "other.sgy"))
    assert one == other


def test_results_like_a_store_carry_its_headers_and_fillers_come_back(path, tmp_path):
    write_form(path, OTHER["other bytes"].but(outline="holes", order="crossline", endian="<"))
    convert(path, tmp_path / "in.zarr")
    for name, source in ("one.sgy", path), ("other.sgy", tmp_path / "in.zarr"):
        survey = open_survey(source)
        write_segy(tmp_path / name, survey.read(), like=survey)
    content = (tmp_path / "one.sgy").read_bytes()
    assert (tmp_path / "other.sgy").read_bytes() == content
    store, back, _ = there_and_back(tmp_path / "one.sgy")
    assert back.read_bytes() == content
    np.testing.assert_array_equal(open_survey(store).present, open_survey(path).present)


@pytest.mark.parametrize("shape", [(9, 7, 40), (20, 40)])
def test_array_gets_headers_on_its_way_to_segy(tmp_path, shape):
    cube = np.random.default_rng(0).standard_normal(shape, np.float32)
    np.save(path := tmp_path / "in.npy", cube)
    _, back, losses = there_and_back(path, sample_interval=2.5, z_unit="m")
    volume = open_survey(back).read()
    assert (volume.geometry.z.step, volume.geometry.z.unit, losses) == (2.5, "m", [])
    np.testing.assert_array_equal(volume.data.reshape(shape), cube)

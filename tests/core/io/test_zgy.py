import gc
import pickle
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support.zgy_files import api, position, write_zgy

from stratal.core import Axis, ImportSettings, StratalError, open_survey, read_volume
from stratal.core.runs.convert import convert_survey

CUBE = np.random.default_rng(0).normal(size=(70, 67, 90)).astype(np.float32)  # 8 bricks
SMALL = CUBE[:4, :5, :30]


@pytest.fixture(scope="module")
def cube(tmp_path_factory):
    return write_zgy(tmp_path_factory.mktemp("zgy") / "cube é.dat", CUBE)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "small.zgy"


def test_cube_opens_by_its_content_with_its_axes_and_coordinates(cube):
    volume = read_volume(cube)
    grid = volume.geometry
    assert_array_equal(volume.data, CUBE)
    assert (grid.inlines, grid.crosslines) == (Axis(100, 2, 70), Axis(300, 1, 67))
    assert (grid.z, grid.xy_unit) == (Axis(200, 4, 90, "ms"), "m")
    assert_allclose(grid.to_map(120, 333), position(10, 33), atol=1e-3, rtol=0)


def test_parts_are_read_without_the_rest(cube, monkeypatch):
    sizes, read = [], api.ZgyReader.read
    monkeypatch.setattr(api.ZgyReader, "read", lambda *a: sizes.append(a[2].size) or read(*a))
    survey = open_survey(cube)
    assert not sizes
    assert_array_equal(survey.read_box(samples=slice(70, 71)), CUBE[..., 70:71])
    assert_array_equal(survey.read_inline(65), CUBE[65])
    assert sum(sizes) == 70 * 67 + 67 * 90
    assert_array_equal(survey.read_traces([69 * 67 + 3, 66]), CUBE[[69, 0], [3, 66]])


def test_crop_of_a_cube_travels_to_another_process(cube):
    settings = ImportSettings(inlines="110:238:6", crosslines="360:", z="240:500")
    piece = open_survey(cube, settings).piece(slice(2, None), slice(None, None, 2))
    assert_array_equal(pickle.loads(pickle.dumps(piece)).read().data, CUBE[11::3, 60::2, 10:76])


@pytest.mark.parametrize("name", ["out.sgy", "out.zarr"])
def test_cube_converts_without_loss(cube, tmp_path, name):
    convert_survey(open_survey(cube), tmp_path / name)
    volume = read_volume(tmp_path / name)
    assert_array_equal(volume.data, CUBE)
    assert volume.geometry.z == Axis(200, 4, 90, "ms")
    assert_allclose(volume.geometry.to_map(120, 333), position(10, 33), atol=0.01, rtol=0)


@pytest.mark.parametrize("signs", [(-1, 1), (1, -1)])
def test_falling_line_numbers_are_turned_round_with_their_coordinates(path, signs):
    volume = read_volume(write_zgy(path, SMALL, annotinc=signs))
    assert_array_equal(volume.data, SMALL[:: signs[0], :: signs[1]])
    place = volume.geometry.to_map(100 + 3 * signs[0], 300 + signs[1])
    assert_allclose(place, position(3, 1), atol=1e-3, rtol=0)


@pytest.mark.parametrize(
    ("header", "z"),
    [
        ({"zunitname": "s", "zstart": 0.2, "zinc": 0.002}, (200, 2, 30, "ms")),
        ({"zunitname": "", "zunitdim": "unknown"}, (200, 4, 30, "ms")),
        ({"zunitname": "m", "zunitdim": "length", "zinc": 2.5}, (200, 2.5, 30, "m")),
        ({"zunitname": "", "zunitdim": "length", "zunitfactor": 0.3048}, (200, 4, 30, "ft")),
    ],
)
def test_vertical_units(path, header, z):
    assert read_volume(write_zgy(path, SMALL, **header)).geometry.z == Axis(*z)


def test_missing_header_values_are_assumed_and_can_be_overridden(path):
    write_zgy(path, SMALL, annotinc=(0, 0), zinc=0, corners=[(0, 0)] * 4)
    survey = open_survey(path)
    assert ["4 ms is assumed" in each for each in survey.warnings] == [True]
    assert (survey.geometry.inlines, survey.geometry.has_coordinates) == (Axis(1, 1, 4), False)
    settings = ImportSettings(sample_interval=5, first_sample=10, z_unit="m")
    assert read_volume(path, settings).geometry.z == Axis(10, 5, 30, "m")


@pytest.mark.parametrize(("datatype", "limits"), [("int8", (-4, 4)), ("int16", (-4, 4.7))])
def test_scaled_integers_keep_dead_traces_and_mutes(path, datatype, limits):
    samples = SMALL.copy()
    samples[1, 2] = samples[..., :5] = 0
    volume = read_volume(write_zgy(path, samples, datatype=datatype, datarange=limits))
    assert_allclose(volume.data, samples, atol=np.ptp(limits) / (2 ** int(datatype[3:]) - 1))
    assert np.argwhere(~volume.live).tolist() == [[1, 2]]
    assert not volume.data[..., :5].any()


@pytest.mark.filterwarnings("ignore::ResourceWarning")  # the library leaves a refused file open
@pytest.mark.parametrize("size", [8, 300, 1_100_000])
def test_file_that_is_cut_short_is_refused(path, size):
    path.write_bytes(write_zgy(path, SMALL).read_bytes()[:size])
    with pytest.raises(StratalError, match=r"small\.zgy .* damaged or cut short"):
        read_volume(path)
    gc.collect()


def test_compressed_file_names_the_library_that_it_needs(path, monkeypatch):
    from openzgy.impl.compress import CompressFactoryImpl

    decompressors = [("stand-in", lambda *_: np.zeros((64, 64, 64), np.float32))]
    monkeypatch.setattr(CompressFactoryImpl, "_decompress_registry", decompressors)
    write_zgy(path, SMALL, compressor=lambda *_, **__: b"zfp" + bytes(99))
    decompressors.clear()
    monkeypatch.setitem(sys.modules, "zfpy", None)
    with pytest.raises(StratalError, match="pip install zfpy"):
        read_volume(path)


@pytest.mark.parametrize(
    ("before", "said"), [("", ""), ("sys.modules['openzgy'] = None", "pip install pyzgy")]
)
def test_command_is_silent_about_the_library_unless_it_is_missing(cube, before, said):
    script = f"import sys\n{before}\nfrom stratal.app.cli.main import main\nsys.exit(main())"
    command = [sys.executable, "-c", script, "info", cube]
    done = subprocess.run(command, capture_output=True, text=True)
    if said:
        assert (done.returncode != 0, said in " ".join(done.stderr.split())) == (True, True)
    else:
        assert done.returncode == 0
        assert [line for line in done.stderr.splitlines() if "%" not in line] == []  # but progress
        assert "ZGY, in chunks of 64 x 64 x 64" in done.stdout


# The rotated SEG-Y file holds hundredths, and leaves its coordinate scalar at 0.
@pytest.mark.parametrize(("name", "error"), [("small-8bit", 0.016), ("small-32bit_rotated", 0)])
def test_public_cubes_match_their_segy_twins(shared, name, error):
    ours = read_volume(shared / f"data/zgy/{name}.zgy")
    twin = read_volume(shared / f"data/zgy/{name}.sgy", ImportSettings(coordinate_scalar=-100))
    assert_allclose(ours.data, twin.data, atol=error, rtol=0)
    a, b = ours.geometry, twin.geometry
    assert (a.inlines, a.crosslines, a.z) == (b.inlines, b.crosslines, b.z)
    lines = np.meshgrid(a.inlines.values, a.crosslines.values)
    assert_allclose(a.to_map(*lines), b.to_map(*lines), atol=0.01)

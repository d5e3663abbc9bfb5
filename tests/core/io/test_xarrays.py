import itertools
import sys
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from stratal.core import Axis, Geometry, MapTransform, StratalError, Volume, from_xarray, to_xarray

TRANSFORM = MapTransform((600_000, 6_000_000), (-3.5, 12), (24, 7))
GRID = Geometry(Axis(100, 2, 5), Axis(30, 1, 7), Axis(200, 2, 9, "ms"), TRANSFORM, xy_unit="m")
SAMPLES = np.random.default_rng(0).normal(size=GRID.shape).astype(np.float32)
SAMPLES[1, 2] = 0
CUBE = Volume.from_array(SAMPLES, GRID)
BENT = np.c_[np.arange(7.0) * 25 + 1e5, np.arange(7.0) ** 2 + 5e6]
LINE = Geometry(Axis(7, 1, 1), GRID.crosslines, Axis(-50, 2.5, 9, "ft"), track=BENT, xy_unit="ft")


def positions(grid):
    return grid.to_map(grid.inlines.values[:, None], grid.crosslines.values)


def assert_same(found, wanted):
    a, b = found.geometry, wanted.geometry
    assert (a.inlines, a.crosslines, a.z, a.xy_unit) == (b.inlines, b.crosslines, b.z, b.xy_unit)
    assert_allclose(positions(a), positions(b), atol=1e-6, rtol=0)
    assert_array_equal(found.data, wanted.data)
    assert_array_equal(found.live, wanted.live)


@pytest.mark.parametrize(
    "volume",
    [
        CUBE,
        CUBE.with_data(
            np.float32(np.indices(GRID.shape)[0])
        ),  # zero where live, and not where dead
        Volume.from_array(SAMPLES),
        Volume.from_array(SAMPLES[1], LINE),
    ],
    ids=["cube", "attribute", "no coordinates", "bent line in depth"],
)
def test_round_trip_keeps_everything_in_any_order_of_dimensions(volume):
    array = to_xarray(volume)
    for order in itertools.permutations(array.dims):
        assert_same(from_xarray(array.transpose(*order)), volume)


def test_array_is_indexed_by_line_numbers_and_time():
    sample = to_xarray(CUBE).sel(inline=104, crossline=31, time=206)
    assert (sample, sample.time.units) == (SAMPLES[2, 1, 3], "ms")
    assert (sample.x, sample.y) == (600_000 - 3.5 * 104 + 24 * 31, 6_000_000 + 12 * 104 + 7 * 31)


def test_selections_come_back_as_the_parts_that_they_are():
    array = to_xarray(CUBE)
    assert_same(from_xarray(array[::-1, ::-1, ::-1]), CUBE)
    line = Volume.from_array(SAMPLES[1], replace(GRID, inlines=Axis(102, 1, 1)))
    assert_same(from_xarray(array.sel(inline=102)), line)
    masked = from_xarray(array.where(array.crossline < 35))
    assert_array_equal(masked.live, CUBE.live & (GRID.crosslines.values < 35))


def test_dataset_as_segysak_makes_it():
    x, y = ((("iline", "xline"), each) for each in positions(GRID))
    axes = {"iline": GRID.inlines.values, "xline": GRID.crosslines.values, "twt": GRID.z.values}
    samples = np.where(CUBE.live[..., None], SAMPLES, np.nan)
    dataset = xr.Dataset({"data": (tuple(axes), samples), "cdp_x": x, "cdp_y": y}, axes)
    wanted = replace(CUBE, geometry=replace(GRID, xy_unit=""))
    assert_same(from_xarray(dataset), wanted)
    with pytest.warns(UserWarning, match="no known unit for samples, so ms is assumed"):
        assert_same(from_xarray(dataset.rename(twt="samples")), wanted)


def test_dataset_as_mdio_makes_it():
    lateral = "inline", "crossline"
    x, y = ((lateral, each, {"unitsV1": {"length": "m"}}) for each in positions(GRID))
    time = "time", GRID.z.values / 1000, {"unitsV1": {"time": "s"}}
    lines = {"inline": GRID.inlines.values, "crossline": GRID.crosslines.values}
    variables = {
        "amplitude": ((*lateral, "time"), SAMPLES + ~CUBE.live[..., None]),
        "trace_mask": (lateral, CUBE.live),
        "headers": (lateral, np.zeros(CUBE.live.shape, [("cdp", "i4")])),
    }
    dataset = xr.Dataset(variables, lines | {"time": time, "cdp_x": x, "cdp_y": y})
    assert_same(from_xarray(dataset), CUBE)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda array: array.values, "Volume.from_array"),
        (lambda array: xr.Dataset({"near": array, "far": array}), "holds near, far"),
        (lambda array: array.rename(inline="offset"), "not a stack"),
        (lambda array: array.isel(time=[0, 1, 5]), "not evenly spaced"),
        (lambda array: array.isel(time=3), "slice"),
        (lambda array: array[0, 0], "give a cube or a line"),
    ],
)
def test_what_is_no_cube_or_line_is_refused(change, cause):
    with pytest.raises(StratalError, match=cause):
        from_xarray(change(to_xarray(CUBE)))


def test_missing_library_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    for function in (to_xarray, from_xarray):
        with pytest.raises(StratalError, match="pip install xarray"):
            function(CUBE)

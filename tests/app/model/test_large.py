"""Browsing, regions and horizons on a part of the grid, with no window."""

import shutil
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.horizons import survey
from support.window import dipping_cube

from stratal.app.model import raster
from stratal.app.model.grid import box_of, holds
from stratal.app.model.kept.patches import PaddedMap, cut_to, merged
from stratal.app.model.large import browser as browser_module
from stratal.app.model.large.browser import Browser
from stratal.app.model.large.budget import MemoryBudget, sample_bytes
from stratal.app.model.large.region import FEWEST, Region
from stratal.app.model.large.surveys import browse_survey, read_region
from stratal.core.faults.edits import FaultEdits
from stratal.core.faults.sticks import Fault, Stick
from stratal.core.faults.strokes import Stroke, StrokePlane
from stratal.core.horizons.horizon import Horizon
from stratal.core.io.import_settings import ImportSettings
from stratal.core.io.opening import open_survey
from stratal.core.io.segy.write import write_segy
from stratal.core.runs.convert import convert_survey
from stratal.core.survey import SILENT, Point, StratalError

GIANT = survey(shape=(9000, 9000), samples=1500)  # 486 GB
CROP = ImportSettings(inlines="106:170", crosslines="301:347:2", z="420:700:8")


@pytest.fixture(params=["cube.sgy", "cube.zarr"])
def path(request, tmp_path):
    write_segy(tmp_path / "cube.sgy", dipping_cube((40, 48, 80)))
    if request.param == "cube.zarr":
        convert_survey(open_survey(tmp_path / "cube.sgy"), tmp_path / "cube.zarr")
    return tmp_path / request.param


@pytest.mark.parametrize("crop", [ImportSettings(), CROP])
def test_slices_and_regions_are_those_of_the_cube_and_the_cache_is_bounded(path, crop, monkeypatch):
    monkeypatch.setattr(browser_module, "LEVEL_TRACES", (30, 200, 10_000))
    file = open_survey(path, crop)
    data, browser = file.read().data, Browser(file, 60_000)
    for axis in (0, 1):
        for index in range(0, data.shape[axis], 3):
            np.testing.assert_array_equal(browser.line(axis, index), data.take(index, axis))
            assert browser.held_bytes <= 60_000
    assert browser.strides[-1] == 1
    assert len(browser.strides) == 3 - file.is_chunked
    for sample in (0, 17, data.shape[2] - 1):
        for stride in browser.strides:
            browser.read_level(sample, stride)
            level = browser.level(sample)
            lines = slice(level.stride // 2, None, level.stride)
            np.testing.assert_array_equal(level.amplitudes, data[lines, lines, sample])
            assert level.stride <= stride
            assert browser.held_bytes <= 60_000
        assert browser.amplitude(5, 7, sample) == data[5, 7, sample]

    whole, region = (
        browse_survey(file, MemoryBudget(), SILENT),
        Region((150, 120), (0, 331), (440, 700)),
    )
    part = read_region(whole, region, MemoryBudget(), SILENT)
    assert part.geometry == region.geometry(file.geometry)
    np.testing.assert_array_equal(part.volume.data, data[box_of(part.geometry, file.geometry)])


def test_a_survey_that_is_gone_is_never_shown_as_zeros(path):
    browser = Browser(open_survey(path), 60_000)
    (shutil.rmtree if path.is_dir() else type(path).unlink)(path)
    with pytest.raises(StratalError, match=f"{path.name} is no longer at"):
        browser.line(0, 3)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.tuples(*[st.floats(-1e5, 1e5)] * 6), st.integers(10**6, 10**11))
def test_a_region_is_on_the_grid_and_a_suggested_one_fits(ends, memory):
    box = Region(ends[:2], ends[2:4], ends[4:]).box(GIANT)
    for span, count, fewest in zip(box, GIANT.shape, FEWEST, strict=True):
        assert 0 <= span.start <= span.stop - fewest <= count - fewest
    assert Region.of(GIANT.part(*box)).box(GIANT) == box

    point, budget = Point(*(e[0] for e in Region.of(GIANT.part(*box)))), MemoryBudget(memory)
    suggested = Region.around(point, GIANT, budget.brisk_samples).geometry(GIANT)
    assert holds(suggested, point)
    assert 2 * budget.brisk_samples < sample_bytes(suggested) <= 4 * budget.brisk_samples


def test_an_edit_from_a_region_keeps_the_picks_that_it_could_not_see():
    grid = survey(shape=(20, 20))
    z = np.full((8, 8), 800, np.float32)
    z[6, 6] = 1500  # below the region
    horizon = Horizon("H", z, grid.part(*np.s_[2:10, 2:10, :]))
    region = grid.part(*np.s_[6:14, 6:14, 100:300])
    seen = cut_to(horizon, region)
    assert np.isfinite(seen).sum() == 15
    filled = np.full_like(seen, 804)
    filled[0, 0] = np.nan
    expected = np.full((20, 20), np.nan)
    expected[2:10, 2:10], expected[6:14, 6:14], expected[8, 8] = 800, filled, 1500
    after = merged(horizon, Horizon("H", filled, region))
    assert after.z.shape == (12, 12)
    np.testing.assert_array_equal(PaddedMap(after, grid)[:, :], expected)


def edits():
    sticks = tuple(Stick((Point(il, 2004, 20), Point(il, 2012, 200))) for il in (102, 122))
    points = Point(110, 2003, 100), Point(110, 2016, 60)
    strokes = (Stroke(points=points, plane=StrokePlane.INLINE, reach=2, erase=True),)
    return FaultEdits(None, (Fault("F", sticks),), strokes)


def test_marks_drawn_for_a_few_traces_are_those_of_the_whole_cube(monkeypatch):
    monkeypatch.setattr(raster, "MOST_DRAWN", 200)
    grid = survey(samples=60)
    drawn, marks = raster.BrowsedRaster(edits(), grid), edits().weights(grid).marks
    i, x = np.arange(14), np.arange(14) + 2
    section = drawn.marks_at(i, x, np.broadcast_to(np.arange(60.0), (14, 60)))
    np.testing.assert_array_equal(section, marks[i, x])
    assert {-127, 127} < set(section.flat)
    i, x = np.indices((14, 19))
    level = drawn.marks_at(i, x, np.full((14, 19, 1), 22.0))
    np.testing.assert_array_equal(level[..., 0], marks[..., 22])


def test_marks_on_a_line_across_a_giant_survey_take_little_memory():
    drawn, along = raster.BrowsedRaster(edits(), GIANT), np.arange(0, 9000, 5)
    tracemalloc.start()
    try:
        marks = drawn.marks_at(along, along, np.broadcast_to(np.arange(1500.0), (1800, 1500)))
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()
    assert marks.max() == 127


def test_a_store_with_no_live_trace_can_be_browsed(tmp_path):
    silent = dipping_cube()
    silent.data[:] = 0
    write_segy(tmp_path / "cube.sgy", silent)
    convert_survey(open_survey(tmp_path / "cube.sgy"), tmp_path / "cube.zarr")
    whole = browse_survey(open_survey(tmp_path / "cube.zarr"), MemoryBudget(), SILENT)
    assert whole.magnitudes.clip(99) == 1

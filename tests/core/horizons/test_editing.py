import itertools
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support.horizons import survey
from support.layers import CYCLE, layered

from stratal.core.horizons.best_path import best_lags
from stratal.core.horizons.editing.areas import polygon_area
from stratal.core.horizons.editing.drawing import PickPath, carry_edit, draw_picks
from stratal.core.horizons.editing.patches import erase_picks, move_to_next_event, smooth_picks
from stratal.core.horizons.editing.steering import steering_tie
from stratal.core.horizons.editing.tracking import track_area, track_from_points, with_manual_picks
from stratal.core.horizons.horizon import Horizon
from stratal.core.horizons.snap import Event, event_along, snap_horizon
from stratal.core.survey import Point, StratalError, Volume

CUBE = layered((24, 60), noise=0.05, clutter=0)
TRUE = CUBE.horizon(30)
PATCH = np.zeros(TRUE.z.shape, bool)
PATCH[6:18, 20:45] = True


def banded(relief):
    """Peaks every cycle, at `relief` + 36 samples among others; and that horizon."""
    data = np.cos(2 * np.pi * (np.arange(128) - relief[..., None]) / CYCLE)
    volume = Volume.from_array(data)
    return volume, Horizon("H", np.float32(4 * (relief + 36)), volume.geometry)


def along(inline, z, crosslines=slice(10, 50)):
    x = np.arange(z.shape[1])[crosslines]
    return PickPath(np.full(x.size, inline), x, z[inline, x])


def point(i, x, z):
    return Point(TRUE.geometry.inlines.value(i), TRUE.geometry.crosslines.value(x), z)


@pytest.mark.parametrize("seed", range(5))
def test_the_path_is_the_cheapest_of_all(seed):
    cost = np.random.default_rng(seed).normal(size=(1, 5, 5)).astype(np.float32)
    paths = np.array(list(itertools.product(range(5), repeat=5)))
    paths = paths[np.abs(np.diff(paths)).max(axis=1) <= 2]
    totals = cost[0, np.arange(5), paths].sum(axis=1) + 0.3 * (np.diff(paths) ** 2).sum(axis=1)
    assert_array_equal(best_lags(cost, 0.3)[0], paths[totals.argmin()])
    assert_array_equal(best_lags(cost.swapaxes(0, 1), 0.3)[:, 0], paths[totals.argmin()])


@pytest.mark.parametrize("shape", [(1, 120), (120, 1), (70, 90)])
def test_snapping_stays_on_its_event_where_the_next_one_is_nearer(shape):
    volume, true = banded(np.zeros(shape))
    i, x = np.indices(shape)
    stray = 0.62 * CYCLE * np.exp(-((i - shape[0] // 2) ** 2 + (x - shape[1] // 2) ** 2) / 300)
    rough = replace(true, z=true.z + np.float32(4 * stray))
    assert_allclose(snap_horizon(volume, rough, Event.PEAK).z, true.z, atol=0.2)


def test_snapping_follows_a_pit_one_trace_wide():
    relief = np.zeros((9, 20))
    relief[4, 7] = 1.8
    volume, true = banded(relief)
    level = replace(true, z=np.full_like(true.z, 4 * 36))
    assert_allclose(snap_horizon(volume, level, Event.PEAK).z, true.z, atol=0.2)


def test_snapping_leaves_manual_picks():
    snapped = snap_horizon(CUBE.volume, replace(TRUE, z=TRUE.z + 5, manual=PATCH), Event.PEAK)
    assert_array_equal(snapped.z[PATCH], TRUE.z[PATCH] + 5)
    assert_allclose(snapped.z[~PATCH], TRUE.z[~PATCH], atol=0.6)


@pytest.mark.parametrize(
    ("sample", "event"),
    [(30.5, Event.PEAK), (64, Event.TROUGH), (32, Event.FALLING_ZERO), (28, Event.RISING_ZERO)],
)
def test_a_horizon_tells_its_event(sample, event):
    assert event_along(CUBE.volume, np.arange(PATCH.size), CUBE.horizon(sample).z) is event


@pytest.mark.parametrize("laps", [1, -1, 2])
def test_a_polygon_holds_the_traces_inside_it_however_it_is_drawn(laps):
    geometry = survey(shape=(24, 60))
    triangle = [point(i, x, 0)[:2] for i, x in ((-5.5, 2.5), (20.5, 2.5), (-5.5, 80.5))]
    i, x = np.indices((24, 60))
    area = polygon_area(geometry, triangle[:: np.sign(laps)] * abs(laps))
    edge = 3 * i + x == 64
    assert_array_equal(area[~edge], ((x > 2.5) & (3 * i + x < 64))[~edge])


def test_a_path_between_points_visits_every_trace_once():
    path = PickPath.through(TRUE.geometry, [point(0, 0, 100), point(2, 4, 120), point(-9, 4, 100)])
    assert_array_equal(path.x, [0, 1, 2, 3, 4, 4, 4])
    assert_array_equal(path.i[[0, 2, 4, 5, 6]], [0, 1, 2, 1, 0])
    assert_allclose(path.z, [100, 105, 110, 115, 120, 110, 100])


def test_drawing_makes_manual_picks_on_live_traces_and_changes_nothing_else():
    live = CUBE.volume.live.copy()
    live[3, 12] = False
    path = along(3, TRUE.z + 9)
    drawn = draw_picks(replace(CUBE.volume, live=live), TRUE, path, None)
    assert_array_equal(drawn.manual, path.area(live.shape) & live)
    assert_array_equal(drawn.z, np.where(drawn.manual, TRUE.z + 9, TRUE.z))
    with pytest.raises(StratalError, match="no seismic there"):
        draw_picks(CUBE.volume, TRUE, along(3, TRUE.z + 9000), None)


def test_a_shaky_line_is_snapped_to_the_event():
    shaky = TRUE.z + np.random.default_rng(0).normal(6, 4, PATCH.shape).astype(np.float32)
    drawn = draw_picks(CUBE.volume, CUBE.horizon(96), along(3, shaky), Event.PEAK)
    assert_allclose(drawn.z[3, 10:50], TRUE.z[3, 10:50], atol=0.6)


def test_two_clicks_are_joined_along_a_fold_a_cycle_high():
    volume, true = banded(CYCLE * np.sin(np.linspace(0, np.pi, 100))[None])
    path = PickPath.through(volume.geometry, [Point(1, 1, 148), Point(1, 100, 139)])
    drawn = draw_picks(volume, replace(true, z=true.z * np.nan), path, Event.PEAK, clicked=True)
    assert_allclose(drawn.z, true.z, atol=0.2)


def test_an_edit_is_carried_to_tracked_picks_nearby_and_no_further():
    manual = np.zeros(PATCH.shape, bool)
    manual[10, 30] = True
    before = replace(TRUE, z=TRUE.z.copy(), manual=manual)
    before.z[13, 30] = np.nan
    drawn = draw_picks(CUBE.volume, before, along(12, TRUE.z + 8), None)
    change = carry_edit(CUBE.volume, before, drawn, None, 5).z - before.z
    assert_allclose(change[12:20, 20], [8, 6.7, 5.3, 4, 2.7, 1.3, 0, 0], atol=0.4)
    assert change[10, 30] == 0
    assert np.isnan(change[13, 30])


@pytest.mark.parametrize("down", [True, False])
def test_a_patch_moves_by_one_event(down):
    volume, true = banded(CUBE.relief)
    moved = move_to_next_event(volume, true, PATCH, Event.PEAK, down=down)
    assert_allclose(moved.z - true.z, PATCH * 4 * CYCLE * (1 if down else -1), atol=0.2)
    assert_array_equal(moved.manual, PATCH)


def test_a_patch_with_no_picks_or_no_event_to_go_to_is_refused():
    with pytest.raises(StratalError, match="no picks there"):
        move_to_next_event(CUBE.volume, erase_picks(TRUE, PATCH), PATCH, Event.PEAK, down=True)
    volume, true = banded(np.zeros(PATCH.shape))
    with pytest.raises(StratalError, match="no peak just below"):
        move_to_next_event(volume, replace(true, z=true.z + 360), PATCH, Event.PEAK, down=True)


def test_smoothing_takes_out_noise_and_leaves_a_plane_its_gaps_and_the_outside():
    i, x = np.indices(PATCH.shape)
    plane = np.float32(100 + 3 * i + 2 * x)
    plane[10, 30:33] = np.nan
    assert_allclose(smooth_picks(replace(TRUE, z=plane), PATCH).z, plane, atol=1e-3)
    noisy = plane + np.random.default_rng(0).normal(size=plane.shape).astype(np.float32)
    smooth = smooth_picks(replace(TRUE, z=noisy), PATCH).z
    assert np.nanstd((smooth - plane)[PATCH]) < 0.3
    assert_array_equal(smooth[~PATCH], noisy[~PATCH])


def test_tracking_mends_a_patch_and_spares_manual_picks():
    wrong = replace(TRUE, z=TRUE.z + np.float32(40) * PATCH)
    wrong = draw_picks(CUBE.volume, wrong, along(12, TRUE.z + 2, slice(30, 33)), None)
    strata = CUBE.strata(error=2 * np.sin(np.arange(60) / 4))
    tracked = track_area(CUBE.volume, strata, wrong, PATCH, Event.PEAK)
    assert_array_equal(tracked.z[wrong.manual | ~PATCH], wrong.z[wrong.manual | ~PATCH])
    assert_allclose(tracked.z[~wrong.manual], TRUE.z[~wrong.manual], atol=0.6)
    assert_array_equal(tracked.manual, wrong.manual)


def test_erased_manual_picks_are_tracked_again_as_ordinary_ones():
    erased = erase_picks(replace(TRUE, manual=PATCH), PATCH)
    assert_array_equal(np.isnan(erased.z), PATCH)
    tracked = track_area(CUBE.volume, CUBE.strata(), erased, PATCH, None)
    assert_allclose(tracked.z, TRUE.z, atol=0.01)
    assert not tracked.manual_picks.any()
    with pytest.raises(StratalError, match="left to track from"):
        track_area(CUBE.volume, CUBE.strata(), TRUE, CUBE.volume.live, None)


def test_a_second_click_carries_a_new_horizon_past_an_error_of_the_rgt():
    volume, true = banded(np.zeros((24, 60)))
    error = CYCLE * np.clip((np.arange(60) - 10) / 40, 0, 1) - CUBE.relief
    strata = replace(CUBE.strata(error), geometry=volume.geometry)
    clicks = [Point(12, 5, 4 * 37), Point(12, 55, 4 * 35)]
    new = track_from_points(volume, strata, clicks, Event.PEAK, "New")
    assert_allclose(new.z, true.z, atol=0.2)
    assert np.argwhere(new.manual).tolist() == [[11, 4], [11, 54]]


def test_manual_picks_outlive_taking_the_horizon_again():
    again = with_manual_picks(TRUE, replace(TRUE, z=TRUE.z + 7, manual=PATCH))
    assert_array_equal(again.z, np.where(PATCH, TRUE.z + 7, TRUE.z))
    assert_array_equal(again.manual, PATCH)


def test_a_steering_tie_is_small_holds_an_edit_of_one_line_and_is_steady_elsewhere():
    geometry = survey(shape=(300, 400))
    level = Horizon("H", np.full((300, 400), 500, np.float32), geometry)
    z, manual = level.z.copy(), np.zeros((300, 400), bool)
    z[101, 50:90], manual[101, 50:90], z[0, 0] = 540, True, 9000
    before, after = (
        set(steering_tie(h).points) for h in (level, Horizon("H", z, geometry, manual))
    )
    assert 300 <= len(before) <= 1200
    assert sorted(p.z for p in after - before) == [500] + [540] * 11
    assert before - after == {point(0, 0, 500)}

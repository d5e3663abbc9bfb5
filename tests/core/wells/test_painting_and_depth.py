from dataclasses import replace

import numpy as np
import pytest
from support import wells

from stratal.core import Axis, Point, StratalError, Volume, track_horizons
from stratal.core.faults.sticks import Fault, Stick
from stratal.core.wells.depth import convert_to_depth
from stratal.core.wells.logs import Log
from stratal.core.wells.painting import paint_log
from stratal.core.wells.placement import place_wells
from stratal.core.wells.tops import misfits, nearest_marker, placed_tops, ties_from_tops
from stratal.core.wells.velocity import velocity_model

CASE = wells.basin()
GEOMETRY = CASE.volume.geometry


@pytest.fixture(scope="module")
def rgt():
    return track_horizons(CASE.volume).strata.rgt()


def test_a_well_left_out_is_painted_far_better_along_rgt_than_along_time(rgt):
    along_rgt, along_time = wells.painting_errors(CASE, rgt)
    assert along_rgt < along_time / 3


def test_one_well_is_painted_across_the_fault_in_the_unit_of_its_log():
    painted = paint_log([CASE.well(6, 30)], CASE.rgt, "ai").data
    errors = np.abs(painted / CASE.impedance - 1)[..., 70:-25]
    assert errors[6, 30].max() < 0.003
    assert errors[:, 50:].mean() < 0.025


def test_a_gap_is_filled_by_other_wells_and_units_are_reconciled():
    first, second = CASE.well(6, 20, "A"), CASE.well(6, 30, "B")
    sonic = first.logs[0]
    holed = replace(sonic, values=np.where(np.abs(sonic.md - 600) < 80, np.nan, sonic.values))
    in_feet = replace(
        second.logs[0], name="DTCO", unit="US/F", values=0.3048 * second.logs[0].values
    )
    pair = [replace(first, logs=(holed,)), replace(second, logs=(in_feet,))]
    mended, whole = (paint_log(w, CASE.rgt, "DT").data[6, 20, 70:-25] for w in (pair, [first]))
    assert np.abs(mended / whole - 1).mean() < 0.01


def test_tops_tie_name_and_measure_horizons():
    placed = place_wells(CASE.wells(), GEOMETRY)[0]
    horizon, markers = CASE.horizon("Middle")[0], placed_tops(placed)
    assert [(tie.name, len(tie.points)) for tie in ties_from_tops(CASE.wells(), GEOMETRY)] == [
        (name, 5) for name in wells.MARKERS
    ]
    deeper = replace(horizon, name="Horizon 7", z=horizon.z + 5)
    assert nearest_marker(deeper, markers) == "Middle"
    assert nearest_marker(replace(horizon, z=horizon.z + 60), markers) is None
    assert [each.misfit for each in misfits(deeper, markers["Middle"])] == pytest.approx(
        [5] * 5, abs=0.5
    )


def test_depth_from_the_wells_is_within_one_percent(rgt):
    errors = wells.depth_errors(CASE, rgt, CASE.wells())
    assert errors.mean() < 0.4
    assert np.percentile(errors, 99) < 1


def test_depth_holds_when_the_record_starts_far_below_time_zero():
    part = GEOMETRY.part(slice(None), slice(None), slice(55, None))
    rgt = Volume(CASE.rgt.data[..., 55:], part, CASE.volume.live)
    horizon, truth = CASE.horizon("Lower")
    result = convert_to_depth([replace(horizon, geometry=part)], rgt, wells=CASE.wells())
    assert np.abs(result.horizons[0].z / truth - 1).max() < 0.01
    assert max(abs(each.residual) for each in result.residuals) < 1


@pytest.mark.parametrize("kind", ["interval", "average", "rms"])
def test_each_kind_of_velocity_gives_the_true_depths_from_a_coarse_cube(kind):
    count = np.arange(1, CASE.twt.size + 1)
    values = {
        "interval": wells.ndimage.uniform_filter1d(CASE.velocity, 8),
        "average": np.cumsum(CASE.velocity, axis=2) / count,
        "rms": np.sqrt(np.cumsum(CASE.velocity**2, axis=2) / count),
    }[kind]
    coarse = replace(GEOMETRY, z=Axis(0, 8, 125, "ms"))
    cube = Volume.from_array(values[..., ::8] / 0.3048, coarse)
    assert wells.depth_errors(CASE, velocity_model(cube, GEOMETRY, kind, unit="ft/s")).max() < 0.4


def test_a_velocity_against_depth_follows_the_closed_form():
    z = Axis(0, 10, 300, "m")
    cube = Volume.from_array(np.tile(1800 + 0.6 * z.values, (12, 90, 1)), replace(GEOMETRY, z=z))
    depth = velocity_model(cube, GEOMETRY, datum=100).depths(
        np.r_[3], np.r_[4], np.array([[900.0]])
    )
    assert depth[0, 0] == pytest.approx(3000 * np.expm1(0.6 * 0.45) - 100, abs=0.1)


def test_an_interval_velocity_that_is_called_rms_is_refused():
    cube = CASE.volume.with_data(np.float32(CASE.velocity[..., :: wells.FINE]))
    with pytest.raises(StratalError, match="falls too fast"):
        wells.depth_errors(CASE, velocity_model(cube, GEOMETRY, "rms"))


def test_a_wrong_velocity_is_corrected_to_the_tops_and_faults_follow():
    horizon, truth = CASE.horizon("Middle")
    i, x = CASE.traces()[0]
    stick = Stick((Point(100 + i, 300 + x, 0), Point(100 + i, 300 + x, float(horizon.z[i, x]))))
    model, faults = velocity_model(1700.0, GEOMETRY), [Fault("F", (stick,))]
    result = convert_to_depth([horizon], model, wells=CASE.wells(), faults=faults, unit="ft")
    first = result.residuals[0]
    assert first.residual == pytest.approx((truth[i, x] - 0.85 * horizon.z[i, x]) / 0.3048, abs=0.1)
    assert first.corrected == pytest.approx(0, abs=1e-3)
    assert [p.z for p in result.faults[0].sticks[0].points] == pytest.approx(
        [0, first.depth], abs=0.01
    )
    assert result.horizons[0].geometry.z.unit == "ft"


def test_a_left_out_residual_is_what_the_other_wells_give():
    horizon, truth = CASE.horizon("Lower")
    first, *others = CASE.wells()
    listed = convert_to_depth([horizon], CASE.rgt, wells=[first, *others]).residuals[0].left_out
    blind, at = convert_to_depth([horizon], CASE.rgt, wells=others).horizons[0].z, CASE.traces()[0]
    assert listed == pytest.approx(truth[at] - blind[at], abs=0.05)
    assert abs(listed) > 0.2
    assert np.isnan(convert_to_depth([horizon], CASE.rgt, wells=[first]).residuals[0].left_out)


def test_below_all_logs_the_deepest_is_held_and_a_well_beside_a_line_counts_less():
    line = GEOMETRY.part(slice(0, 1), slice(None))
    rgt, md = Volume(CASE.rgt.data[:1], line, CASE.volume.live[:1]), np.arange(200.0, 700)
    on, beside = (
        replace(CASE.well(i, x, name), logs=(Log("GR", "API", depths, 0 * depths + value),))
        for i, x, name, depths, value in ((0, 20, "On", md[:300], 10), (11, 22, "Beside", md, 90))
    )
    painted = paint_log([on, beside], rgt, "GR").data[0]
    assert painted[22, 90] < 15
    assert painted[20, -1] == pytest.approx(90, abs=0.01)

from dataclasses import replace

import numpy as np
import pytest
from support import wells
from support.cases.public import public_data

from stratal.core import StratalError, read_volume
from stratal.core.io.wells.read import read_wells
from stratal.core.wells.automatic_tie import tie_well
from stratal.core.wells.path import WellPath
from stratal.core.wells.placement import place_well
from stratal.core.wells.tie import TieLimits, open_tie
from stratal.core.wells.well import UNTIED

CASE = wells.basin((1, 3, 300), throw=0.0)


def opened(well, volume=CASE.volume):
    return open_tie(place_well(well, volume.geometry), volume)


@pytest.mark.parametrize("seed", range(8))
def test_shift_is_recovered_within_a_sample_and_phase_within_15_degrees(seed):
    shift, phase = wells.tie_errors(seed)
    assert abs(shift) < 4
    assert abs(phase) < 15


def test_a_fault_one_trace_away_does_not_turn_the_phase():
    assert abs(wells.tie_errors(0, throw=28.0)[1]) < 15


def test_the_stretch_mends_the_checkshots_within_its_bounds():
    well = CASE.well(0, 1, shift=6, swell=12)
    tie = tie_well(well, CASE.volume)
    depth, twt = CASE.depth[0, 1, 250:-50], CASE.twt[250:-50]
    errors = replace(well, adjustment=tie.adjustment).time_depth.time(depth) - twt
    assert np.sqrt(np.mean(errors**2)) < 2.5
    assert tie.stretched.correlation > max(0.9, tie.shifted.correlation + 0.1)
    bounded = opened(well).fitted(TieLimits(stretch=4, strain=0.03))[1].adjustment
    knots, moves = np.transpose(bounded.stretch)
    assert np.abs(moves).max() <= 4
    assert 0 < np.abs(np.diff(moves) / np.diff(knots)).max() <= 0.03


def test_good_checkshots_are_not_stretched_and_another_basin_is_not_tied():
    assert tie_well(CASE.well(0, 1, shift=10), CASE.volume).adjustment.stretch == ()
    wrong = tie_well(CASE.well(0, 1), wells.basin((1, 3, 300), 1).volume)
    assert wrong.stretched.correlation > wrong.shifted.correlation > 0
    assert wrong.adjustment is UNTIED


def test_a_drag_shows_its_velocities_and_impossible_ones_are_refused():
    tie = opened(CASE.well(0, 1))
    knots = tie.knots
    before, after = tie.dragged(3, knots[3] + 10).interval_velocities()
    spacing = knots[1] - knots[0]
    assert (after / before)[1:5] == pytest.approx([1, *spacing / (spacing + np.r_[10, -10]), 1])
    with pytest.raises(StratalError, match="m/s from"):
        tie.dragged(3, knots[4] - 5)
    with pytest.raises(StratalError, match="backwards"):
        tie.dragged(3, knots[4] + 5)


def test_a_deviated_well_takes_each_sample_from_the_trace_that_it_passes():
    case = wells.basin()
    geometry, well = case.volume.geometry, case.well(5, 10)
    x, y = geometry.to_map(105, [310, 330])
    slanted = replace(well, path=WellPath(np.r_[0, 1300.0], x, y, np.r_[0, 1200.0]))
    numbered = case.volume.with_data(np.float32(1 + np.indices(geometry.shape)[1]))
    expected = 11 + 20 * slanted.time_depth.depth(geometry.z.values) / 1200
    assert opened(slanted, numbered).trace[:200] == pytest.approx(expected[:200], abs=0.51)


def test_field_wells_agree_on_the_polarity_of_f3_and_beat_wrong_traces(shared):
    found = read_wells(public_data("wells/f3"), public_data("wells/boreas")).wells
    named = {well.name: well for well in found}
    for name, line in (("F02-1", "inline-362"), ("F03-4", "crossline-1008")):
        shifted, stretched = opened(named[name], wells.f3_line(line)).fitted()
        assert abs(shifted.adjustment.phase) > 145
        assert abs(shifted.adjustment.shift) < 12
        assert stretched.correlation > 0.38
    tie = tie_well(named["Boreas 1"], read_volume(wells.boreas_trace()))
    assert abs(tie.shifted.adjustment.shift) < 4
    assert tie.shifted.correlation > 0.35 > np.median(tie.displaced.shifted) + 0.1
    assert tie.stretched.correlation > 0.48

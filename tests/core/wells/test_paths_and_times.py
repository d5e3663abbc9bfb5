from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import wells

from stratal.core import Axis, Geometry
from stratal.core.wells.logs import Log, cell_means, impedance_log
from stratal.core.wells.path import WellPath, minimum_curvature
from stratal.core.wells.placement import place_wells
from stratal.core.wells.time_depth import consistent_levels


def test_two_stations_of_a_quarter_circle_give_the_whole_arc():
    radius = 800
    md, offsets = minimum_curvature(np.r_[0, radius * np.pi / 2], np.r_[0, 90], np.r_[30, 30])
    reach, down = radius * (1 - np.cos(md / radius)), radius * np.sin(md / radius)
    assert offsets == pytest.approx(np.c_[reach / 2, reach * np.sqrt(0.75), down], abs=1e-4)


def test_a_hole_that_turns_up_again_is_met_at_its_first_crossing():
    path = WellPath(*np.array([[0, 100, 200], [0, 0, 90], [0, 0, 0], [0, 100, 80.0]]))
    assert path.md_at([90, 120]) == pytest.approx([90, np.nan], nan_ok=True)


@given(st.lists(st.tuples(st.integers(0, 60), st.integers(0, 60)), max_size=30))
def test_any_checkshots_are_made_to_rise(rows):
    z, t, dropped = consistent_levels(*np.reshape(rows, (-1, 2)).T.astype(float))
    assert (np.diff(z) > 0).all()
    assert (np.diff(t) > 0).all()
    assert sorted([*z, *dropped]) == sorted({depth for depth, _ in rows})


def test_one_mistyped_checkshot_costs_only_itself():
    z = np.arange(100.0, 900, 100)
    assert consistent_levels(z, np.where(z == 300, 3000, z))[2].tolist() == [300]


def test_a_drifting_sonic_with_a_gap_is_calibrated_to_the_true_times():
    case = wells.basin((1, 3, 300))
    well = case.well(0, 1, sonic_drift=1.08)
    sonic = well.logs[0]
    holed = replace(sonic, values=np.where(np.abs(sonic.md - 700) < 15, np.nan, sonic.values))
    depth, twt = case.depth[0, 1, 800:].copy(), case.twt[800:]
    errors = replace(well, logs=(holed,)).calibrated.time(depth) - twt
    assert np.abs(errors).max() < 0.5 < np.abs(well.checkshots.time(depth) - twt).max()


def test_the_end_of_a_density_log_makes_no_reflection():
    md = np.arange(100.0)
    density = Log("RHOB", "g/cc", md, np.where(md > 50, 2.6, np.nan))
    impedance = impedance_log([Log("DTCO", "US/F", md, 0 * md + 100), density])
    assert impedance.values == pytest.approx(3048 * 2600)


def test_thin_beds_are_averaged_and_gaps_stay_gaps():
    z = np.arange(0, 30.01, 0.1)
    values = np.where(z > 20, np.nan, np.sin(2 * np.pi * z))
    assert cell_means(z, values, np.r_[0, 10, 20, 30]) == pytest.approx([0, 0, np.nan], nan_ok=True)


def test_a_well_is_projected_onto_a_bent_line_in_feet_and_in_depth():
    track = np.array([[0, 0], [1000, 0], [1000, 1000.0]])
    line = Geometry(
        Axis(1, 1, 1), Axis(10, 1, 3), Axis(0, 10, 400, "ft"), track=track, xy_unit="ft"
    )
    well = wells.basin((1, 3, 300)).well(0, 1)
    near, far = (
        replace(well, name=f"At {x}", path=WellPath.vertical(x, 250, 20)) for x in (1100, 9000)
    )
    (placed,), (warning,) = place_wells([near, far], line)
    assert placed.points(324.8) == pytest.approx([1, 11.25, 1000])
    assert placed.distance == pytest.approx(30.48)
    assert "At 9000 is outside the survey, 2,438 m from the line" in warning

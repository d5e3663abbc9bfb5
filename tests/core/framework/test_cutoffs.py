from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support.faulted_horizon import GEOMETRY, THROW, cutoff, fault, horizon, plane

from stratal.core import Geometry, Horizon, Point
from stratal.core.faults.sticks import Fault, Stick
from stratal.core.framework.contours import trace_contours
from stratal.core.framework.cutoffs import cut_at_faults, fault_polygons

INLINES, CROSSLINES = GEOMETRY.inlines.values, GEOMETRY.crosslines.values


def true_horizon():
    z, inline = plane(INLINES[:, None], CROSSLINES), INLINES[:, None]
    z = np.where(cutoff(inline, THROW) < CROSSLINES, z + THROW, z)
    return np.where(
        (cutoff(inline, 0) < CROSSLINES) & (cutoff(inline, THROW) >= CROSSLINES), np.nan, z
    )


@pytest.mark.parametrize("misplaced", [0, -9, 12])
def test_a_horizon_steps_at_the_fault_wherever_its_ramp_was(misplaced):
    cut, true = cut_at_faults(horizon(misplaced), [fault()]), true_horizon()
    assert np.nanmax(np.abs(cut.z - true)) < 0.5
    assert (np.isnan(cut.z) != np.isnan(true)).sum() <= 3
    (polygon,) = fault_polygons(cut, [fault()])
    assert_allclose(polygon.footwall[:, :2].T, [INLINES, cutoff(INLINES, 0)], atol=0.1)
    assert_allclose(polygon.hanging_wall[:, 1], cutoff(INLINES, THROW), atol=0.1)
    assert_allclose(polygon.throws, THROW + 0.5 * THROW * 0.1 / 0.95, atol=0.5)


def test_the_jitter_of_snapped_picks_is_not_drawn_out_into_streaks():
    jitter = np.random.default_rng(0).normal(0, 3, horizon().z.shape).astype(np.float32)
    z = horizon().z + jitter
    cut = cut_at_faults(replace(horizon(), z=z), [fault()])
    errors = (cut.z - true_horizon())[np.abs(cut.z - z) > 0]
    assert np.sqrt(np.nanmean(errors**2)) < 3
    assert errors.size < 40 * 26


def test_a_fault_along_the_crosslines_gives_the_same_polygon_turned():
    turned = Horizon("", horizon().z.T, Geometry(GEOMETRY.crosslines, GEOMETRY.inlines, GEOMETRY.z))
    sticks = (Stick(tuple(Point(x, i, z) for i, x, z in s.points)) for s in fault().sticks)
    (polygon,) = fault_polygons(turned, [Fault("", tuple(sticks))])
    assert_allclose(polygon.outline[:, ::-1], fault_polygons(horizon(), [fault()])[0].outline)


def test_a_polygon_ends_with_its_fault():
    (polygon,) = fault_polygons(horizon(), [fault(inlines=(120, 150))])
    assert_array_equal(polygon.footwall[[0, -1], 0], [120, 150])


@pytest.mark.parametrize(
    "other",
    [fault(shift=45), fault(depths=(0, 200)), fault(shift=500), fault(inlines=[140]), Fault("")],
    ids=["no throw", "too shallow", "outside", "one stick", "no sticks"],
)
def test_a_fault_that_does_not_move_the_horizon_leaves_it_alone(other):
    assert fault_polygons(horizon(), [other]) == []
    assert_array_equal(cut_at_faults(horizon(), [other]).z, horizon().z)


def test_a_neighbour_does_not_take_a_faults_step():
    cut = cut_at_faults(horizon(), [fault(), fault("Beside", 18)])
    assert np.nanmax(np.abs(cut.z - true_horizon())) < 0.5


def test_gaps_beside_a_fault_are_filled_but_dead_traces_and_manual_picks_stay():
    ramp, live, manual = horizon(), *np.ones((2, 40, 120), bool)
    live[3], manual[:] = False, False
    manual[20, 57:66] = True
    z = np.where((abs(CROSSLINES - cutoff(INLINES[:, None], 20)) < 5) & ~manual, np.nan, ramp.z)
    cut = cut_at_faults(replace(ramp, z=z, manual=manual), [fault()], live=live)
    assert_allclose(cut.z[10], true_horizon()[10], atol=0.5)
    assert np.isnan(cut.z[3]).all()
    assert_array_equal(cut.z[manual], ramp.z[manual])


@pytest.mark.parametrize("side", [1500, 25])
def test_contours_stop_at_fault_polygons(side):
    def crossing(polygons):
        lines = trace_contours(GEOMETRY, horizon().z, 5, polygons, side=side).lines
        offsets = [points[:, 1] - cutoff(points[:, 0], THROW / 2) for _, points in lines]
        assert len(offsets) > 8
        return sum(np.abs(each).min() < 2 or each.min() < 0 < each.max() for each in offsets)

    assert crossing([]) > 0
    assert crossing(fault_polygons(horizon(), [fault()])) == 0

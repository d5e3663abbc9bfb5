import numpy as np
import pytest

from stratal.core.flatten.strata import Strata
from stratal.core.horizons.attributes import hiatus
from stratal.core.horizons.probe import ages_at, values_at
from stratal.core.horizons.slider import Slider
from stratal.core.horizons.thicken import is_sparse, thickened
from stratal.core.survey import Axis, Volume
from stratal.core.survey.cells import CellField

SURVEY = Volume.from_array(np.ones((8, 12, 40)))
TRACES = np.indices((8, 12))


@pytest.mark.parametrize("stride", [1, 4])
def test_ages_undo_the_horizons_of_any_order_within_and_beyond_the_stack(stride):
    rng = np.random.default_rng(0)
    positions = rng.uniform(0.2, 6, (8 // stride, 12 // stride, 9)).cumsum(-1).astype(np.float32)
    levels = np.r_[0, rng.uniform(1, 9, 8)].cumsum()
    strata = Strata(
        positions, Axis(0, levels[-1] / 8, 9), SURVEY.geometry, SURVEY.live, stride, levels
    )
    ages = np.r_[rng.uniform(-20, levels[-1] + 20, 15), np.nan, 3]
    found = ages_at(strata, *TRACES, strata.samples(*TRACES, ages))
    np.testing.assert_allclose(found, np.broadcast_to(ages, found.shape), atol=1e-3)


@pytest.mark.parametrize("stride", [1, 4])
def test_the_slider_gives_the_stacks_own_horizons_and_hiatuses(stride):
    rng = np.random.default_rng(2)
    positions = rng.uniform(0.1, 4, (8 // stride, 12 // stride, 12)).cumsum(-1).astype(np.float32)
    strata = Strata(positions + 5, Axis(20, 16, 12), SURVEY.geometry, SURVEY.live, stride)
    slider, z = Slider(strata), SURVEY.geometry.z
    for age in (-50, 3, 20, 77.7, 100, 196, 210):
        expected = z.value(strata.samples(*TRACES, age)[..., 0])
        expected[~z.covers(expected)] = np.nan
        np.testing.assert_allclose(slider.surface(age, hiatuses=False), expected, atol=1e-3)
        expected[hiatus(strata, *TRACES, age)[..., 0]] = np.nan
        np.testing.assert_allclose(slider.surface(age), expected, atol=1e-3)


def test_values_along_a_surface_are_those_of_the_whole_volume():
    rng = np.random.default_rng(1)
    field = CellField(rng.random((4, 6, 10), np.float32), 2, 4, SURVEY.geometry, SURVEY.live)
    samples = rng.integers(0, 40, (8, 12, 3))
    whole = np.take_along_axis(field.volume().data, samples, -1)
    np.testing.assert_allclose(values_at(field, *TRACES, samples), whole, atol=1e-5)
    assert np.isnan(values_at(field, 0, 0, [np.nan]))


def test_picked_lines_are_thickened_and_a_small_dense_area_is_not():
    lines, area = np.full((2, 400, 400), np.nan, np.float32)
    lines[100], area[:50, :50] = 1, 1
    assert np.flatnonzero(thickened(lines)[:, 7] == 1).tolist() == [98, 99, 100, 101, 102]
    assert is_sparse(thickened(lines), once_thickened=True)
    assert thickened(area) is area

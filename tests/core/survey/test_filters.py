import numpy as np
import pytest
from scipy import ndimage

from stratal.core import Volume
from stratal.core.survey.cells import CellField
from stratal.core.survey.sinc import resample
from stratal.core.survey.smoothing import gaussian, smooth


@pytest.mark.parametrize("frequency", [0.0, 0.05, 0.15, 0.25, 0.3])
def test_sinc_is_within_half_a_percent_up_to_60_percent_of_nyquist(frequency):
    places = np.random.default_rng(0).uniform(4, 95, 2000).astype(np.float32)
    trace = np.cos(2 * np.pi * frequency * np.arange(100)).astype(np.float32)
    assert np.abs(resample(trace, places) - np.cos(2 * np.pi * frequency * places)).max() < 0.005


def test_sinc_gives_zero_outside_the_trace_and_at_nan():
    places = np.float32([-3, 0, 2, np.nan, 9, np.inf])
    assert resample(np.float32([5, 6, 7]), places) == pytest.approx([0, 5, 7, 0, 0, 0], abs=1e-4)


@pytest.mark.parametrize("shape", [(9, 14, 23), (2, 3, 2), (40, 5, 3)])
def test_smoothing_agrees_with_scipy(shape):
    cube = expected = np.random.default_rng(1).standard_normal(shape).astype(np.float32)
    sigma = 1.0, 2.2, 0.6
    for axis, width in enumerate(sigma):
        expected = ndimage.convolve1d(expected, gaussian(width), axis, mode="constant")
    assert smooth(cube, sigma) == pytest.approx(expected, abs=1e-5)


def test_cell_field_is_linear_between_cell_centres():
    volume = Volume.from_array(np.ones((8, 12, 16)))
    i, x, t = np.indices(volume.data.shape)
    ramp = np.float32(100 * i + 10 * x + t)
    cells = ramp.reshape(4, 2, 6, 2, 4, 4).mean(axis=(1, 3, 5))
    field = CellField(cells, 2, 4, volume.geometry, volume.live).volume().data
    assert field[1:-1, 1:-1, 2:-2] == pytest.approx(ramp[1:-1, 1:-1, 2:-2], abs=1e-3)

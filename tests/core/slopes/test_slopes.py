import numpy as np
import pytest

from stratal.core import Volume
from stratal.core.slopes.destruction import taps
from stratal.core.slopes.estimate import estimate_slopes
from stratal.core.slopes.period import dominant_period


def plane_waves(inline, crossline, shape=(24, 30, 120), period=9.0):
    i, x, t = np.ogrid[: shape[0], : shape[1], : shape[2]]
    age = t - inline * i - crossline * x
    return sum(np.sin(2 * np.pi * f * age / period + 5 * f) for f in (0.7, 0.9, 1.0, 1.15, 1.3))


def per_trace(volume):
    slopes = estimate_slopes(volume)
    binning = slopes.coarsening
    return slopes.shift[:, :, :-1, 4:-4] * binning.decimation / binning.stride


@pytest.mark.parametrize("p", [-2.5, -0.4, 0.0, 1.0, 1.7])
def test_filter_delays_by_the_slope(p):
    omega = 0.7
    response = np.exp(1j * omega * np.arange(-2, 3)) @ np.array(taps(np.float32(p)))
    assert 2 * np.angle(response) == pytest.approx(omega * p, abs=1e-3)


@pytest.mark.parametrize(("inline", "crossline"), [(0, 0), (0.3, -0.8), (-1.5, 0.1), (0.5, 2.4)])
def test_slopes_are_positive_where_events_deepen_with_line_number(inline, crossline):
    found = per_trace(Volume.from_array(plane_waves(inline, crossline)))[:, :-1]
    assert found[0] == pytest.approx(inline, abs=0.03)
    assert found[1] == pytest.approx(crossline, abs=0.03)


def test_finely_sampled_line_gives_slopes_beyond_the_reach_of_the_filter():
    line = Volume.from_array(plane_waves(0, 6, (1, 40, 500), period=36))
    assert per_trace(line)[1] == pytest.approx(6, abs=0.1)


def test_noise_does_not_drag_slopes_towards_zero():
    cube = plane_waves(0.5, -0.5)
    noisy = cube + cube.std() * np.random.default_rng(0).standard_normal(cube.shape)
    assert per_trace(Volume.from_array(noisy))[1].mean() == pytest.approx(-0.5, abs=0.02)


def test_dead_traces_and_a_mute_do_not_leak_into_slopes():
    cube = plane_waves(0, 0.6)
    cube[8:12, 10:14] = 0
    cube *= np.arange(120) > 50 - np.arange(30)[:, None]
    slopes = estimate_slopes(Volume.from_array(cube))
    measured = np.isfinite(slopes.misfit[1])
    assert not measured[4:6, 5:7].any()
    assert np.quantile(np.abs(slopes.shift[1][measured] / 2 - 0.6), 0.99) < 0.05


@pytest.mark.parametrize("period", [5, 9, 30])
def test_dominant_period_ignores_offset_scale_and_a_floor_of_noise(period):
    cube = plane_waves(0.2, 0.2, (6, 8, 400), period)
    cube += 50 + 2 * np.random.default_rng(0).standard_normal(cube.shape)
    assert dominant_period(Volume.from_array(1e20 * cube)) == pytest.approx(period, rel=0.1)

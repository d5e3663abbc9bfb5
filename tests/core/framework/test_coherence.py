import numpy as np
import pytest
from support import geology

from stratal.core import Volume, track_horizons
from stratal.core.framework.coherence import Coherence


def coherence_of(samples):
    volume = Volume.from_array(samples)
    return Coherence.of(volume, track_horizons(volume))


def test_steep_beds_are_coherent_since_their_dip_is_followed():
    i, x, t = np.ogrid[:24, :40, :96]
    phase = t - 1.2 * x + 0.7 * i
    values = coherence_of(np.sin(0.7 * phase) + np.sin(0.43 * phase)).volume().data
    assert values[..., 16:-16].min() > 0.98


def test_a_fault_is_the_least_coherent_place_on_a_slice():
    case = geology.make((24, 64, 120), throw=6, lean=0.1, noise=0.1)
    values = coherence_of(case.amplitude).volume().data
    lowest = values[..., 10:-10].argmin(axis=1)[:, None]
    assert np.mean(np.take_along_axis(case.weights[..., 10:-10], lowest, 1) == 0) > 0.8
    assert np.median(values[case.scored]) > 0.95


def test_noise_is_incoherent_and_there_is_no_value_where_there_is_no_seismic():
    samples = np.random.default_rng(0).standard_normal((20, 20, 80))
    samples[5, 5] = samples[..., :30] = 0
    coherence = coherence_of(samples)
    assert coherence.volume().data[2:-2, 2:-2, 45:].mean() == pytest.approx(1 / 9, abs=0.04)
    values = coherence.at([5, 9], [5, 9], [[60, 60, 60, 60], [np.nan, -3, 5, 60.5]])
    assert np.isnan(values).tolist() == [[True] * 4, [True, True, True, False]]

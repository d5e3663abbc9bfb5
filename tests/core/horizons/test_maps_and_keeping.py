from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support.horizons import survey
from support.layers import REFLECTORS, layered

from stratal.core.faults.weights import FULL, Weights
from stratal.core.flatten.warp import flatten_volume
from stratal.core.horizons.attributes import amplitude, hiatus, isochore, thinning_rate
from stratal.core.horizons.datum import flatten_between, flatten_on
from stratal.core.horizons.keep import keep_horizon, major_horizons
from stratal.core.horizons.snap import Event, snap_horizon
from stratal.core.horizons.spectral import blend_frequencies, rgb_blend, spectral_amplitudes
from stratal.core.horizons.traverse import traverse
from stratal.core.survey import Axis, StratalError, Volume
from stratal.core.survey.cells import CellField

CLEAN = layered((20, 40), noise=0, clutter=0)


def tones(*hertz):
    """One trace of amplitude 2 for each frequency, and a map at 250 ms."""
    data = 2 * np.cos(2 * np.pi * np.outer(hertz, np.arange(128) * 0.004))
    return Volume.from_array(data), np.full((1, len(hertz)), 250, np.float32)


def test_amplitude_is_read_between_samples_and_blank_off_the_horizon():
    z = CLEAN.horizon(64).z
    z[0, :2] = np.nan, 9000
    values = amplitude(CLEAN.volume, z)
    assert np.isnan(values[0, :2]).all()
    assert_allclose(values[1:], REFLECTORS[64], rtol=0.02)


def test_rms_of_a_tone_is_its_amplitude_over_root_two():
    assert_allclose(amplitude(*tones(25, 50), window=120), np.sqrt(2), rtol=0.01)


def test_isochore_takes_horizons_in_either_order():
    top, base = CLEAN.horizon(30).z, CLEAN.horizon(64).z
    assert_allclose([isochore(top, base), isochore(base, top)], 136, atol=1e-3)


def test_thinning_and_hiatus_show_where_beds_are_missing():
    strata = CLEAN.strata()
    steps = np.full(strata.positions.shape, 2, np.float32)
    steps[:, 10:20, 40:50], steps[:, 20:, 40:50] = 1, 0.02
    strata = replace(strata, positions=steps.cumsum(axis=2))
    age = float(strata.ages.value(45))
    assert_allclose(thinning_rate(strata, age)[0, [0, 15]], [1, 2], rtol=1e-3)
    blank = hiatus(strata, np.zeros(40, int), np.arange(40), [0, age])
    assert_array_equal(blank.T, [np.zeros(40), np.arange(40) >= 20])


def test_each_frequency_lights_its_own_colour():
    volume, z = tones(15, 35, 70)
    assert_allclose(np.diag(spectral_amplitudes(volume, z, (15, 35, 70))[0]), 2, rtol=0.02)
    assert_array_equal(rgb_blend(volume, z, (15, 35, 70))[0, :, :3].argmax(axis=1), [0, 1, 2])
    z[0, 1] = np.nan
    assert_array_equal(rgb_blend(volume, z, (15, 35, 70))[0, :, 3], [255, 0, 255])


def test_blend_frequencies_follow_the_data():
    volume, _ = tones(15, 35, 70)
    assert_allclose(blend_frequencies(volume), (15, 35, 70), atol=1.5)
    finer = replace(volume, geometry=replace(volume.geometry, z=Axis(0, 1, 128, "ms")))
    assert_allclose(blend_frequencies(finer), (60, 140, 280), atol=6)


def test_flattening_on_a_horizon_with_a_gap_levels_its_reflector():
    horizon = CLEAN.horizon(30)
    horizon.z[5:8, 9:12] = np.nan
    flat = flatten_volume(CLEAN.volume, flatten_on(horizon, CLEAN.volume.live))
    assert_allclose(flat.data.argmax(axis=2), np.nanmedian(horizon.z) / 4, atol=0.8)


def test_flattening_between_two_horizons_slices_in_proportion():
    top, base = CLEAN.horizon(30), CLEAN.horizon(60 + np.arange(40))
    strata = flatten_between(base, top, CLEAN.volume.live)
    assert_allclose(
        strata.horizon(strata.ages.value(0.25)), 0.75 * top.z + 0.25 * base.z, atol=0.01
    )
    with pytest.raises(StratalError, match="two different"):
        flatten_between(top, top, CLEAN.volume.live)


def test_traverse_visits_every_trace_and_measures_the_ground():
    line = traverse(survey(), [(100, 2001), (100, 2009), (100, 2009), (108, 2009)])
    assert_allclose(line.bends, [0, 100, 100, 200])
    assert set(zip(line.i, line.x, strict=True)) == {(0, x) for x in range(9)} | {
        (i, 8) for i in range(5)
    }
    with pytest.raises(StratalError, match="no length"):
        traverse(survey(), [(100, 2001)])


@pytest.mark.parametrize(
    ("event", "start", "end"),
    [
        (Event.PEAK, 32.3, 30),
        (Event.TROUGH, 61.5, 64),
        (Event.FALLING_ZERO, 30.4, 32.026),  # a Ricker wavelet's zeros: period / (pi root 2)
        (Event.RISING_ZERO, 29, 27.974),
    ],
)
def test_snapping_finds_the_event_and_keeps_gaps(event, start, end):
    rough, exact = CLEAN.horizon(start), CLEAN.horizon(end)
    rough.z[3, 4] = exact.z[3, 4] = np.nan
    assert_allclose(snap_horizon(CLEAN.volume, rough, event).z, exact.z, atol=0.3)


def test_a_horizon_midway_between_two_events_snaps_to_one_of_them():
    rough = CLEAN.horizon(30 + np.random.default_rng(0).normal(0, 0.5, CLEAN.relief.shape))
    moves = snap_horizon(CLEAN.volume, rough, Event.TROUGH).z - CLEAN.horizon(30).z
    assert np.ptp(moves) < 2
    assert np.abs(moves).min() > 8


def test_a_detected_fault_is_a_gap_where_it_is_sure_and_not_erased():
    volume = CLEAN.volume
    found, marks = np.zeros(volume.data.shape, np.float32), np.zeros(volume.data.shape, np.int8)
    found[:, 10], found[:, 20], marks[5:, 10] = 1, 0.4, -FULL
    detected = CellField(found, 1, 1, volume.geometry, volume.live)
    kept = keep_horizon(volume, CLEAN.strata(), 256, "A", weights=Weights(marks), detected=detected)
    assert np.argwhere(np.isnan(kept.z)).tolist() == [[i, 10] for i in range(5)]


def test_kept_horizon_has_gaps_at_faults_and_dead_traces():
    cube = layered((20, 40), throw=6)
    cube.volume.live[2, 3] = False
    marks = np.zeros(cube.volume.data.shape, np.int8)
    marks[:, 30], marks[10:, 19:21] = FULL, -FULL
    kept = keep_horizon(cube.volume, cube.strata(), 256, "A", weights=Weights(marks))
    gaps = ~cube.volume.live
    gaps[:10, 19:21] = gaps[:, 30] = True
    assert_array_equal(np.isnan(kept.z), gaps)


def test_major_horizons_are_the_strong_reflectors_without_their_side_lobes():
    cube = layered((20, 40), clutter=0)
    majors = major_horizons(cube.volume, cube.strata())
    assert_allclose([major.age for major in majors], 4 * np.array(list(REFLECTORS)), atol=2)
    assert [major.event for major in majors] == [Event.PEAK, Event.TROUGH, Event.PEAK]
    assert major_horizons(cube.volume, cube.strata(), 1) == majors[:1]

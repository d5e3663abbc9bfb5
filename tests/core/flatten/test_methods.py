import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal
from support import geology

from stratal.core import (
    Axis,
    Cancelled,
    FlattenSettings,
    Geometry,
    Method,
    Progress,
    Seed,
    StratalError,
    Volume,
    flatten_volume,
    paint_values,
    track_horizons,
    unflatten_volume,
)
from stratal.core.flatten.flatness import flatness

FOLDS = geology.make((48, 64, 160), 1)


def strata_of(volume, **settings):
    return track_horizons(volume, FlattenSettings(**settings)).strata


@pytest.mark.parametrize(
    ("method", "floor"), [("multiscale", 98), ("gauss-newton", 90), ("lbfgs", 90), ("painting", 80)]
)
def test_method_follows_folds(method, floor):
    assert geology.within_one(strata_of(FOLDS.volume, method=method), FOLDS) >= floor


@pytest.mark.parametrize(
    ("shape", "options", "floor"),
    [
        ((64, 96, 200), {"noise": 1.0}, 92),
        ((32, 100, 240), {"tilt": 0.36}, 97),
        ((1, 1200, 200), {}, 95),
        ((150, 1, 160), {}, 95),
    ],
    ids=["noise", "unconformity", "long line", "one crossline"],
)
def test_default_holds_where_slopes_alone_drift(shape, options, floor):
    case = geology.make(shape, 2, **options)
    assert geology.within_one(strata_of(case.volume), case) >= floor


@pytest.mark.parametrize("strength", [0, 1], ids=["gap", "chaos"])
def test_line_is_carried_across_a_bad_patch(strength):
    case = geology.make((1, 600, 256), 8)
    case.amplitude[:, 250:290] = strength * geology.make((1, 40, 256), 9, noise=30).amplitude / 30
    case.scored[:, 246:294] = False
    assert geology.within_one(strata_of(case.volume), case) >= 90


def test_default_ignores_dead_traces_a_mute_and_the_amplitude_scale():
    amplitude = FOLDS.amplitude * np.float32(1e-15)
    amplitude[np.random.default_rng(0).random((48, 64)) < 0.03] = 0
    amplitude[:12, :20] = amplitude[30:38, 40:50] = 0
    amplitude *= np.arange(160) > np.arange(64)[:, None] / 6
    assert geology.within_one(strata_of(Volume.from_array(amplitude)), FOLDS) >= 98


@pytest.mark.parametrize("every", [2, 4])
def test_default_needs_no_tuning_for_finer_samples(every):
    fine = Volume.from_array(signal.resample_poly(FOLDS.amplitude, every, 1, axis=2))
    assert geology.within_one(strata_of(fine), FOLDS, every) >= 98


@pytest.mark.parametrize("method", Method)
def test_rgt_is_the_depth_at_the_first_seed(method):
    geometry = Geometry(Axis(100, 2, 48), Axis(7, 1, 64), Axis(1500, 2.5, 160, "m"))
    volume = Volume.from_array(FOLDS.amplitude, geometry)
    strata = strata_of(volume, method=method, seeds=(Seed(110, 20), Seed(180, 60)))
    assert strata.rgt().data[5, 13] == pytest.approx(geometry.z.values, abs=0.01)
    true = FOLDS.depth(FOLDS.age[5, 13, 80], 40, 50)
    assert strata.horizon(1700)[40, 50] == pytest.approx(1500 + 2.5 * true, abs=2.5)


@pytest.mark.parametrize("method", Method)
def test_epsilon_trades_flatness_for_even_thickness(method):
    volume = geology.make((1, 120, 160), 3, tilt=0.4, noise=0.1).volume
    stacks = [strata_of(volume, method=method, epsilon=value) for value in (0, 1, 5)]
    flat = [flatness(flatten_volume(volume, strata)) for strata in stacks]
    stretch = [np.abs(np.log(np.diff(strata.rgt().data) / 4)).mean() for strata in stacks]
    assert flat[0] > flat[1] > flat[2]
    assert stretch[0] > stretch[1] > stretch[2]


def test_flattening_levels_the_reflectors_and_unflattening_restores_them():
    _, x, t = np.ogrid[:1, :120, :160]
    age = t - 8 * np.sin(x / 20) * (0.5 + t / 160)
    volume = Volume.from_array(np.sin(0.7 * age) + 0.6 * np.sin(0.45 * age + 1))
    strata = strata_of(volume)
    flat = flatten_volume(volume, strata, Axis(-200, 2, 520, "ms"))
    assert flatness(volume) < 0.2 < 0.98 < flatness(flat)
    restored = unflatten_volume(flat, strata).data
    assert restored[..., 5:-5] == pytest.approx(volume.data[..., 5:-5], abs=0.05)


@pytest.mark.parametrize("seeds", [(138,), (138, 3)])
def test_painting_keeps_beds_that_are_eroded_at_the_first_seed(seeds):
    case = geology.make((1, 140, 240), 5, tilt=0.6, noise=0.1)
    strata = strata_of(case.volume, method="painting", seeds=tuple(Seed(1, x) for x in seeds))
    bed = case.age[0, 2, 125]
    assert bed < case.age[0, 137, 97], "the bed must be eroded at the first seed"
    found = strata.samples(0, np.arange(20), strata.trace_ages(0, 2, 125))[:, 0]
    assert found == pytest.approx([case.depth(bed, 0, x) for x in range(20)], abs=0.5)


def test_painting_spreads_a_log_along_the_beds():
    log = np.sin(FOLDS.age / 4)
    seeds = {Seed(11, 11): log[10, 10], Seed(36, 51): log[35, 50]}
    painted = paint_values(FOLDS.volume, seeds).data
    assert painted[10, 10] == pytest.approx(log[10, 10], abs=0.01)
    assert np.abs(painted - log)[..., 30:-30].mean() < 0.08
    with pytest.raises(StratalError, match="160 finite values"):
        paint_values(FOLDS.volume, {Seed(1, 1): [1, 2]})


def test_confidence_is_low_in_chaos_and_zero_in_a_hole():
    amplitude = FOLDS.amplitude.copy()
    amplitude[:, 40:] = np.random.default_rng(0).standard_normal((48, 24, 160))
    amplitude[:16, :16] = 0
    confidence = track_horizons(Volume.from_array(amplitude)).confidence().data
    assert confidence.min() >= 0
    assert confidence[24:, :24].mean() > 0.75 > 0.1 > confidence[:, 52:].mean()
    assert not confidence[:12, :12].any()


def test_slope_field_is_in_milliseconds_a_line():
    i, x, t = np.ogrid[:20, :20, :100]
    tracking = track_horizons(Volume.from_array(np.sin(0.7 * (t - 0.5 * i + 0.25 * x))))
    assert [tracking.slope_field(axis).traces(9, 9, 50)[0] for axis in (0, 1)] == pytest.approx(
        [2, -1], abs=0.05
    )


@pytest.mark.parametrize("method", Method)
def test_result_does_not_depend_on_the_number_of_threads(method, monkeypatch):
    monkeypatch.setattr("stratal.core.survey.smoothing._SAMPLES_PER_BLOCK", 5000)
    monkeypatch.setattr("stratal.core.flatten.solvers.multigrid._CELLS_PER_BLOCK", 500)
    volume, results = geology.make((30, 44, 100), 6, throw=9, lean=0.2).volume, []
    for threads in "13":
        monkeypatch.setenv("STRATAL_THREADS", threads)
        results.append(strata_of(volume, method=method).rgt().data)
    assert np.array_equal(*results)


FILLS = {
    "silent": lambda rng, shape: np.zeros(shape),
    "constant": lambda rng, shape: np.full(shape, 7.0),
    "noise": lambda rng, shape: rng.standard_normal(shape),
    "spikes": lambda rng, shape: (rng.random(shape) < 0.02) * 10.0 ** rng.uniform(-38, 38, shape),
    "holes": lambda rng, shape: rng.standard_normal(shape) * (rng.random((*shape[:2], 1)) < 0.3),
    "steps": lambda rng, shape: rng.standard_normal(shape).cumsum(axis=2) ** 3,
}


@pytest.mark.parametrize("method", Method)
@given(
    shape=st.tuples(
        *[st.sampled_from([1, 2, 3, 5, 17, 22])] * 2, st.sampled_from([1, 2, 5, 21, 70])
    ),
    fill=st.sampled_from(sorted(FILLS)),
    z=st.sampled_from([(0, 4), (-100, 0.25), (9000, 0.5)]),
    epsilon=st.sampled_from([None, 2.0]),
    seed=st.integers(0, 999),
)
def test_rgt_is_finite_and_strictly_increasing(method, shape, fill, z, epsilon, seed):
    geometry = Geometry(Axis(1, 1, shape[0]), Axis(1, 1, shape[1]), Axis(*z, shape[2], "ms"))
    volume = Volume.from_array(FILLS[fill](np.random.default_rng(seed), shape), geometry)
    tracking = track_horizons(volume, FlattenSettings(method=method, epsilon=epsilon))
    rgt = tracking.strata.rgt().data
    assert np.isfinite(rgt).all()
    assert (np.diff(rgt) > 0).all()
    assert np.isfinite(tracking.confidence().data).all()


@pytest.mark.parametrize("method", Method)
def test_progress_only_rises_and_cancelling_stops_the_work(method):
    fractions, settings = [], FlattenSettings(method=method)
    volume = geology.make((20, 20, 60)).volume
    track_horizons(volume, settings, progress=Progress(lambda _, done: fractions.append(done)))
    assert np.diff(fractions).min() > -1e-9
    assert fractions[-1] == pytest.approx(1)
    fractions.clear()
    halfway = Progress(lambda _, done: fractions.append(done), lambda: max([0, *fractions]) > 0.5)
    with pytest.raises(Cancelled):
        track_horizons(volume, settings, progress=halfway)
    assert fractions[-1] < 0.9


def test_previews_approach_the_result():
    case, previews = geology.make((40, 64, 160), 7, noise=1.0), []
    final = track_horizons(case.volume, preview=previews.append).strata
    assert len(previews) > 3
    assert geology.within_one(previews[0], case) + 10 < geology.within_one(final, case)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"seeds": (Seed(500, 1),)}, "outside the survey"),
        ({"seeds": (Seed(1, 1),)}, "on a dead trace"),
        ({"epsilon": -1}, "Epsilon is -1"),
        ({"epsilon": np.nan}, "Epsilon is nan"),
        ({"epsilon": 1e30}, "Epsilon is 1e\\+30"),
        ({"method": "guess"}, "no method 'guess'"),
    ],
)
def test_wrong_setting_is_named(settings, cause):
    with pytest.raises(StratalError, match=cause):
        strata_of(Volume.from_array([[0, 0, 0], [1, 2, 1]]), **settings)

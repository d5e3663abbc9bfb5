from dataclasses import replace

import numpy as np
import pytest
from support.gathers import make_case

from stratal.core.gathers.gather import Gathers
from stratal.core.gathers.rmo import find_skeleton, fit_correction, inspect_gather
from stratal.core.gathers.scanner import prepare_scan
from stratal.core.gathers.settings import RmoSettings
from stratal.core.gathers.stack import semblance, stack_gathers
from stratal.core.gathers.velocity import ModelVelocity
from stratal.core.horizons.horizon import Horizon
from stratal.core.survey import Cancelled, Progress, StratalError


def correct(case, *, gathers=None, water=200, velocity=True, **settings):
    model = case.model if velocity is True else velocity
    scanner = prepare_scan(
        gathers or case.gathers, RmoSettings(**settings), velocity=model, water=water
    )
    return fit_correction(scanner, find_skeleton(scanner))


def scores(case, correction):
    stack = stack_gathers(correction.gathers).data
    return case.correlation(stack), case.percent_right(correction.velocity().data)


def samples_of(gathers):
    return gathers.read_traces(np.arange(gathers.bins.size))


def share_of_multiples_picked(case, correction):
    picks = correction.skeleton
    i, x, z = picks.places
    is_slow = correction.scanner.moveout.shown(picks.residuals) < -3
    is_near = (np.abs(case.multiples[:, i, x] - z) < 3).any(axis=0)
    return (is_slow & is_near).sum() / case.multiples.size


@pytest.fixture(scope="module")
def case():
    return make_case(1)


@pytest.fixture(scope="module")
def correction(case):
    return correct(case)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"unit": "m", "step": 5.0},
        {"unit": "m", "step": 4.0, "first": 240.0, "gradient": 0.0, "multiples": 0},
        {"offsets": np.arange(-2950, 3000, 150), "first": 300.0},
        {"frequency": 45.0, "step": 2.0, "water": 320.0},
        {"frequency": 20.0, "water": 130.0},
    ],
    ids=["time", "depth", "constant depth", "split spread", "45 Hz", "20 Hz"],
)
def test_velocities_and_stack_are_recovered(options):
    case = make_case(2, shape=(1, 48), **options)
    match, right = scores(case, correct(case, water=case.water[0, 0]))
    assert match > 0.95 > case.correlation(stack_gathers(case.gathers).data)
    assert right > 92


def test_each_event_keeps_its_own_velocity_where_they_differ():
    case = make_case(11, shape=(1, 32), scatter=0.01)
    assert case.percent_right(correct(case).velocity().data) > 92


@pytest.mark.parametrize("measure", ["power", "semblance", "avo"])
def test_every_measure_finds_the_velocities(case, measure):
    assert case.percent_right(correct(case, measure=measure).velocity().data) > 92


def test_only_the_avo_measure_survives_a_change_of_polarity():
    case = make_case(3, shape=(1, 40), avo=(-3.2, -2.6), multiples=0)
    assert case.percent_right(correct(case, measure="avo").velocity().data) > 92
    assert case.percent_right(correct(case).velocity().data) < 75


def test_depth_curves_are_those_of_migration_with_a_wrong_constant_velocity():
    """Al-Yahya's z(h)^2 = z^2 + (gamma^2 - 1) h^2, with h the half-offset."""
    case = make_case(shape=(1, 1), unit="m", step=5.0, gradient=0.0)
    gamma, z = 1.03, case.geometry.z.values
    image = np.sqrt(1500**2 + (gamma**2 - 1) * (case.offsets[:, None] / 2) ** 2)
    phase = (np.pi * (z - image) / 45) ** 2
    gathers = Gathers.from_array((1 - 2 * phase) * np.exp(-phase), case.offsets, case.geometry)
    found = correct(case, gathers=gathers)
    assert found.velocity().data[0, 0, 300] == pytest.approx(1700 / gamma, rel=1e-3)
    assert semblance(samples_of(found.gathers)) > 0.99


def test_a_depth_model_may_be_interval_velocity():
    case = make_case(shape=(1, 1), unit="m", step=5.0)
    model = ModelVelocity.from_array(case.interval, case.geometry, interval=True)
    assert model.rms[0, 0] == pytest.approx(case.rms, rel=3e-3)


def test_peg_leg_editing_keeps_multiples_out_of_the_skeleton(case):
    wide = {"max_jump": 100, "slowest": -15}
    assert share_of_multiples_picked(case, correct(case, water=None, **wide)) > 0.6
    assert share_of_multiples_picked(case, correct(case, **wide)) < 0.05


def test_a_peg_leg_gives_way_to_the_primary_at_its_time():
    case = make_case(4, shape=(1, 24), water=170.0, noise=0.1)
    peaks = inspect_gather(
        prepare_scan(case.gathers, velocity=case.model, water=170), 100, 310
    ).peaks
    near = np.abs(peaks.samples - case.multiples[2, 0, 5]) < 6
    assert (peaks.peg_leg & near).any()
    [chosen] = peaks.residuals[peaks.picked & near]
    assert chosen == pytest.approx(case.residuals()[0, 5, round(case.events[10, 0, 5])], abs=0.02)


@pytest.mark.parametrize(("unit", "per_ms"), [("ms", 1), ("m", 0.74)])
def test_a_seabed_horizon_follows_a_sloping_water_layer(unit, per_ms):
    water = np.linspace(110, 300, 60)
    case = make_case(5, shape=(1, 60), water=water, unit=unit, step=5.0, noise=0.1)
    z = (case.water * per_ms).astype(np.float32)
    z[:, ::7] = np.nan
    wide = {"max_jump": 100, "slowest": -15}
    edited = correct(case, water=Horizon("seabed", z, case.geometry), **wide)
    assert share_of_multiples_picked(case, edited) < 0.05
    assert share_of_multiples_picked(case, correct(case, water=200, **wide)) > 0.25


def test_a_water_time_that_looks_like_seconds_is_questioned(case):
    said = [prepare_scan(case.gathers, velocity=case.model, water=w).warnings for w in (0.2, 0, 30)]
    assert said[0][0].endswith("give 200.")
    assert said[1:] == [(), ()]


def test_very_shallow_water_does_not_make_primaries_into_peg_legs():
    case = make_case(6, shape=(1, 24), multiples=0, spacing=0.05, gradient=100.0, noise=0.1)
    assert case.percent_right(correct(case, water=50).velocity().data) > 92


@pytest.mark.parametrize("with_model", [True, False])
def test_flat_gathers_come_out_unchanged(with_model):
    case = make_case(7, shape=(1, 24), error=0, multiples=0, noise=0)
    found = correct(case, velocity=with_model or None)
    assert len(found.skeleton) >= case.events.size
    assert np.array_equal(samples_of(found.gathers), samples_of(case.gathers))


def test_noise_gives_no_skeleton_and_says_so(case):
    noise = np.random.default_rng(0).standard_normal(case.samples.shape)
    gathers = Gathers.from_array(noise, case.offsets, case.geometry)
    found = correct(case, gathers=gathers)
    assert np.array_equal(samples_of(found.gathers), samples_of(gathers))
    assert "nothing was corrected" in found.warnings[0]


@pytest.mark.parametrize(("length", "kept"), [(12, False), (22, True)])
def test_an_event_must_be_as_long_as_the_gate(case, length, kept):
    samples = case.samples.copy()
    phase = (np.pi * 0.12 * np.arange(-15, 15)) ** 2
    samples[0, 10 : 10 + length, :, 565:595] += 2 * (1 - 2 * phase) * np.exp(-phase)
    picks = correct(case, gathers=replace(case, samples=samples).gathers, water=0).skeleton
    assert ((picks.samples == 580) & (picks.bins < 48)).sum() == (length if kept else 0)


def test_events_steeper_than_the_dip_bound_are_dropped(case):
    tilted = np.array([np.roll(case.samples[0, 0], -2 * x, axis=-1) for x in range(24)])
    gathers = Gathers.from_array(tilted, case.offsets)
    steep, gentle = (
        len(find_skeleton(prepare_scan(gathers, RmoSettings(max_dip=dip)))) for dip in (10, 4)
    )
    assert steep > 200
    assert gentle < 0.1 * steep


def test_without_a_velocity_curvature_is_scanned_and_the_user_is_told(case):
    found = correct(case, velocity=None)
    assert case.correlation(stack_gathers(found.gathers).data) > 0.95
    assert "peg-leg editing is off" in found.scanner.warnings[0]
    # The deepest primary is live at 3 km, where its move-out is known.
    time, x = case.events[-1, 0] * 0.004, np.arange(48)
    model = 1700 + 520 * time
    true = 1000 * 3000**2 * (case.velocities[-1, 0] ** -2 - model**-2) / (2 * time)
    shown = found.velocity().data[0, x, np.rint(case.events[-1, 0]).astype(int)]
    assert shown == pytest.approx(true, rel=0.15, abs=1.5)


def test_fold_holes_and_trace_order_do_not_matter(case):
    rng, whole = np.random.default_rng(0), case.gathers
    kept = (rng.random(whole.bins.size) < 0.75) & ~np.isin(whole.bins, [0, 20, 21, 22, 23, 70])
    numbers = rng.permutation(np.flatnonzero(kept))
    signs = rng.choice([-1, 1], numbers.size).astype(np.float32)
    ragged = Gathers(
        case.geometry,
        whole.bins[numbers],
        whole.offsets[numbers] * signs,
        lambda n: whole.read_traces(numbers[n]) * np.float32(1e-20),
    )
    found = correct(case, gathers=ragged)
    assert case.percent_right(found.velocity().data) > 92
    assert np.array_equal(stack_gathers(found.gathers).live, ragged.fold > 0)
    assert inspect_gather(found.scanner, 100, 300, found).after.traces.shape == (0, 600)


@pytest.mark.parametrize(("shape", "axis"), [((7, 24), 0), ((24, 7), 1)])
def test_every_third_line_is_enough_to_correct_them_all(shape, axis):
    case = make_case(8, shape=shape, offsets=np.arange(150, 3001, 150))
    found = correct(case, line_step=3)
    assert set(found.skeleton.places[axis]) == {0, 3, 6}
    assert case.percent_right(found.velocity().data) > 92


def test_deleting_picks_reads_no_trace_and_acts_only_there(case):
    """The user does by hand what peg-leg editing would have done."""
    spoilt = correct(case, water=None, max_jump=100, slowest=-15)
    scanner, picks = spoilt.scanner, spoilt.skeleton
    deleted = picks.rasterise(scanner.moveout.shown(picks.residuals)).data < -4
    unreadable = replace(scanner, gathers=replace(scanner.gathers, read_traces=None))
    mended = fit_correction(unreadable, picks.only(~deleted[picks.places]))
    assert len(mended.skeleton) == len(picks) - deleted.sum()
    assert (
        scores(case, spoilt)[0] < 0.95 < scores(case, fit_correction(scanner, mended.skeleton))[0]
    )
    assert case.percent_right(mended.velocity().data) > 92

    deleted[..., 300:] = False
    local = fit_correction(scanner, picks.only(~deleted[picks.places]))
    assert local.residual.data[..., 450:] == pytest.approx(
        spoilt.residual.data[..., 450:], abs=1e-4
    )


def test_one_gather_is_shown_as_it_will_be_written(case, correction):
    detail = inspect_gather(correction.scanner, 101, 320, correction)
    assert np.array_equal(detail.before.traces, case.samples[1, 10])
    assert np.array_equal(detail.after.traces, correction.gathers.read(58)[0].traces)
    assert semblance(detail.after.traces) > semblance(detail.before.traces)
    assert not detail.after.traces[case.samples[1, 10] == 0].any()
    best = detail.trials[detail.panel[round(case.events[8, 1, 10])].argmax()]
    assert best == pytest.approx(detail.applied[round(case.events[8, 1, 10])], abs=0.012)
    assert len(detail.picks) > 12
    assert set(detail.picks.samples) <= set(detail.peaks.samples[detail.peaks.picked])


def test_the_skeleton_volume_holds_each_picks_velocity(case, correction):
    volume = correction.skeleton_velocity().data
    assert np.count_nonzero(volume) == len(correction.skeleton)
    ratio = (volume / correction.velocity().data)[volume > 0]
    assert np.median(np.abs(ratio - 1)) < 0.003


def test_gathers_are_read_a_few_at_a_time(case):
    whole, sizes = case.gathers, []

    def read(numbers):
        sizes.append(numbers.size)
        return whole.read_traces(numbers)

    stack_gathers(correct(case, gathers=replace(whole, read_traces=read)).gathers)
    assert max(sizes) <= whole.bins.size / 4


def test_the_scan_can_be_cancelled(correction):
    with pytest.raises(Cancelled):
        find_skeleton(correction.scanner, progress=Progress(cancelled=lambda: True))


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda c: prepare_scan(Gathers.from_array(c.samples, 0 * c.offsets)), "same offset"),
        (lambda c: prepare_scan(Gathers.from_array(0 * c.samples, c.offsets)), "is zero"),
        (lambda c: prepare_scan(Gathers.from_array(c.samples[..., :5], c.offsets)), "too few"),
        (
            lambda c: prepare_scan(Gathers.from_array(c.samples, c.offsets), velocity=c.model),
            "grid",
        ),
        (lambda c: prepare_scan(c.gathers, water=-3), "water time"),
        (lambda c: ModelVelocity.from_array(np.nan, c.geometry), "the value nan"),
        (lambda c: ModelVelocity.from_array(c.rms[:-1], c.geometry), "grid"),
        (lambda c: RmoSettings(slowest=3), "start it below 0"),
        (lambda c: RmoSettings(line_step=0), "line step"),
    ],
)
def test_bad_input_is_named(case, attempt, words):
    with pytest.raises(StratalError, match=words):
        attempt(case)

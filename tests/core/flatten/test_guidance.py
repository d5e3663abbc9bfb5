import numpy as np
import pytest
from support import geology

from stratal.core import (
    FlattenSettings,
    Method,
    Point,
    StratalError,
    Tie,
    Volume,
    Weights,
    track_horizons,
)
from stratal.core.faults.weights import FULL

FAULTED = geology.make((32, 96, 200), 11, throw=14, lean=0.12)
ERASED = Weights(np.full(FAULTED.age.shape, -FULL, np.int8))
BY_HAND = FlattenSettings(auto_faults=False)


def point(case, age, i, x, error=0.0):
    return Point(i + 1, x + 1, 4 * (case.depth(age, i, x) + error))


def worst_miss(strata, tie):
    """In samples, from the horizon through the tie's first point."""
    horizon = strata.horizon(strata.age_at(tie.points[0]))
    return max(abs(horizon[int(il) - 1, int(xl) - 1] - z) for il, xl, z in tie.points) / 4


@pytest.mark.parametrize("shape", [(24, 180, 220), (1, 400, 220)], ids=["cube", "line"])
@pytest.mark.parametrize(("throw", "lean"), [(10, 0.12), (30, 0), (30, -0.5)])
def test_throw_is_measured_across_a_fault_with_no_way_around(shape, throw, lean):
    case = geology.make(shape, 12, throw=throw, lean=lean)
    drawn = track_horizons(case.volume, BY_HAND, weights=case.marks)
    assert geology.within_one(drawn.strata, case) >= 93
    assert geology.within_one(track_horizons(case.volume).strata, case) >= 85


def test_fault_is_crossed_on_the_inline_axis_too():
    case = geology.Case(*(np.ascontiguousarray(a.transpose(1, 0, 2)) for a in FAULTED))
    assert geology.within_one(track_horizons(case.volume).strata, case) >= 93


@pytest.mark.parametrize("method", ["gauss-newton", "lbfgs", "painting"])
def test_throws_carry_the_published_methods_across_a_fault(method):
    settings = FlattenSettings(method=method, auto_faults=False)
    without, weighted = (
        geology.within_one(track_horizons(FAULTED.volume, settings, weights=own).strata, FAULTED)
        for own in (ERASED, FAULTED.marks)
    )
    assert without < 70 < 85 < weighted


def test_painting_goes_around_the_tip_of_a_weighted_fault():
    i, x, t = np.ogrid[:60, :60, :100]
    # A whole cycle at its largest, so that the traces on its two sides look alike.
    throw = 9 * np.cos(np.minimum(np.abs(i - 30) / 26, 1) * np.pi / 2) ** 2
    age = t - throw * (x >= 30) * np.exp(-(x - 30) / 200)
    volume = Volume.from_array(np.sin(2 * np.pi * age / 9))
    marks = np.zeros(volume.data.shape, np.int8)
    marks[8:53, 28:32] = FULL
    settings = FlattenSettings(method="painting", auto_faults=False, seeds=((31, 20),))
    strata = track_horizons(volume, settings, weights=Weights(marks)).strata
    assert strata.horizon(200)[30, 40] / 4 == pytest.approx(50 + 8.6, abs=1)


def test_detection_marks_the_fault_and_little_else():
    found = track_horizons(FAULTED.volume).faults.volume().data
    assert (found * (FAULTED.weights == 0)).max(axis=1).mean() > 0.7
    assert found[FAULTED.scored].mean() < 0.01
    assert track_horizons(FAULTED.volume, BY_HAND).faults is None


def test_eraser_overrides_detection_and_far_correlation():
    assert geology.within_one(track_horizons(FAULTED.volume, weights=ERASED).strata, FAULTED) < 70


@pytest.mark.parametrize("method", Method)
def test_horizon_passes_through_ties_even_against_the_seismic(method):
    case = geology.make((40, 64, 160), 13)
    places = [(3, 5), (20, 30), (21, 33), (36, 60), (5, 55)]
    ties = tuple(
        Tie(name, tuple(point(case, age, *p, e) for p, e in zip(places, errors, strict=True)))
        for name, age, errors in [("A", 60, (0, 2, -1, 9, 0)), ("B", 75, (0, -3, 0, 0, 1))]
    )
    tracking = track_horizons(case.volume, FlattenSettings(method=method, ties=ties))
    assert tracking.warnings == ()
    assert max(worst_miss(tracking.strata, tie) for tie in ties) < 0.5
    assert (np.diff(tracking.strata.positions) > 0).all()


def test_tie_carries_horizon_across_cut_fault():
    # Every cycle looks alike, so only the interpreter can know the throw.
    _, x, t = np.ogrid[:32, :80, :120]
    volume = Volume.from_array(np.sin(2 * np.pi * (t - 0.1 * x) / 9) * np.ones((32, 1, 1)))
    marks = np.zeros(volume.data.shape, np.int8)
    marks[:, 38:43] = FULL
    tie = Tie("Top", (Point(16, 21, 4 * 52), Point(16, 61, 4 * (56 + 9))))
    strata = track_horizons(volume, FlattenSettings(ties=(tie,)), weights=Weights(marks)).strata
    horizon = strata.horizon(strata.age_at(tie.points[0])) / 4 - 0.1 * np.arange(80)
    assert horizon[:, :34] == pytest.approx(50, abs=1)
    assert horizon[:, 47:] == pytest.approx(59, abs=1)


def test_every_pick_of_two_horizons_closer_than_the_throw_can_be_ties():
    ties = tuple(
        Tie(f"At {age}", tuple(point(FAULTED, age, i, x) for i, x in np.ndindex(32, 96)))
        for age in (90, 99)
    )
    tracking = track_horizons(FAULTED.volume, FlattenSettings(ties=ties))
    assert tracking.warnings == ()
    assert max(worst_miss(tracking.strata, tie) for tie in ties) < 0.5


def test_ties_that_cross_are_named_and_the_first_still_holds():
    upper = Tie("Upper", (point(FAULTED, 60, 5, 5), point(FAULTED, 60, 20, 30)))
    lower = Tie("Lower", (point(FAULTED, 80, 5, 5), point(FAULTED, 50, 20, 31)))
    twice = Tie("Twice", (Point(3, 3, 100), Point(3, 3, 140)))
    tracking = track_horizons(FAULTED.volume, FlattenSettings(ties=(upper, lower, twice)))
    crossing, doubled = tracking.warnings
    assert 'Ties "Upper" and "Lower" cross' in crossing
    assert 'Tie "Twice" has two depths on one trace' in doubled
    assert worst_miss(tracking.strata, upper) < 0.5


def test_ties_that_share_a_point_are_one_horizon():
    a, b, c = (point(FAULTED, 60, *place) for place in [(5, 5), (25, 10), (15, 30)])
    c = c._replace(z=c.z + 20)
    ties = Tie("One", (a, b)), Tie("Two", (b, c)), Tie("Three", (c, a._replace(z=a.z + 60)))
    tracking = track_horizons(FAULTED.volume, FlattenSettings(ties=ties))
    (warning,) = tracking.warnings
    assert 'Tie "One + Two + Three" has two depths on one trace, so "Three" is left' in warning
    assert worst_miss(tracking.strata, Tie("Both", (a, b, c))) < 0.5


def test_ties_that_contradict_only_in_a_ring_are_named():
    places = [(5, 5), (25, 10), (15, 30)]
    # Each lies above the next on one trace.
    ties = tuple(
        Tie(name, (point(FAULTED, 60, *places[n]), point(FAULTED, 75, *places[n - 1])))
        for n, name in enumerate("ABC")
    )
    warnings = track_horizons(FAULTED.volume, FlattenSettings(ties=ties)).warnings
    assert warnings
    assert all("contradicts tie" in warning for warning in warnings)


@pytest.mark.parametrize(
    ("outside", "cause"), [(Point(99, 1, 100), "outside the survey"), (Point(1, 1, 9000), "record")]
)
def test_tie_outside_the_survey_is_named(outside, cause):
    with pytest.raises(StratalError, match=f'"Far".*{cause}'):
        track_horizons(
            FAULTED.volume, FlattenSettings(ties=(Tie("Far", (Point(2, 2, 8), outside)),))
        )


def test_result_depends_on_the_edits_and_not_on_their_history():
    volume, previews = FAULTED.volume, []
    plain = track_horizons(volume, BY_HAND, weights=ERASED)
    edited = track_horizons(
        volume, BY_HAND, weights=FAULTED.marks, previous=plain, preview=previews.append
    )
    assert geology.within_one(previews[0], FAULTED) > geology.within_one(plain.strata, FAULTED)
    afresh = track_horizons(volume, BY_HAND, weights=FAULTED.marks)
    assert np.array_equal(edited.strata.positions, afresh.strata.positions)
    undone = track_horizons(volume, BY_HAND, weights=ERASED, previous=edited)
    assert np.array_equal(undone.strata.positions, plain.strata.positions)


def test_result_with_a_tie_to_another_reflector_does_not_depend_on_the_last_one():
    volume = FAULTED.volume
    tie = Tie("Far", (point(FAULTED, 90, 5, 10), point(FAULTED, 90, 25, 35, 12)))
    settings = FlattenSettings(ties=(tie,))
    last = track_horizons(
        volume,
        FlattenSettings(ties=(Tie("Other", (tie.points[0], point(FAULTED, 90, 20, 20, -20))),)),
    )
    edited = track_horizons(volume, settings, previous=last, preview=lambda _: None)
    assert np.array_equal(
        edited.strata.positions, track_horizons(volume, settings).strata.positions
    )


def test_stroke_on_a_few_lines_gives_what_a_fresh_solve_does():
    case, rng = geology.make((70, 80, 120), 15, throw=12, lean=0.1), np.random.default_rng(0)
    volume, marks = case.volume, np.zeros(case.age.shape, np.int8)
    tracking = track_horizons(volume)
    for mark in (FULL, -FULL, FULL, 0):
        i, x = rng.integers(0, 60), rng.integers(30, 45)
        marks = marks.copy()
        marks[i : i + 9, x : x + 7, 20:] = mark
        tracking = track_horizons(volume, weights=Weights(marks), previous=tracking)
        afresh = track_horizons(volume, weights=Weights(marks))
        assert np.array_equal(tracking.strata.positions, afresh.strata.positions)


def test_result_for_another_volume_is_not_reused():
    other = geology.make(FAULTED.age.shape, 14)
    tracking = track_horizons(other.volume, previous=track_horizons(FAULTED.volume))
    assert geology.within_one(tracking.strata, other) >= 98

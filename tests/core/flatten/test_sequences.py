"""Unconformities part a survey into packages, and clinoforms are followed into their topsets."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from support import geology, sequences
from support.cases import basins, score

from stratal.core import (
    Axis,
    Fill,
    FlattenSettings,
    Horizon,
    Method,
    Point,
    Seed,
    StratalError,
    Tie,
    Unconformity,
    Volume,
    track_horizons,
)
from stratal.core.flatten.sequences.terminations import Termination

VALLEY = sequences.valley((1, 400, 200), seed=1)
VOLUME = VALLEY.case.volume
EROSION = Horizon("Erosion", 4 * VALLEY.floor, VOLUME.geometry)
SETTINGS = FlattenSettings(unconformities=(Unconformity(EROSION),))
AXIS = 200  # the trace on which the valley is deepest


@cache
def solved(settings=SETTINGS):
    return track_horizons(VOLUME, settings)


def declared(*unconformities, **settings):
    return FlattenSettings(unconformities=unconformities, **settings)


def level(name, sample):
    return Horizon(name, np.full((1, 400), 4 * sample, np.float32), VOLUME.geometry)


def horizon_through(strata, trace, sample):
    """In samples, along the line."""
    return strata.horizon(strata.age_at(Point(1, trace + 1, 4 * sample)))[0] / 4


def test_beds_are_matched_across_a_valley_once_its_floor_is_declared():
    before, after = (
        geology.within_one(solved(s).strata, VALLEY.case) for s in (declared(), SETTINGS)
    )
    assert after > max(98, before + 3)


def test_the_unconformity_is_a_horizon_and_eroded_beds_end_against_it():
    strata, floor = solved().strata, VALLEY.floor[0]
    (index,) = strata.unconformities
    np.testing.assert_allclose(strata.horizon(strata.levels[index])[0] / 4, floor, atol=0.01)
    true = score.surface(VALLEY.case.age, VALLEY.case.age[0, 20, 90])[0]
    eroded = horizon_through(strata, 20, 90)
    whole = true > floor + 3
    assert 100 < whole.sum() < 350
    np.testing.assert_allclose(eroded[whole], true[whole], atol=1.5)
    assert np.isnan(eroded[floor > true[whole].max() + 5]).all()
    fill = horizon_through(strata, AXIS, floor[AXIS] - 15)
    assert np.isnan(fill[[0, 60, 340, 399]]).all()
    assert (fill[np.isfinite(fill)] < floor[np.isfinite(fill)]).all()


@pytest.mark.parametrize("trace", [20, AXIS])
def test_rgt_is_still_the_time_at_the_seed_and_with_room_no_package_is_squeezed(trace):
    strata = solved(replace(SETTINGS, seeds=(Seed(1, trace + 1),))).strata
    rgt = strata.rgt().data[0]
    np.testing.assert_allclose(rgt[trace], VOLUME.geometry.z.values, atol=0.01)
    assert (np.diff(rgt) > 0).all()
    # The valley's fill is missing beside it, and the beds that it eroded are missing within it.
    other, span = (AXIS, [80, 105]) if trace == 20 else (20, [80, 105])
    assert np.ptp(rgt[other, span]) < 0.05 * 4 * 25
    roomy = strata.with_room
    assert np.ptp(roomy.trace_ages(0, other, span)) > 0.5 * 4 * 25
    assert roomy.trace_ages(0, trace, 20) == pytest.approx(80, abs=0.1)


def test_rgt_needs_no_room_where_no_bed_is_thin():
    strata = track_horizons(geology.make((1, 120, 100)).volume).strata
    assert strata.with_room is strata


def test_a_package_takes_nothing_from_the_seismic_of_another():
    other = sequences.valley((1, 400, 200), seed=2).case.amplitude
    above = np.arange(200) < VALLEY.floor[..., None] - 10
    strata = track_horizons(Volume.from_array(np.where(above, other, VOLUME.data)), SETTINGS).strata
    for sample in (90, 130, 170):
        changed, same = (horizon_through(each, 20, sample) for each in (strata, solved().strata))
        assert np.nanmean(np.abs(changed - same)) < 0.25


@pytest.mark.parametrize("method", list(Method)[1:])
def test_every_method_honours_an_unconformity(method):
    strata = solved(replace(SETTINGS, method=method)).strata
    assert np.isnan(horizon_through(strata, 20, 90)[AXIS])
    assert geology.within_one(strata, VALLEY.case) > 70


@pytest.mark.parametrize("fill", list(Fill)[1:])
def test_a_filled_package_follows_its_bounds_and_has_no_confidence(fill):
    tracking = solved(declared(Unconformity(level("Base", 160)), Unconformity(EROSION, fill)))
    floor = VALLEY.floor[0]
    expected = {
        Fill.PROPORTIONAL: floor + (160 - floor) * (100 - floor[20]) / (160 - floor[20]),
        Fill.PARALLEL_TO_TOP: floor + 100 - floor[20],
        Fill.PARALLEL_TO_BASE: np.where(floor < 100, 100, np.nan),
    }[fill]
    found, clear = horizon_through(tracking.strata, 20, 100), np.abs(floor - 100) > 4
    np.testing.assert_allclose(found[clear], expected[clear], atol=0.3)
    confidence = tracking.confidence().data[0]
    assert confidence[:, 130:150].max() == 0
    assert min(np.median(confidence[:, 20:40]), np.median(confidence[:, 170:190])) > 0.6


def test_gaps_in_an_unconformity_follow_the_beds():
    case = geology.make((24, 120, 100), 4)
    true = score.surface(case.age, 50).astype(np.float32)
    picks = np.full_like(true, np.nan)
    picks[::10, :80] = true[::10, :80]
    horizon = Horizon("Sparse", 4 * picks, case.volume.geometry)
    strata = track_horizons(case.volume, declared(Unconformity(horizon))).strata
    error = np.abs(strata.positions[..., strata.unconformities[0]] - true)
    assert error[::10, :80].max() < 0.01
    assert np.ptp(true[:, 80:]) > 4 > 1.5 > error.max()


def test_a_horizon_of_the_whole_survey_serves_a_region_of_it():
    part = replace(VOLUME.geometry, crosslines=VOLUME.geometry.crosslines.part(slice(100, 300)))
    part = replace(part, z=part.z.part(slice(30, 180)))
    region = Volume(VOLUME.data[:, 100:300, 30:180].copy(), part, VOLUME.live[:, 100:300])
    strata = track_horizons(region, SETTINGS).strata
    found = strata.horizon(strata.levels[strata.unconformities[0]])
    np.testing.assert_allclose(found, EROSION.z[:, 100:300], atol=0.05)


def test_surfaces_may_cross_touch_or_miss_the_record_in_any_order():
    surfaces = EROSION, level("Cut", 90), level("Again", 90), level("Sky", -50), level("Deep", 900)
    first, second = (
        solved(declared(*map(Unconformity, order))).strata for order in (surfaces, surfaces[::-1])
    )
    np.testing.assert_array_equal(first.positions, second.positions)
    assert (np.diff(first.positions) > 0).all()
    assert (np.diff(first.rgt().data) > 0).all()
    # The upper surface has eroded the lower.
    cut = first.positions[0, :, first.unconformities[2]]
    np.testing.assert_allclose(cut, np.maximum(VALLEY.floor[0], 90), atol=0.5)


def test_the_result_does_not_depend_on_what_was_declared_before():
    tracking = None
    for settings in declared(Unconformity(level("A", 150))), SETTINGS, declared(), SETTINGS:
        tracking = track_horizons(VOLUME, settings, previous=tracking)
        np.testing.assert_array_equal(tracking.strata.positions, solved(settings).strata.positions)


def test_a_tie_holds_within_its_package_and_is_warned_of_beyond_it():
    points = [(20, 150.0), (380, VALLEY.case.depth(VALLEY.case.age[0, 20, 150], 0, 380) + 2)]
    tie = Tie("T", tuple(Point(1, x + 1, 4 * z) for x, z in [*points, (AXIS, 80)]))
    along = Tie("On it", tuple(Point(1, x + 1, float(EROSION.z[0, x])) for x in (10, 150, 390)))
    tracking = solved(replace(SETTINGS, ties=(tie, along)))
    assert horizon_through(tracking.strata, *points[0])[380] == pytest.approx(points[1][1], abs=0.1)
    (warning,) = tracking.warnings
    assert warning.startswith('Tie "T" crosses the unconformity "Erosion", so 1 of its points')


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"z": np.full((1, 400), np.nan, np.float32)}, "has no pick on these lines"),
        ({"geometry": replace(VOLUME.geometry, crosslines=Axis(900, 1, 400))}, "no pick on these"),
        ({"geometry": replace(VOLUME.geometry, z=Axis(0, 4, 200, "m"))}, "is in m and the survey"),
    ],
)
def test_a_horizon_that_cannot_part_the_survey_is_refused(change, message):
    with pytest.raises(StratalError, match=message):
        track_horizons(VOLUME, declared(Unconformity(replace(EROSION, **change))))


def test_an_unknown_fill_is_refused():
    with pytest.raises(StratalError, match="no fill 'salt'; choose from reflections, proportional"):
        Unconformity(EROSION, "salt")


def test_truncation_is_proposed_until_it_is_declared_and_folds_are_not():
    case = geology.make((1, 300, 200), 5, tilt=0.2)
    tracking = track_horizons(case.volume)
    (proposal,) = tracking.proposed_unconformities
    assert proposal.termination == Termination.BELOW
    z = proposal.surface(tracking.strata)
    assert np.abs(z / 4 - 80).mean() < 10  # a period
    assert proposal.point.z == pytest.approx(z[0, int(proposal.point.crossline) - 1], abs=0.1)
    accepted = declared(Unconformity(Horizon("U", z, case.volume.geometry)))
    assert not track_horizons(case.volume, accepted, previous=tracking).proposed_unconformities
    assert not track_horizons(
        geology.make((1, 300, 200), 5, throw=12).volume
    ).proposed_unconformities


@pytest.mark.parametrize(("shape", "seed"), [(basins.LINE, 3), ((20, 420, 400), 1)])
def test_clinoforms_are_followed_and_their_bounds_proposed(shape, seed):
    case = basins.make("clinoforms", seed, shape)
    volume = case.volume
    bounds = sequences.clinoform_bounds(case)
    alone = track_horizons(volume)
    given = track_horizons(volume, declared(*bounds), previous=alone)
    assert sequences.within_two(alone.strata, case) > 85
    assert sequences.within_two(given.strata, case) > 90
    proposals = sorted(alone.proposed_unconformities[:2])
    assert [each.termination for each in proposals] == [Termination.BELOW, Termination.ABOVE]
    for proposal, bound in zip(proposals, bounds, strict=True):
        assert np.abs(proposal.surface(alone.strata) - bound.horizon.z).mean() < 4 * 6


def test_true_ties_within_clinoforms_do_not_spoil_them():
    case = basins.make("clinoforms", 1, basins.LINE)
    ties = tuple(
        Tie(
            str(age), tuple(Point(1, x + 1, 4 * case.depth(age, 0, x)) for x in range(50, 900, 200))
        )
        for age in (215, 335, 455)
    )
    tracking = track_horizons(case.volume, FlattenSettings(ties=ties))
    assert not tracking.warnings
    assert sequences.within_two(tracking.strata, case) > 92

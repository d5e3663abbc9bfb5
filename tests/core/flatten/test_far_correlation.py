"""Smeared faults, in which the wrong reflections join up; and ties and reviews that mend them."""

import csv

import numpy as np
import pytest
from scipy import ndimage
from support import geology

from stratal.core import FlattenSettings, Point, Tie, Volume, Weights, track_horizons
from stratal.core.faults.weights import FULL
from stratal.core.flatten import tuning
from stratal.core.flatten.correlation.dynamic_warping import ROW, Warping, warp
from stratal.core.flatten.correlation.pilots import stack_pilots
from stratal.core.flatten.surfaces import level_horizons
from stratal.core.runs.review_table import write_review
from stratal.core.survey import SILENT

BY_HAND = FlattenSettings(auto_faults=False)


def smeared(shape, seed, throw=20):
    """A leaning fault, blurred sideways as migration blurs it."""
    case = geology.make(shape, seed, throw=throw, lean=0.15)
    near = ndimage.minimum_filter1d(case.weights, 17, axis=1) == 0
    blurred = ndimage.gaussian_filter1d(case.amplitude, 3, axis=1)
    return case._replace(amplitude=np.where(near, blurred, case.amplitude), scored=~near)


def point(case, age, i, x):
    return Point(i + 1, x + 1, 4 * case.depth(age, i, x))


def miscorrelated(case, monkeypatch):
    """A tracking whose far correlation could not reach the throw, for later solves."""
    with monkeypatch.context() as patch:
        patch.setattr(tuning, "LARGEST_LAG", 5)
        return track_horizons(volume := case.volume, BY_HAND), volume


@pytest.mark.parametrize("shape", [(24, 300, 240), (1, 500, 240)], ids=["cube", "line"])
def test_smeared_fault_is_crossed_without_being_detected(shape):
    case = smeared(shape, 21)
    assert geology.within_one(track_horizons(case.volume, BY_HAND).strata, case) >= 93


@pytest.mark.parametrize(("width", "offset"), [(3, 0), (5, 8), (33, -8)])
def test_fault_may_be_drawn_too_thin_too_wide_or_off(width, offset):
    case = smeared((1, 500, 240), 22)
    centre = case.weights.argmin(axis=1) + offset
    drawn = np.abs(np.arange(500)[:, None] - centre[:, None] - 2) < width / 2
    strata = track_horizons(case.volume, BY_HAND, weights=Weights(np.int8(FULL * drawn))).strata
    assert geology.within_one(strata, case) >= 90


@pytest.mark.parametrize("shape", [(24, 300, 240), (1, 500, 240)], ids=["cube", "line"])
@pytest.mark.parametrize("share", [0.1, 0.4], ids=["far from it", "beside it"])
def test_one_tie_mends_the_package_and_the_step_lands_on_the_fault(shape, share, monkeypatch):
    case = smeared(shape, 21)
    wrong, volume = miscorrelated(case, monkeypatch)
    assert geology.within_one(wrong.strata, case) < 65
    i, x = shape[0] // 2, int(share * shape[1])
    tie = Tie("A", (point(case, 120, i, x), point(case, 120, i, int(0.65 * shape[1]))))
    settings = FlattenSettings(auto_faults=False, ties=(tie,))
    assert geology.within_one(track_horizons(volume, settings, previous=wrong).strata, case) >= 88


def test_slip_of_the_mouse_among_true_points_stays_local():
    case = geology.make((1, 600, 200), 23)
    points = [point(case, 100, 0, x) for x in (60, 180, 300, 420, 540)]
    points[2] = points[2]._replace(z=points[2].z + 4 * 9)
    strata = track_horizons(case.volume, FlattenSettings(ties=(Tie("A", tuple(points)),))).strata
    assert geology.within_one(strata, case) >= 88


def test_confidence_falls_and_a_place_is_listed_where_loops_do_not_close(tmp_path):
    # The two sides have no bed in common, though each is clean and some reflections join up.
    left, right = (geology.make((1, 600, 200), seed, noise=0.2).amplitude for seed in (24, 25))
    share = (np.arange(600, dtype=np.float32)[:, None] - 290).clip(0, 20) / 20
    whole = track_horizons(Volume.from_array(left))
    joined = track_horizons(Volume.from_array(left + share * (right - left)))
    beside = np.s_[0, 200:260, 30:170]
    assert joined.confidence().data[beside].mean() < 0.9 * whole.confidence().data[beside].mean()
    assert whole.confidence().data[beside].mean() > 0.75
    first = joined.places_to_check[0]
    assert first.start.crossline < 300 < first.choices[0].point.crossline
    assert first.importance > 3 * max((p.importance for p in whole.places_to_check), default=0)

    write_review(tmp_path / "review.csv", joined.places_to_check)
    rows = list(csv.DictReader((tmp_path / "review.csv").read_text().splitlines()))
    assert [int(row["rank"]) for row in rows] == list(range(1, len(joined.places_to_check) + 1))
    assert float(rows[0]["other_z"]) == pytest.approx(first.choices[1].point.z, abs=0.01)


def test_accepting_the_alternative_at_the_first_place_mends_it(monkeypatch):
    case = smeared((1, 500, 240), 21)
    wrong, volume = miscorrelated(case, monkeypatch)
    place = wrong.places_to_check[0]
    assert place.choices[1].correlation > place.choices[0].correlation
    settings = FlattenSettings(auto_faults=False, ties=(place.tie(1, "A"),))
    mended = track_horizons(volume, settings, previous=wrong)
    assert geology.within_one(mended.strata, case) >= 88
    for other in mended.places_to_check:
        assert (
            abs(other.centre.crossline - place.centre.crossline)
            + abs(other.centre.z - place.centre.z)
            > 20
        )


@pytest.mark.parametrize("missing", [0, 24], ids=["stretched", "cut by a fault"])
def test_warping_finds_a_known_shift(missing):
    trace, t = geology.make((1, 1, 500), 26, noise=0).amplitude[0, 0], np.arange(400.0)
    source = 60 + 0.95 * t + missing * (t >= 200)
    traces = np.float32([[trace[50:450]] * 4 + [np.interp(source, np.arange(500), trace)] * 4])
    ones = np.ones((1, 8, 100), np.float32)
    pilots = stack_pilots(traces, level_horizons(ones, 0, 400), ones, 0, 9.0, SILENT)
    faults = np.zeros((2, 100), bool)
    faults[1, 49:51] = missing
    guess, pins = np.zeros(400 // ROW, np.float32), np.empty((0, 2), np.float32)
    shift, correlation, _, margin = warp(
        *pilots.traces[0], tuple(faults), guess, pins, 0.0, Warping.of(9.0)
    )
    rows = np.r_[15:95, 130:175]
    assert shift[rows] == pytest.approx(np.interp(50 + ROW * rows, source, t) - ROW * rows, abs=1.2)
    assert np.median(correlation[rows]) > 0.85
    assert margin[rows].min() > 0

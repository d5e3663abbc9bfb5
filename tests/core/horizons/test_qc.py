import itertools
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support.bad_picks import LAYOUTS, across_faults, checked, score, spoil
from support.cases import basins
from support.cases.cubes import PEAK_FREQUENCY, make
from support.cases.score import surface
from support.layers import CYCLE, layered

from stratal.core.flatten.tracking import track_horizons
from stratal.core.horizons.fill import fill_horizon
from stratal.core.horizons.qc.check import check_horizon, check_horizons
from stratal.core.horizons.qc.findings import Grade, Kind
from stratal.core.horizons.qc.min_cut import cheapest_set
from stratal.core.survey import StratalError, Volume
from stratal.core.survey.geometry import LineSpan

CUBE = layered()
ROW, COLUMN = np.indices(CUBE.relief.shape)
DISC = np.hypot(ROW - 20, COLUMN - 20) < 8


def check(shift, cube=CUBE, error=0.0, **options):
    return check_horizon(cube.volume, cube.strata(error), cube.horizon(64 + shift), **options)


def test_target_is_met_on_folds():
    case = make("folds", seed=11, shape=(72, 88, 140))
    volume, true = Volume.from_array(case.amplitude), surface(case.age, 70)
    strata, rng = track_horizons(volume).strata, np.random.default_rng(0)
    for layout in LAYOUTS:
        picks, bad = spoil(true, 1 / PEAK_FREQUENCY, layout, rng)
        found, false, mended, _ = score(checked(volume, strata, picks), true, bad)
        assert (found >= 95, false <= 2, mended >= 90) == (True,) * 3, layout


@pytest.mark.parametrize("layout", LAYOUTS)
def test_skips_are_found_and_mended_under_a_drifting_rgt(layout):
    true = CUBE.relief + 64
    picks, bad = spoil(true, CYCLE, layout, np.random.default_rng(3))
    found, false, mended, _ = score(check(picks - true, error=0.1 * COLUMN), true, bad)
    assert (found >= 95, false <= 2, mended >= 90) == (True,) * 3


def test_patches_are_named_sized_placed_and_mended_one_by_one():
    shift = CYCLE * DISC - CYCLE * (ROW == 40)
    shift[5, 50] = 31
    findings = check(shift)
    kinds = [(patch.kind, patch.size) for patch in findings.patches]
    assert kinds == [(Kind.LOOP_SKIP, DISC.sum()), (Kind.MIS_TIE, 64), (Kind.SPIKE, 1)]
    skip, line, _ = findings.patches
    assert skip.place[:2] == (140, 2021)
    assert skip.shift == pytest.approx(-4 * CYCLE, abs=1)
    once = findings.mend([line])
    assert_array_equal(once.z != findings.horizon.z, ROW == 40)
    assert_array_equal(findings.mend(onto=once).z, findings.mend().z)
    assert_allclose(findings.mend().z, CUBE.horizon(64).z, atol=2)
    assert findings.correlation[DISC].max() < 0.7 < findings.correlation[shift == 0].min()
    assert_allclose(findings.misfit, 4 * shift, atol=0.1)
    assert skip.correlations[0] < 0.7 < skip.correlations[1]


def test_mis_tied_lines_are_listed_apart_from_what_they_touch():
    findings = check(CYCLE * (DISC | (ROW == 20) | (COLUMN == 50)))
    assert [patch.kind for patch in findings.patches] == [Kind.LOOP_SKIP, *[Kind.MIS_TIE] * 2]
    assert [patch.size for patch in findings.patches] == [DISC.sum() - 15, 64, 47]


def test_skip_with_sloping_sides_is_found():
    shift = CYCLE * np.clip((16 - np.hypot(ROW - 24, COLUMN - 30)) / 6, 0, 1)
    findings = check(shift)
    assert findings.suspect[shift == CYCLE].all()
    assert not findings.suspect[shift == 0].any()


def test_slow_drift_of_the_rgt_is_not_held_against_the_picks():
    findings = check(0, error=0.4 * COLUMN)
    assert np.ptp(findings.misfit) > 2.5 * 4 * CYCLE
    assert not findings.patches


@pytest.mark.parametrize("tracked", [True, False])
def test_true_fault_offset_is_not_a_skip(tracked):
    cube = layered(throw=CYCLE)
    assert not check(0, cube, error=0 if tracked else -CYCLE * (COLUMN >= 32)).patches


def test_picks_that_ignore_a_fault_are_found():
    cube = layered(throw=CYCLE)
    wrong = (COLUMN >= 32) & (ROW < 20)
    assert_array_equal(check(-CYCLE * wrong, cube).suspect, wrong)


@pytest.mark.parametrize("shape", [(1, 600, 240), (20, 260, 200)])
def test_horizon_carried_straight_across_a_smeared_fault_is_mended(shape):
    case = basins.make("chimney", 21, shape)
    volume, level = Volume.from_array(case.amplitude), 0.6 * shape[2]
    strata, true = track_horizons(volume).strata, surface(case.age, level)
    (picks,) = across_faults(case.age, level)
    findings = checked(volume, strata, picks)
    assert (findings.patches[0].kind, findings.patches[0].grade) == ("missed fault", "certain")
    _, _, mended, moved = score(findings, true, np.abs(picks - true) > 3, 2)
    assert (mended >= 90, moved <= 2) == (True, True)
    assert not checked(volume, strata, true).certain.any()


def test_mend_all_leaves_a_possible_patch_and_the_two_mends_add_up_in_either_order():
    line, x = layered((1, 400)), np.arange(400)[None]
    beyond, inner = x >= 260, abs(x - 330) < 15
    findings = check(CYCLE * beyond + CYCLE * inner, line)
    assert [(p.grade, p.size) for p in findings.patches] == [("certain", 29), ("possible", 140)]
    assert_array_equal(findings.certain, inner)
    assert_array_equal(findings.suspect, beyond)
    assert_array_equal(findings.mend().z, findings.suggested)
    assert_allclose(findings.suggested, line.horizon(64 + CYCLE * beyond).z, atol=3)
    for first, second in itertools.permutations(findings.patches):
        both = findings.mend([second], onto=findings.mend([first]))
        assert_allclose(both.z, line.horizon(64).z, atol=3)


def test_distant_parallel_line_does_not_hide_a_skip():
    cube, (row, column) = layered((81, 200)), np.indices((81, 200))
    cube.volume.data[80] = np.random.default_rng(0).normal(size=(200, 128))
    wrong = (row == 0) & (abs(column - 100) < 45)
    findings = check(np.where(row % 80 == 0, CYCLE * wrong, np.nan), cube)
    assert_array_equal(findings.certain, wrong)


def test_the_ends_of_two_lines_of_a_grid_are_not_compared():
    line, x = layered((1, 300)), np.arange(300)[None]
    assert check(CYCLE * (x >= 280), line).certain.sum() == 20
    whole = line.volume.geometry
    parts = [replace(whole, crosslines=replace(whole.crosslines, count=n)) for n in (279, 20)]
    spans = LineSpan("A", 0, parts[0]), LineSpan("B", 280, parts[1])
    grid = line._replace(volume=replace(line.volume, geometry=replace(whole, spans=spans)))
    assert not check(CYCLE * (x >= 280), grid).patches


def test_no_pick_is_accused_on_the_word_of_the_rgt_alone():
    assert not check(0, error=CYCLE * DISC).patches
    silent = CUBE._replace(volume=CUBE.volume.with_data(np.zeros_like(CUBE.volume.data)))
    assert not check(CYCLE * DISC, silent).patches


def test_spike_on_a_dead_trace_is_only_possible():
    data, shift = CUBE.volume.data.copy(), np.zeros(ROW.shape)
    data[5, 50], shift[(5, 30), 50] = 0, 20
    cube = CUBE._replace(volume=Volume.from_array(data, CUBE.volume.geometry))
    found = [(patch.kind, patch.grade, patch.i[0]) for patch in check(shift, cube).patches]
    assert found == [(Kind.SPIKE, Grade.CERTAIN, 30), (Kind.SPIKE, Grade.POSSIBLE, 5)]


@pytest.mark.parametrize("seed", range(10))
def test_minimum_cut_finds_the_cheapest_of_all_sets(seed):
    rng, ends = np.random.default_rng(seed), np.array(list(itertools.combinations(range(7), 2))).T
    alone, (first, both) = rng.normal(size=7), rng.normal(size=(2, 21))
    second = both - first + rng.random(21) / 2

    def cost(chosen):
        a, b = chosen[ends]
        return alone @ chosen + first @ (a & ~b) + second @ (b & ~a) + both @ (a & b)

    least = min(cost(np.array(each)) for each in itertools.product([False, True], repeat=7))
    assert cost(cheapest_set(alone, ends, first, second, both)) == pytest.approx(least, abs=1e-3)


@pytest.mark.parametrize("scale", [1e-20, 1e20])
def test_amplitude_scale_does_not_matter(scale):
    cube = CUBE._replace(volume=CUBE.volume.with_data(CUBE.volume.data * np.float32(scale)))
    assert_array_equal(check(CYCLE * DISC, cube).suspect, DISC)


def test_scattered_picks_and_a_2d_line_are_checked():
    picked = np.random.default_rng(0).random(ROW.shape) < 0.08
    assert_array_equal(check(np.where(picked, CYCLE * DISC, np.nan)).suspect, picked & DISC)
    wrong = np.abs(np.arange(200) - 60)[None] < 15
    assert_array_equal(check(CYCLE * wrong, layered((1, 200))).suspect, wrong)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_a_few_picks_are_no_trouble(count):
    findings = check(np.where((ROW == COLUMN) & (count > ROW), 0, np.nan))
    assert (findings.picks, findings.patches) == (count, ())


def test_crossing_is_laid_on_the_horizon_that_strays():
    sag = 3.0 * np.exp(-((np.hypot(ROW - 24, COLUMN - 30) / 14) ** 2))
    horizons = [CUBE.horizon(64 + sag, "upper"), CUBE.horizon(65.5, "lower")]
    (upper, lower), _ = check_horizons(CUBE.volume, CUBE.strata(), horizons)
    assert [(p.kind, p.crosses) for p in upper.patches] == [(Kind.CROSSING, "lower")]
    assert_array_equal(upper.suspect, sag > 2)
    assert (upper.mend().z <= lower.horizon.z + 2).all()
    assert [(p.crosses, p.shift) for p in lower.patches] == [("upper", 0)]
    assert not lower.suspect.any()


def test_horizon_with_no_picks_is_refused_alone_and_skipped_among_others():
    empty = CUBE.horizon(np.nan, "Empty")
    with pytest.raises(StratalError, match="Empty has no pick"):
        check_horizons(CUBE.volume, CUBE.strata(), [empty])
    checked, skipped = check_horizons(CUBE.volume, CUBE.strata(), [empty, CUBE.horizon(64)])
    assert (len(checked), len(skipped)) == (1, 1)


def test_fill_keeps_the_picks_and_takes_out_the_drift():
    picked = (ROW % 15 == 1) | (COLUMN % 15 == 1)
    sparse = CUBE.horizon(np.where(picked, 64, np.nan))
    filled = fill_horizon(sparse, CUBE.strata(0.1 * COLUMN - 0.1 * ROW))
    assert_array_equal(filled.z[picked], sparse.z[picked])
    assert_allclose(filled.z, CUBE.horizon(64).z, atol=1.5)


@pytest.mark.parametrize("way", [-1, 1])
def test_mending_a_skip_takes_the_ramp_into_it_and_leaves_no_ridge(way):
    ramp = ((14 - np.hypot(ROW - 22, COLUMN - 30)) / 5).clip(0, 1)
    findings = check(way * CYCLE * ramp)
    assert [patch.kind for patch in findings.patches] == [Kind.LOOP_SKIP]
    assert not findings.suspect[ramp == 0].any()
    assert np.abs(findings.mend(findings.patches).z - CUBE.horizon(64).z).max() < 4 * 0.2 * CYCLE

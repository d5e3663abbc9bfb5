"""Crossings, and the mis-ties that are measured at them."""

import numpy as np
import pytest
from support.cases import field
from support.cases.public import public_data
from support.line_grids import APART, LOOP, Plan, grid_of, square_grid

from stratal.core import Axis, StratalError, Volume
from stratal.core.io.lines.opening import open_lines
from stratal.core.lines.crossings import find_crossings
from stratal.core.lines.grid import LineGrid
from stratal.core.lines.misties import Mistie


def errors(grid, true):
    """In shift, phase and the logarithm of gain, apart from a constant."""
    found, true = np.array(grid.balance.misties), np.array(true)
    error = np.c_[found[:, :2] - true[:, :2], np.log(found[:, 2] / true[:, 2])]
    return np.abs(error - error.mean(axis=0)).max(axis=0)


@pytest.mark.parametrize("seed", range(5))
def test_a_crossing_is_at_one_place_on_both_lines(seed):
    ends = np.random.default_rng(seed).uniform(200, 1800, 4)
    plans = (
        Plan("a", (0, ends[0]), (2000, ends[1]), 90, swing=60),
        Plan("b", (ends[2], 2000), (ends[3], 0), 140, swing=-40),
    )
    [crossing] = find_crossings([plan.volume() for plan in plans])
    first, second = (
        np.array(plan.volume().geometry.to_map(1, 1 + trace))
        for plan, trace in zip(plans, crossing.traces, strict=True)
    )
    assert np.hypot(*(first - second)) < 1


@pytest.mark.parametrize(
    ("other", "count"),
    [
        (Plan("crooked", (100, 10), (2900, -10), swing=400), 3),
        (Plan("ends on it", (1000, 2000), (1000, 30)), 1),
        (Plan("carries on", (3020, 0), (5000, 0)), 1),
        (Plan("stops short", (1000, 2000), (1000, 200)), 0),
        (Plan("parallel", (0, 300), (3000, 300)), 0),
    ],
)
def test_lines_meet_wherever_they_touch(other, count):
    assert len(find_crossings([Plan("a", (0, 0), (3000, 0)).volume(), other.volume()])) == count


def test_lines_do_not_meet_in_a_gap():
    holed = LOOP[0].volume()
    holed.data[0, 10:30] = 0
    assert not find_crossings([Volume.from_array(holed.data, holed.geometry), LOOP[2].volume()])


def test_misties_are_recovered_whatever_the_sampling_start_and_direction():
    grid = grid_of(LOOP)
    assert (errors(grid, [plan.mistie for plan in LOOP]) < (1, 10, 0.1)).all()
    assert abs(sum(mistie.shift for mistie in grid.balance.misties)) < 0.05
    balanced, spans = grid.balanced(), grid.geometry.spans
    assert grid.geometry.z == Axis(-20, 2, 359, "ms")
    for crossing in grid.crossings:
        a, b = (
            balanced.data[0, spans[n].start + round(x), 50:290]
            for n, x in zip(*crossing, strict=True)
        )
        assert np.corrcoef(a, b)[0, 1] > 0.9
        assert a.std() / b.std() == pytest.approx(1, abs=0.15)


def test_a_line_of_reversed_polarity_is_turned_and_the_others_are_not():
    plans = [plan.but(mistie=Mistie(phase=180 * (n == 1))) for n, plan in enumerate(LOOP)]
    phases = np.abs([mistie.phase for mistie in grid_of(plans).balance.misties])
    assert phases == pytest.approx([0, 180, 0, 0], abs=8)


def test_a_crossing_that_the_others_contradict_is_outvoted():
    plans = square_grid(6, 160, 200)
    lines = [plan.volume() for plan in plans]
    lines[0].data[0, :45] = np.roll(lines[0].data[0, :45], 12, axis=1)
    grid = LineGrid.of([plan.name for plan in plans], lines)
    assert (errors(grid, [plan.mistie for plan in plans])[:2] < (2, 15)).all()


def test_unrelated_traces_give_no_mistie_and_a_warning():
    grid = grid_of([LOOP[0], LOOP[2].but(broken=(0, 60))])
    assert [mistie[:2] for mistie in grid.balance.misties] == [(0, 0), (0, 0)]
    assert "do not match at the crossing of south with west" in grid.warnings[0]


def test_a_line_that_crosses_none_is_untied_and_is_only_scaled():
    grid = grid_of([*LOOP, APART.but(mistie=Mistie(gain=1000))])
    assert grid.untied == [4]
    assert grid.warnings[0].startswith("apart crosses no other line, so it is untied")
    assert grid.balance.misties[4][:2] == (0, 0)
    levels = [grid.balanced().data[0, span.traces].std() for span in grid.geometry.spans]
    assert max(levels) < 1.5 * min(levels)


def test_a_value_that_is_given_outlives_a_new_balance_and_can_be_given_back():
    grid = grid_of(LOOP)
    given = grid.with_balance(grid.overruling(1, "shift", 40))
    assert given.balance.misties[1] == grid.balance.misties[1]._replace(shift=40)
    assert given.balance.misties[0] == grid.balance.misties[0]
    assert given.overruling(1, "shift", None) == grid.balance
    for crossing in (c for c in grid.crossings if 3 in c.lines):
        given = given.with_balance(given.ignoring(crossing, True))
    assert (given.untied, given.balance.misties[1].shift) == ([3], 40)
    with pytest.raises(StratalError, match="gain of north cannot be 0"):
        grid.overruling(1, "gain", 0)


def test_the_misties_of_the_f3_lines_are_recovered(shared):
    lines, true = field.mistied_grid(seed=7)
    grid = LineGrid.of([line.name for line in lines], [line.volume() for line in lines])
    assert len(grid.crossings) == 24
    assert (errors(grid, true)[:2] < (2, 15)).all()


def test_the_teapot_lines_tie_though_most_of_their_record_is_basement(shared):
    grid = open_lines(sorted(public_data("teapot-2d").iterdir())).grid
    assert ([c.lines for c in grid.crossings], grid.warnings) == (
        [(0, n) for n in (1, 2, 3, 4)],
        [],
    )
    # Model-labelled, from the strong reflections between 600 and 950 ms.
    assert [each.mistie.shift for each in grid.correlations] == pytest.approx([6, 6, 4, -14], abs=4)

import numpy as np
import pytest
from support import field_lines
from support.cases import basins, f3, field
from support.field_lines import five_ties, solve, true_ties

from stratal.core import Point, Volume, track_horizons


def score(line, tracking):
    return np.array(field.score(line, tracking.strata.rgt().data))


@pytest.fixture
def lines(shared):
    return {line.name: line for line in field.lines()}


def test_f3_horizons_follow_the_interpreters_picks(shared):
    scores = f3.score(track_horizons(Volume.from_array(f3.amplitude())).strata.rgt().data)
    assert scores["deep"][0] >= 86.5
    assert scores["upper"][0] >= 88.5


def test_field_lines_follow_the_picks_and_true_ties_improve_them(lines):
    alone, tied = [], []
    for line in lines.values():
        alone.append(score(line, first := solve(line)))
        tied.append(score(line, solve(line, five_ties(line), first)))
    assert np.mean([scores.mean() for scores in alone]) >= 91.5
    assert np.mean([scores.mean() for scores in tied]) >= 94.7
    assert (np.concatenate(tied) - np.concatenate(alone)).min() > -6


@pytest.mark.parametrize("auto_faults", [True, False])
def test_penobscot_fault_is_crossed_however_it_is_drawn_or_tied(lines, auto_faults):
    line = lines["penobscot-crossline-1155"]
    alone = solve(line, auto_faults=auto_faults)
    results = [alone, solve(line, true_ties(line, [(200, 500)]), alone, auto_faults=auto_faults)]
    for width, offset in [(5, 0), (5, -8), (17, 8), (33, -8)]:
        weights = field_lines.penobscot_fault(line, width, offset)
        results.append(solve(line, (), alone, weights, auto_faults=auto_faults))
    assert min(score(line, result)[0] for result in results) >= 97


@pytest.mark.parametrize(
    ("name", "floor"), [("growth-faults", 90), ("graben", 95), ("chimney", 95)]
)
def test_lines_with_smeared_faults_and_gas(name, floor):
    made = [basins.make(name, seed, basins.LINE) for seed in (7, 8)]
    found = [track_horizons(case.volume).strata.rgt().data for case in made]
    assert (
        np.mean([basins.score(r, c.age, c.scored) for r, c in zip(found, made, strict=True)])
        >= floor
    )


# Model-labelled: (trace, sample) on one strong reflector, on either side of a fault.
@pytest.mark.parametrize(
    ("name", "near", "far"),
    [("f3-faulted", (130, 181), (160, 193)), ("teapot", (200, 183), (220, 177))],
)
def test_horizon_keeps_its_reflector_across_a_real_fault(shared, name, near, far):
    line = Volume.from_array(np.load(shared / "data" / "lines" / f"{name}.npy"))
    strata = track_horizons(line).strata
    horizon = strata.horizon(strata.age_at(Point(1, near[0] + 1, 4 * near[1])))
    assert horizon[0, far[0]] / 4 == pytest.approx(far[1], abs=1.5)

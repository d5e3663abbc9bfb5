import numpy as np
import pytest
from support import bad_picks
from support.bad_picks import checked, score
from support.cases import field

from stratal.core import Volume, track_horizons


@pytest.fixture(scope="module")
def surveys(shared):
    volumes = [(line, Volume.from_array(line.amplitude)) for line in field.lines()]
    return {line.name: (line, each, track_horizons(each).strata) for line, each in volumes}


def horizons(surveys):
    for line, volume, strata in surveys.values():
        for picks in line.horizons[:, None]:
            yield volume, strata, picks


def test_mend_all_leaves_the_interpreters_picks_almost_alone(surveys):
    results = [checked(*each) for each in horizons(surveys)]
    moved, picks = np.transpose([(each.certain.sum(), each.picks) for each in results])
    assert moved.sum() / picks.sum() < 0.008
    assert (moved / picks).max() < 0.10


def test_skips_of_a_cycle_are_mended(surveys):
    rng, mended = np.random.default_rng(7), []
    for n, (volume, strata, true) in enumerate(horizons(surveys)):
        cycle, length = bad_picks.local_cycle(volume, true), bad_picks.SKIP_LENGTHS[n % 5]
        picks, bad = bad_picks.skip_on_line(true, 0, length, cycle, rng)
        mended.append(score(checked(volume, strata, picks), true, bad, 2).mended)
    assert np.mean(mended) >= 94


def test_horizon_carried_across_the_penobscot_fault_is_mended(surveys):
    line, *survey = surveys["penobscot-crossline-1155"]
    for way, picks in bad_picks.across_penobscot_fault(line).items():
        findings, true = checked(*survey, picks), line.horizons[:1]
        assert findings.patches[0].kind == "missed fault", way
        assert score(findings, true, np.abs(picks - true) > 3, 2).mended >= 96, way

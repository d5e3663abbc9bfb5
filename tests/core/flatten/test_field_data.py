import numpy as np
import pytest

from stratal.core import Point, Volume, track_horizons


def test_f3_horizons_follow_the_interpreters_picks(shared, monkeypatch):
    monkeypatch.syspath_prepend(shared / "cases")
    import f3

    scores = f3.score(track_horizons(Volume.from_array(f3.amplitude())).strata.rgt().data)
    assert scores["deep"][0] >= 85
    assert scores["upper"][0] >= 75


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

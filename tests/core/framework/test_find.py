import numpy as np
import pytest
from support import fault_scores, geology
from support.cases import basins, field

from stratal.core import Volume, find_faults, track_horizons
from stratal.core.faults.sticks import Fault, Stick
from stratal.core.framework.overlap import FaultCover

CUBE = geology.make((48, 96, 160), 1, throw=9, lean=0.15)


def found_in(samples):
    return find_faults(track_horizons(Volume.from_array(samples)))


@pytest.fixture(scope="module")
def found():
    return found_in(CUBE.amplitude)


@pytest.mark.parametrize(
    ("name", "shape"),
    [("graben", basins.LINE), ("growth-faults", basins.LINE), ("graben", (24, 420, 256))],
)
def test_each_smeared_fault_comes_out_once_and_whole_with_its_throw(name, shape):
    case = basins.make(name, 20, shape)
    found = found_in(case.amplitude)
    score = fault_scores.score([each.fault for each in found], case.weights)
    assert set(score.found) == {1}
    assert score.false <= 2
    assert min(score.whole) > 0.85
    assert score.within >= 90
    assert np.median(np.abs(fault_scores.throw_errors(found, case.age))) < 0.25
    assert [each.fault.name for each in found] == [f"F{n + 1}" for n in range(len(found))]
    assert (np.diff([each.area for each in found]) <= 0).all()


def test_sticks_lie_across_the_strike_whichever_way_it_runs(found):
    (turned,) = found_in(CUBE.amplitude.swapaxes(0, 1)[::-1])
    assert all(np.ptp(stick.points, axis=0)[0] == 0 for stick in found[0].fault.sticks)
    assert all(np.ptp(stick.points, axis=0)[1] == 0 for stick in turned.fault.sticks)
    back = [
        [p._replace(inline=p[1], crossline=97 - p[0]) for p in s.points]
        for s in turned.fault.sticks
    ]
    for fault in (found[0].fault, Fault("", tuple(Stick(tuple(points)) for points in back))):
        score = fault_scores.score([fault], CUBE.weights)
        assert score.errors.max() < 3
        assert score.whole[0] > 0.9
    for each in (found[0], turned):
        z = np.array([point.z for stick in each.fault.sticks for point in stick.points])
        true = 4 * 9 * (0.7 + 0.3 * z / 640)
        assert np.median(np.abs(np.concatenate(each.throws) / true - 1)) < 0.2


def test_a_diagonal_fault_is_one_surface():
    line = geology.make((1, 192, 128), 2, throw=9, lean=0.1).amplitude[0]
    i, x = np.indices((80, 80))
    (fault,) = found_in(line[i + x + 16])
    inline, crossline, z = np.concatenate([fault_scores.indices(s) for s in fault.fault.sticks]).T
    assert np.abs(inline + crossline - 80 - 0.1 * (z - 64)).max() < 6
    assert max(np.ptp(inline), np.ptp(crossline)) > 70


@pytest.mark.parametrize("tilt", [0, 0.3])
def test_folds_mutes_holes_and_unconformities_are_not_faults(tilt):
    samples = geology.make((40, 96, 160), 4, tilt=tilt).amplitude
    samples[:, 40:46] = samples[:, 70:, :50] = samples[:12, :20] = 0
    assert found_in(samples) == ()


@pytest.mark.parametrize("shape", [(1, 1, 40), (1, 3, 12), (2, 2, 40), (30, 1, 40), (5, 70, 30)])
def test_noise_of_any_shape_has_no_faults(shape):
    assert found_in(np.random.default_rng(0).standard_normal(shape)) == ()


def test_a_fault_is_known_again_if_most_of_it_is_near(found):
    fault, geometry = found[0].fault, CUBE.volume.geometry

    def moved(traces, sticks=fault.sticks):
        points = ([p._replace(crossline=p[1] + traces) for p in s.points] for s in sticks)
        return Fault("Other", tuple(Stick(tuple(each)) for each in points))

    assert FaultCover([moved(4)], geometry).holds(fault)
    assert not FaultCover([moved(15)], geometry).holds(fault)
    assert not FaultCover([moved(0, fault.sticks[:1]), Fault("Empty")], geometry).holds(fault)


def test_penobscots_main_fault_is_one_stick_from_top_to_bottom(shared):
    (line,) = (line for line in field.lines() if line.name.startswith("penobscot"))
    main, *others = found_in(line.amplitude)
    (stick,) = main.fault.sticks
    t = fault_scores.indices(stick)[:, 2]
    assert t[0] < 100
    assert t[-1] > 560
    assert np.mean(fault_scores.penobscot_errors(stick) <= 5) >= 0.9
    assert main.largest_throw == pytest.approx(75, abs=15)
    assert len(others) <= 2

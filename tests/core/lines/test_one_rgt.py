"""One RGT for all the lines of a grid."""

import numpy as np
import pytest
from support.line_grids import APART, EAST, LOOP, NORTH, grid_of, relief, square_grid

from stratal.core import FlattenSettings, Horizon, Point, Seed, Tie, Unconformity
from stratal.core.faults.raster import rasterise
from stratal.core.faults.sticks import Fault, Stick
from stratal.core.flatten.tracking import Tracking
from stratal.core.framework.find import find_faults
from stratal.core.horizons.qc.check import check_horizon
from stratal.core.horizons.snap import Event, snap_horizon
from stratal.core.lines.grid import LineGrid
from stratal.core.lines.gridding import gridded
from stratal.core.lines.loops import LoopPlace
from stratal.core.lines.profile import LineProfile
from stratal.core.lines.tracking import track_lines
from stratal.core.runs.qc_report import write_qc

PLANS = (*LOOP, APART)


@pytest.fixture(scope="module")
def tracking():
    return track_lines(grid_of(PLANS))


def true_point(grid, plans, line, trace, age):
    """On the grid's geometry."""
    span, z = grid.geometry.spans[line], float(plans[line].horizon(age)[trace])
    return span.from_line(Point(1, plans[line].first_trace + trace, z))


def misses(tracking, plans, age, lines):
    """In ms on each line's own samples, of the horizon through a true point on the first."""
    rgt = tracking.strata.age_at(true_point(tracking.grid, plans, lines[0], 5, age))
    return [tracking.on_line(n).strata.horizon(rgt)[0] - plans[n].horizon(age) for n in lines]


@pytest.mark.parametrize("age", [150, 300, 480])
def test_a_horizon_picked_on_one_line_is_right_on_all_and_closes(tracking, age):
    assert np.abs(np.concatenate(misses(tracking, PLANS, age, range(4)))).max() < 3
    grid = tracking.grid
    for crossing in grid.crossings:
        traces = [grid.geometry.spans[n].start + x for n, x in zip(*crossing, strict=True)]
        assert np.ptp(tracking.strata.samples(0, traces, age)) * grid.geometry.z.step < 1


def test_rgt_rises_on_each_line_s_own_samples(tracking):
    for n, plan in enumerate(PLANS):
        rgt = tracking.on_line(n).strata.rgt()
        assert rgt.geometry.z == plan.z
        assert (np.diff(rgt.data) > 0).all()


def test_rgt_is_balanced_time_at_the_first_seed(tracking):
    seed = Seed(1, tracking.grid.geometry.spans[3].start + 17)
    seeded = track_lines(tracking.grid, FlattenSettings(seeds=(seed,)), previous=tracking)
    assert [seeded.strata.age_at(Point(*seed, z)) for z in (100, 500)] == pytest.approx(
        [100, 500], abs=0.1
    )


def test_a_tie_joins_an_untied_line_and_solves_no_line_again(tracking):
    grid, lines = tracking.grid, [0, 4]
    assert np.abs(misses(tracking, PLANS, 300, lines)[1]).min() > 8
    tie = Tie("Top", tuple(true_point(grid, PLANS, n, 40, 300) for n in lines))
    tied = track_lines(grid, FlattenSettings(ties=(tie,)), previous=tracking)
    assert tied.warnings == ()
    assert all(np.abs(misses(tied, PLANS, age, lines)[1]).max() < 3 for age in (200, 300))
    assert all(tied._alone[n] is tracking._alone[n] for n in tied.solved)


def test_a_fault_acts_on_its_own_line_alone(tracking):
    geometry = tracking.grid.geometry
    first, second = (span.start + 60 for span in geometry.spans[:2])
    sticks = [
        Stick((Point(1, x, top), Point(1, x + 4, top + 200)))
        for x, top in ((first, 50), (second, 300))
    ]
    weights = rasterise(geometry, faults=[Fault("F", tuple(sticks))])
    assert not weights.marks[0, first + 10 : second - 10].any()
    faulted = track_lines(tracking.grid, weights=weights, previous=tracking)
    assert [n for n in faulted.solved if faulted._alone[n] is not tracking._alone[n]] == [0, 1]


def test_an_unconformity_is_one_horizon_on_all_lines(tracking):
    grid = tracking.grid
    z = np.full(grid.live.shape, np.nan, np.float32)
    for plan, span in zip(LOOP, grid.geometry.spans, strict=False):
        z[0, span.traces] = plan.horizon(300) - span.shift
    settings = FlattenSettings(unconformities=(Unconformity(Horizon("U", z, grid.geometry)),))
    strata = track_lines(grid, settings, previous=tracking).strata
    assert strata.unconformities
    for stored in strata.unconformities:
        assert np.nanmax(np.abs(strata.horizon(strata.levels[stored]) - z)) < 6


@pytest.fixture(scope="module")
def skipped():
    """Six lines. Alone, the first comes out of a patch of noise on the next reflection down."""
    plans = square_grid(6, 300, 150)
    plans[0] = plans[0].but(broken=(85, 115))
    right = track_lines(grid_of(plans))
    alone = right._alone[0]
    alone.tracking.strata.positions[0, 100:] += 8
    right._alone[0] = alone._replace(profile=LineProfile.of(alone.tracking, (), right.grid.period))
    return plans, track_lines(right.grid, previous=right)


def test_loops_lead_round_a_bad_patch_which_is_listed(skipped):
    plans, tracking = skipped
    first, *others = misses(tracking, plans, 300, range(6))
    assert np.abs(np.r_[first[:80], first[120:], *others]).max() < 6
    loops = [place for place in tracking.places_to_check if isinstance(place, LoopPlace)]
    assert loops
    assert all(80 < place.centre.crossline < 120 and 24 < place.misclosure < 40 for place in loops)


def test_a_tie_outvotes_the_loops(skipped):
    _, tracking = skipped
    place = next(place for place in tracking.places_to_check if isinstance(place, LoopPlace))
    tie = place.tie(1, "As the line has it")
    tied = track_lines(tracking.grid, FlattenSettings(ties=(tie,)), previous=tracking).strata
    start, end = tie.points
    assert tied.horizon(tied.age_at(start))[0, round(end.crossline)] == pytest.approx(end.z, abs=2)


def test_a_grid_s_tracking_has_all_that_any_tracking_has(tracking):
    for name in {name for name in dir(Tracking) if name[0] != "_"} - {"slopes"}:
        getattr(tracking, name)
    confidence, spans = tracking.confidence().data[0], tracking.grid.geometry.spans
    assert all(np.median(confidence[span.traces, 60:280]) > 0.5 for span in spans)
    assert tracking.slope_field(1).values.any()


def test_a_check_finds_a_line_that_was_picked_a_cycle_off_and_reports_by_line(tracking, tmp_path):
    volume, spans = tracking.grid.balanced(), tracking.grid.geometry.spans
    true = np.full(volume.live.shape, np.nan, np.float32)
    for plan, span in zip(PLANS, spans, strict=True):
        true[0, span.traces] = plan.horizon(300) - span.shift
    true = snap_horizon(volume, Horizon("Top", true, volume.geometry), Event.PEAK).z
    assert not check_horizon(volume, tracking.strata, Horizon("Top", true, volume.geometry)).patches
    wrong = np.zeros(true.shape, bool)
    wrong[0, spans[2].traces] = wrong[0, 30:60] = True
    picks = Horizon("Top", true + 33 * wrong.astype("f"), volume.geometry)
    findings = check_horizon(volume, tracking.strata, picks)
    assert (findings.suspect != wrong).sum() < 5
    write_qc(tmp_path, volume, [findings], survey="lines")
    assert "Top on west" in (tmp_path / "report.html").read_text("utf-8")
    row = next(r for r in (tmp_path / "qc.csv").read_text("utf-8").split() if "west,1051" in r)
    assert float(row.split(",")[3]) == pytest.approx(
        true[0, spans[2].start + 50] + spans[2].shift, abs=2
    )


def test_faults_are_found_on_the_line_that_has_them():
    plans = square_grid(2, 300, 200)
    lines = [plan.volume() for plan in plans]
    for x, trace in enumerate(lines[1].data[0]):
        below = np.arange(200) > 4 * (250 - x)
        trace[below] = np.roll(trace, 6)[below]
    tracking = track_lines(LineGrid.of(["whole", "faulted"], lines))
    span = tracking.grid.geometry.spans[1]
    nodes = [
        span.to_line(p) for stick in find_faults(tracking)[0].fault.sticks for p in stick.points
    ]
    assert max(abs(node.crossline - 251 + node.z / 16) for node in nodes) < 8


def test_a_gridded_horizon_honours_the_lines_and_is_smooth_between_them():
    grid = grid_of(square_grid(8, 200, 60))
    track = grid.geometry.track
    z = np.where(grid.live, 200 + relief(*track.T), np.nan).astype(np.float32)
    surface = gridded(Horizon("Top", z, grid.geometry))
    x, y = surface.geometry.to_map(*np.indices(surface.z.shape))
    inside = (np.abs(x - EAST - 1244) < 930) & (np.abs(y - NORTH - 1244) < 930)
    assert np.abs(surface.z - 200 - relief(x, y))[inside].max() < 2
    assert np.isnan(surface.z[[0, -1], [0, -1]]).all()

import numpy as np
import pytest
from support.gathers import make_case, make_unflat

from stratal.core.gathers.gather import Gathers
from stratal.core.gathers.painting import apply_shifts, find_shifts
from stratal.core.gathers.stack import semblance


def flatten(traces, offsets):
    gathers = Gathers.from_array(traces, offsets)
    shifts = find_shifts(gathers)
    numbers = np.arange(len(traces))
    return apply_shifts(gathers, shifts).read_traces(numbers), shifts.read_traces(numbers) / 4


def errors(shifts, offsets, events):
    """Samples (event, offset) by which the shifts miss the events."""
    near = events[:, np.abs(offsets).argmin()]
    found = np.array([np.interp(near, np.arange(row.size), row) for row in shifts]).T
    return np.abs(found - (events - near[:, None]))


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"noise": 0.0, "period": 18},
        {"hyperbolic": False, "noise": 0.3, "offsets": np.arange(100, 3001, 100)},
        {"offsets": np.random.default_rng(0).permutation(np.arange(-1010, 1900, 30))},
    ],
    ids=["before NMO", "low frequency", "no hyperbola", "shuffled split spread"],
)
def test_shifts_follow_every_event_from_the_nearest_offset(options):
    traces, offsets, events = make_unflat(20, **options)
    flat, shifts = flatten(traces, offsets)
    assert np.mean(errors(shifts, offsets, events) < 1) > 0.95
    assert semblance(flat) > 1.5 * semblance(traces)
    nearest = np.abs(offsets).argmin()
    assert np.array_equal(flat[nearest], traces[nearest])


def test_paint_crosses_dead_traces_and_leaves_them_dead():
    traces, offsets, events = make_unflat(21, hyperbolic=False)
    dead = np.isin(np.arange(offsets.size), [10, 30, 31, 78])
    traces[dead] = 0
    flat, shifts = flatten(traces, offsets)
    assert errors(shifts[~dead], offsets[~dead], events[:, ~dead]).max() < 1
    assert not flat[dead].any()


@pytest.mark.parametrize("noise", [0, 0.1])
def test_a_flat_gather_comes_out_unchanged(noise):
    """Though it is muted, and its far wavelets are stretched."""
    case = make_case(22, shape=(1, 1), error=0, multiples=0, noise=noise)
    traces = case.samples[0, 0]
    flat, shifts = flatten(traces, case.offsets)
    assert not shifts.any()
    assert np.array_equal(flat, traces)


def test_the_marine_gather_of_the_paper_is_flattened(shared):
    traces = np.load(shared / "data/gathers/elf-cmp.npy")
    flat, _ = flatten(traces, 100 + 25 * np.arange(len(traces)))
    assert semblance(flat) > 10 * semblance(traces)

"""The interpreted field lines of the public data, and what an interpreter would do to them.

A `line` is a `support.cases.field.Line`. Its picks are (horizon, trace), in samples.
"""

import numpy as np

from stratal.core import FlattenSettings, Point, Tie, Volume, Weights, track_horizons

# The solver's constants were chosen on these, and on none of the others.
TUNING = (
    *("f3-crossline-1008", "f3-crossline-322", "f3-crossline-622", "f3-inline-228"),
    *("f3-inline-428", "parihaka-781", "penobscot-crossline-1155"),
)
# Model-labelled (trace, sample) points on the main fault of Penobscot crossline 1155.
PENOBSCOT_FAULT = np.array(
    [(432, 60), (412, 130), (388, 235), (362, 300), (315, 410), (272, 500), (250, 560), (215, 620)]
)
NEAR = 12  # samples: half the least distance from one place to check to the next below it


def solve(line, ties=(), previous=None, weights=None, **settings):
    """The `previous` tracking of the same line saves time."""
    volume = previous._cache.analysis.volume if previous else Volume.from_array(line.amplitude)
    settings = FlattenSettings(ties=ties, **settings)
    return track_horizons(volume, settings, weights=weights, previous=previous)


def true_ties(line, traces):
    """A tie for each horizon, through its picks on its own list of `traces`."""
    return tuple(
        Tie(str(name), tuple(Point(1, x + 1, 4 * float(picks[x])) for x in sorted(set(tied))))
        for name, picks, tied in zip(line.names, line.horizons, traces, strict=True)
    )


def five_ties(line):
    """A tie for each horizon, through five of its picks."""
    return true_ties(line, [evenly_spread(picks, 5) for picks in line.horizons])


def evenly_spread(picks, count):
    """So many of the traces that have a pick."""
    picked = np.flatnonzero(np.isfinite(picks))
    return picked[((np.arange(count) + 0.5) / max(count, 1) * picked.size).astype(int)]


def penobscot_fault(line, width, offset):
    """The fault as a brush draws it: so many traces wide, and so many to one side."""
    x, t = np.indices(line.amplitude.shape)
    centre = np.interp(t, PENOBSCOT_FAULT[:, 1], PENOBSCOT_FAULT[:, 0], np.nan, np.nan)
    weights = Volume.from_array(~(np.abs(x - centre - offset) < width / 2) * np.float32(1))
    return Weights.from_volume(weights, weights.geometry)


def tie_listed_places(line, tracking, count, only_wrong=False):
    """Go down the places to check, and tie up to `count` of them with two true picks each.

    A place where no horizon was picked is passed over; with `only_wrong`, so is one where our
    horizon already joins the two picks to 3 samples. Gives each horizon's tied traces.
    """
    traces = [[] for _ in line.horizons]
    for place in tracking.places_to_check:
        ends = [int(point.crossline) - 1 for point in (place.start, place.choices[0].point)]
        picks = line.horizons[:, ends]
        away = np.abs(picks[:, 0] - place.start.z / 4)
        away[np.isnan(picks).any(axis=1)] = np.inf
        if away.min() <= NEAR and sum(map(len, traces)) < 2 * count:
            near, far = picks[away.argmin()]
            ours = tracking.strata.samples(0, ends[1], tracking.strata.trace_ages(0, ends[0], near))
            if not only_wrong or abs(ours[0] - far) > 3:
                traces[away.argmin()] += ends
    return traces


def spread_as_many(line, traces):
    """As many clicks as `traces` holds, two at a time, shared evenly among the horizons."""
    pairs, horizons = sum(map(len, traces)) // 2, len(line.horizons)
    owners = ((np.arange(pairs) + 0.5) / max(pairs, 1) * horizons).astype(int)
    counts = 2 * np.bincount(owners, minlength=horizons)
    return [evenly_spread(*pair) for pair in zip(line.horizons, counts, strict=True)]

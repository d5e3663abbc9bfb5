"""Found faults against the true ones of a generated survey, which run from its top to its base."""

from typing import NamedTuple

import numpy as np

TOLERANCE = 5  # traces
_SAME_FAULT = 10  # traces, as the median over a found fault's nodes
# The main fault of Penobscot crossline 1155 as (trace, sample), model-labelled from the image.
PENOBSCOT = np.array(
    [(432, 60), (412, 130), (388, 235), (362, 300), (315, 410), (272, 500), (250, 560), (215, 620)]
)


class FaultScore(NamedTuple):
    found: list[int]  # how many times each true fault came out
    false: int
    whole: list[float]  # the share of each true fault's area that its largest find spans
    errors: np.ndarray  # traces from each node to the nearest true fault, false ones included

    @property
    def within(self):
        return 100 * float(np.mean(self.errors <= TOLERANCE))


def true_surfaces(weights):
    """The crossline index (fault, inline, sample) of faults that never cross or leave the cube.

    A fault is a run of zero weights along an inline.
    """
    zero = np.pad(np.moveaxis(weights == 0, 1, 2), ((0, 0), (0, 0), (1, 1)))
    edges = np.nonzero(np.diff(zero))[2].reshape(*zero.shape[:2], -1, 2)
    return np.moveaxis(edges.mean(axis=3) - 0.5, 2, 0)


def indices(stick):
    """The nodes of a stick in a survey from `Volume.from_array`."""
    return (np.array(stick.points) - (1, 1, 0)) / (1, 1, 4)


def score(faults, weights):
    true = true_surfaces(weights)
    found, whole, errors, false = [0] * len(true), [0.0] * len(true), [], 0
    for fault in faults:
        sticks = [indices(stick) for stick in fault.sticks]
        i, x, t = np.concatenate(sticks).T
        distances = np.abs(true[:, i.round().astype(int), t.round().astype(int)] - x)
        errors += list(distances.min(axis=0))
        nearest = np.median(distances, axis=1).argmin()
        if np.median(distances[nearest]) > _SAME_FAULT:
            false += 1
            continue
        lines, heights = [s[0, 0] for s in sticks], [np.ptp(s[:, 2]) + 1 for s in sticks]
        spanned = np.interp(np.arange(true.shape[1]), lines, heights, left=0, right=0)
        found[nearest] += 1
        whole[nearest] = max(whole[nearest], float(spanned.mean() / true.shape[2]))
    return FaultScore(found, false, whole, np.array(errors))


def penobscot_errors(stick):
    """Traces from the labelled fault to each node within the labelled range of samples."""
    _, x, t = indices(stick).T
    traces, samples = PENOBSCOT.T
    return np.abs(np.interp(t, samples, traces) - x)[(t >= samples[0]) & (t <= samples[-1])]


def throw_errors(found, age):
    """Each node's throw less the true one, as a share of that. The throws are in ms, at 4 ms.

    The true throw is the loss of age across the fault, with each side carried straight up to it
    from 10 and 20 traces away.
    """
    errors = []
    for each in found:
        nodes = np.concatenate([indices(stick) for stick in each.fault.sticks]).round().astype(int)
        i, x, t = nodes.T[..., None]
        far, near, other, beyond = age[
            i, np.add(x, [-20, -10, 10, 20]).clip(0, age.shape[1] - 1), t
        ].T
        true = np.abs((2 * other - beyond) - (2 * near - far))
        errors += list(np.concatenate(each.throws) / 4 / np.maximum(true, 1) - 1)
    return np.array(errors)


def cutoff_errors(polygons, true_horizon, weights):
    """Traces from each cut-off to where the true horizon, in samples, enters or leaves a fault."""
    true, errors = true_surfaces(weights), []
    for polygon in polygons:
        for wall in (polygon.footwall, polygon.hanging_wall):
            for i, x in wall[:, :2] - 1:
                samples = true_horizon[int(i)]
                rows = np.nan_to_num(samples).round().astype(int)
                across = np.arange(samples.size) - true[:, int(i), rows]
                within = np.flatnonzero(np.abs(across[np.abs(across[:, round(x)]).argmin()]) <= 1)
                errors.append(np.abs(x - within[[0, -1]]).min() if within.size else np.inf)
    return np.array(errors)

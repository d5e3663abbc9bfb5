"""Which of a tie's points each pilot goes with, when they lie on different horizons.

The points fall into groups, and each group has a candidate: the present horizon through it. The
tied horizon is one candidate here and another there, and steps between them where the seismic
breaks. This is segmentation by a random walker. For each group, the probability p minimises

    sum_links w (p(far) - p(near))^2 + sum_pilots g (p - prior)^2

and is 1 at the group's points and 0 at the others. A link's weight w is low at a fault, where the
waveform changes, and where the far correlations disagree. The prior favours the candidate whose
waveform is most like that at its own nearest point, and g fades where none is alike. A lone point
that contradicts several others needs more evidence, so that a slip of the mouse stays local.
"""

import numpy as np
from scipy import ndimage, special

from ...large.executor import Executor
from ...large.steps import tiled
from ...slopes.destruction import CELL
from ...survey import Doubles, Floats, Indices
from ...survey.lazy import MaybeLazy, alongside
from ...survey.sinc import resample
from .. import tuning
from ..control_points import ControlPoints
from ..solvers.interpolation import smoothest_map
from .pairs import Correlations
from .pilots import ENVELOPE, Pilots

_WINDOW = 1.5  # periods: the standard deviation of the taper on a waveform
_SHARPNESS = 10.0  # of the prior, for a difference of 1 in correlation
_CUT = 0.003  # the weight of a path that counts as half cut by a fault
_FIXED = 1e6


def find_blocks(
    executor: Executor,
    candidates: Floats,
    points: ControlPoints,
    groups: Indices,
    pilots: Pilots[MaybeLazy],
    paths: Correlations[MaybeLazy],
    agreement: Floats,
    period: float,
) -> Indices:
    """The group (inline pilot, crossline pilot) of each pilot.

    `candidates` are (group, inline pilot, crossline pilot), in coarse samples like `period`. The
    `points` are on the pilots, and `groups` has the group of each. `agreement` is
    `Agreement.between` on the candidates: (axis, group, inline pilot, crossline pilot).
    """
    grid, counts = candidates.shape[1:], np.bincount(groups)
    weight, alike = np.ones((2, *grid)), np.empty(candidates.shape)
    for group, horizon in enumerate(candidates):
        members = groups == group
        on_pilots = alongside(pilots.guess, horizon[None])
        waves = executor.run(waveforms, on_pilots, pilots.traces, period)[...]
        nearest = nearest_point(points.i[members], points.x[members], grid)
        alike[group] = (waves * waves[points.i[members], points.x[members]][nearest]).sum(axis=2)
        sound = executor.run(_path_weights, on_pilots, paths.weight)[...]
        for axis in (0, 1):
            correlation = (waves * np.roll(waves, -1, axis)).sum(axis=2).clip(0.3)
            unbroken = (sound[axis] / (sound[axis] + _CUT) * correlation) ** 2
            weight[axis] *= (unbroken * agreement[axis, group] ** 4) ** (1 / counts.size)
    lone = tuning.TIE_BIAS * (1 - counts / counts.max())[:, None, None]
    prior = special.softmax(_SHARPNESS * (alike - lone), axis=0)
    pull = tuning.TIE_EVIDENCE * weight.max(axis=0) * alike.max(axis=0).clip(0) ** 4
    pull[points.i, points.x] = _FIXED
    prior[:, points.i, points.x] = groups == np.arange(counts.size)[:, None]
    return _attached(smoothest_map(weight, pull, prior).argmax(axis=0), points, groups)


def nearest_point(i: Indices, x: Indices, grid: tuple[int, ...]) -> Indices:
    """For each place on a map, the index of the nearest of the points (i, x)."""
    index = np.full(grid, -1)
    index[i, x] = np.arange(i.size)
    places = ndimage.distance_transform_edt(index < 0, return_distances=False, return_indices=True)
    return np.asarray(index[tuple(places)])


def _attached(blocks: Indices, points: ControlPoints, groups: Indices) -> Indices:
    """A patch that holds none of its group's points goes to the nearest patch that does."""
    attached = np.zeros(blocks.shape, bool)
    for group in np.unique(groups):
        patches, members = ndimage.label(blocks == group)[0], groups == group
        attached |= np.isin(patches, patches[points.i[members], points.x[members]]) & (patches > 0)
    i, x = np.nonzero(attached)
    return np.asarray(blocks[attached][nearest_point(i, x, blocks.shape)])


@tiled(inline_axes=0, stride=1, copies=600)
def waveforms(horizon: Floats, traces: Floats, period: float) -> Floats:
    """Tapered windows of the pilots around one horizon, as unit vectors (inline, crossline, n)."""
    lags = np.linspace(-2, 2, 19, dtype=np.float32)
    places = horizon[0, ..., None] + np.float32(_WINDOW * period) * lags
    parts = [
        resample(traces[:, :, n], places) * np.exp(-(lags**2) / 4) for n in range(ENVELOPE + 1)
    ]
    waves = np.concatenate(parts, axis=2)
    return np.asarray(waves / (np.linalg.norm(waves, axis=2, keepdims=True) + np.float32(0.1)))


@tiled(inline_axes=1, stride=1, copies=20)
def _path_weights(horizon: Floats, weight: Floats) -> Doubles:
    """(axis, inline pilot, crossline pilot): the mean over a period above and below a horizon."""
    rows = np.rint(horizon[..., None] / CELL).astype(np.intp) + np.arange(-2, 3)
    near = np.take_along_axis(weight[0], rows.clip(0, weight.shape[4] - 1), axis=3)
    return np.asarray(near.mean(axis=3, dtype=np.float64))

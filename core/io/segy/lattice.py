"""Line numbers for traces that have only map coordinates."""

import numpy as np

from ...survey import Doubles

_PATCH = 20_000  # points near the centre from which the bin is measured
_NEIGHBOURS = 80  # enough to see the next line when bins are 40 times as long as wide
_TOLERANCE = 0.25  # of a bin


def lattice_indices(points: Doubles) -> Doubles | None:
    """The (inline, crossline) place of each (x, y) on the regular grid that they form.

    Places are whole numbers from an arbitrary origin, and NaN for a point off the grid. An inline
    runs the way that the file does. Returns None if the points form no grid.
    """
    relative = points - np.median(points, axis=0)
    nearest = np.argsort(np.hypot(*relative.T), kind="stable")[:_PATCH]
    patch = np.unique(relative[nearest], axis=0)
    basis = _bin_sides(patch)
    if basis is None:
        return None
    places = _fit_outwards(relative - relative[nearest[0]], basis)
    whole = np.rint(places)
    on_grid = np.abs(places - whole).max(axis=1) < _TOLERANCE
    if on_grid.mean() < 0.8:
        return None
    steps = np.diff(whole[on_grid], axis=0)
    if np.count_nonzero(steps[:, 0]) > np.count_nonzero(steps[:, 1]):
        whole, steps = whole[:, ::-1], steps[:, ::-1]
    whole = whole * np.where(np.sign(steps).sum(axis=0) < 0, -1, 1)
    return np.where(on_grid[:, None], whole, np.nan)


def _bin_sides(patch: Doubles) -> Doubles | None:
    """The two shortest independent steps between neighbours, as rows."""
    from scipy.spatial import KDTree  # slow to import, and seldom needed

    if len(patch) < 4:
        return None
    chosen = patch[:: 1 + len(patch) // 500]
    _, found = KDTree(patch).query(chosen, min(_NEIGHBOURS, len(patch)))
    steps = patch[np.asarray(found)[:, 1:]] - chosen[:, None]
    along = _typical(steps[:, 0])
    across = np.abs(steps @ [-along[1], along[0]])
    turns = across > 0.6 * np.hypot(*along) * np.linalg.norm(steps, axis=2)
    has_turn = turns.any(axis=1)
    if has_turn.mean() < 0.6:
        return None
    sides = np.array([along, _typical(steps[has_turn, turns[has_turn].argmax(axis=1)])])
    return sides if np.linalg.cond(sides) < 1e3 else None


def _typical(steps: Doubles) -> Doubles:
    """The mean of the largest cluster of steps, taking a step and its reverse as one."""
    both = np.concatenate([steps, -steps])
    near = np.linalg.norm(steps[:, None] - both, axis=2) < 0.3 * np.hypot(*steps.T)[:, None]
    return np.asarray(both[near[near.sum(axis=1).argmax()]].mean(axis=0))


def _fit_outwards(points: Doubles, basis: Doubles) -> Doubles:
    """Refine the bin over ever wider areas, so that rounded coordinates never add up to a line."""
    places = points @ np.linalg.inv(basis)
    design = np.c_[points, np.ones(len(points))]
    for radius in 2.5 * 2.0 ** np.arange(15):
        whole = np.rint(places)
        inside = np.abs(places).max(axis=1) < radius
        near = np.flatnonzero(inside & (np.abs(places - whole).max(axis=1) < _TOLERANCE))
        near = near[:: 1 + len(near) // _PATCH]
        if len(near) >= 4 and np.linalg.matrix_rank(whole[near] - whole[near[0]]) == 2:
            places = design @ np.linalg.lstsq(design[near], whole[near])[0]
        if inside.all():
            break
    return places

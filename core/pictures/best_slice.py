"""Finding the stratal slice that has the most to show."""

import math

import numpy as np
from scipy import ndimage

from ..survey import AnyVolume, Floats, Mask

_TRACES = 20_000  # enough to see a channel, and quick on any survey
_SLICES = 300
_LEAST_COVER = 0.95


def best_slice(flat: AnyVolume) -> int:
    """The sample of a flattened cube at which narrow bodies, such as channels, stand out most.

    A depositional body is laterally narrow and confined to a few slices. Faults, footprint and
    mis-tracked patches are narrow too but persist downwards, so each trace is judged against
    its own detail some way above and below.
    """
    ni, nx, nz = flat.geometry.shape
    stride, skip = math.ceil(math.sqrt(ni * nx / _TRACES)), math.ceil(nz / _SLICES)
    cube = np.ascontiguousarray(flat.data[::stride, ::stride, ::skip])
    present = recorded(cube)
    cover = present.mean(axis=(0, 1))
    if not cover.any():
        return nz // 2
    cube = cube / np.abs(cube).max()
    detail = present * np.abs(_mean(cube, present, (3, 3, 1)) - _mean(cube, present, (15, 15, 1)))
    usual = _mean(detail, present, (1, 1, 31))
    excess = np.maximum(detail - 2.5 * usual, 0).mean(axis=(0, 1))
    # On a bright reflector a slight mis-tie makes much detail, and says nothing of the geology.
    level = np.median(np.abs(cube).reshape(-1, cube.shape[2]), axis=0)
    brightness = ndimage.maximum_filter1d(level, 5) + np.median(level) + 1e-12
    score = np.where(cover >= _LEAST_COVER * cover.max(), excess / brightness, -1)
    return skip * int(score.argmax())


def recorded(traces: Floats) -> Mask:
    """False on the zeros that begin and end each trace. Whole-number data has zeros all through."""
    signal = traces != 0
    begun = np.logical_or.accumulate(signal, axis=-1)
    return np.asarray(begun & np.logical_or.accumulate(signal[..., ::-1], axis=-1)[..., ::-1])


def _mean(cube: Floats, present: Mask, box: tuple[int, int, int]) -> Floats:
    """The mean of the samples that are there, so that a hole or an edge is no feature."""
    share = ndimage.uniform_filter(present.astype(np.float32), box)
    return np.asarray(ndimage.uniform_filter(cube, box) / share.clip(1e-3), np.float32)

"""The demo's structure and its channel, in array indices. Ages are in samples of deposit."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ..survey import Doubles, Floats

SHAPE = (150, 210, 220)
UNCONFORMITY_AGE = 60.0
CHANNEL_AGE = 168.0


class _Fault(NamedTuple):
    """A normal fault whose throw dies away towards its tips. It strikes along the crosslines."""

    inline: float  # of its middle
    crossline: float  # of its middle, half way down the record
    skew: float  # crosslines for each inline
    lean: float  # crosslines for each sample; the hanging wall is on this side
    half_length: float
    throw: float


_FAULTS = (
    _Fault(inline=62, crossline=42, skew=0.22, lean=0.2, half_length=58, throw=6.5),
    _Fault(inline=88, crossline=172, skew=-0.16, lean=-0.22, half_length=56, throw=5.5),
)


class SequenceAges(NamedTuple):
    """One inline's ages (crossline, sample), as if each sequence filled the whole record."""

    cover: Floats
    basement: Floats

    @property
    def age(self) -> Floats:
        return np.where(self.cover < UNCONFORMITY_AGE, self.cover, self.basement)


def layers(i: int) -> SequenceAges:
    """A gently draped cover that rests on folded, faulted and eroded beds."""
    x = np.arange(SHAPE[1], dtype=np.float32)[:, None]
    t = np.arange(SHAPE[2], dtype=np.float32)
    u, v = i / SHAPE[0], x / SHAPE[1]

    def dome(across: float, along: float, width: float, length: float) -> Floats:
        return np.exp(-(((u - across) / width) ** 2) - ((v - along) / length) ** 2)

    folds = (
        -20 * dome(0.42, 0.47, 0.42, 0.2)
        + 9 * dome(0.85, 0.8, 0.3, 0.2)
        - 8 * dome(0.1, 0.92, 0.3, 0.16)
        + 3 * np.sin(11 * v + 4 * u)
        + 20 * (v - 0.5)
        + 8 * (u - 0.5)
    )
    cover = t - (0.16 * folds + 2 * np.sin(4 * v - 3 * u) - 5 * (v - 0.5)) * (0.4 + t / 100)
    unfaulted = t - sum(_drop(fault, i, x, t) for fault in _FAULTS)
    basement = 26 + unfaulted - folds * (0.7 + unfaulted / 450)
    return SequenceAges(cover.astype(np.float32), basement.astype(np.float32))


def _drop(fault: _Fault, i: int, x: Floats, t: Floats) -> Floats:
    """Samples by which a fault has moved the beds down: most beside it, and none far away."""
    along = (i - fault.inline) / fault.half_length
    trace = fault.crossline + fault.skew * (i - fault.inline) + fault.lean * (t - SHAPE[2] / 2)
    across = (x - trace - 5 * along**2) * (1 if fault.lean > 0 else -1)
    throw = fault.throw * max(1 - along**2, 0)
    return np.asarray(throw / 2 * np.tanh(2 * across) * np.exp(-np.abs(across) / 45), np.float32)


def channel_map() -> Floats:
    """(inline, crossline): 1 in the channel's sand, and 0 on its flood plain."""
    distance = np.linspace(0, 520, 4000)
    # A river's heading swings as a sine of the distance along it (Langbein and Leopold, 1966).
    phase = distance / 17 + 0.6 * np.sin(distance / 47)
    heading = 0.2 + (1.5 + 0.3 * np.sin(distance / 71)) * np.sin(phase) + 0.12 * np.cos(3 * phase)
    step = distance[1]
    river = _ribbon(36 + step * np.sin(heading).cumsum(), step * np.cos(heading).cumsum() - 8, 3.4)
    turn = np.linspace(-0.5, 3.9, 400)
    oxbow = _ribbon(118 + 13 * np.sin(turn), 66 + 10 * np.cos(turn), 2.2)
    return np.asarray(np.maximum(river, 0.75 * oxbow))


def _ribbon(i: Doubles, x: Doubles, half_width: float) -> Floats:
    away = np.ones(SHAPE[:2], bool)
    inside = (i >= 0) & (i <= SHAPE[0] - 1) & (x >= 0) & (x <= SHAPE[1] - 1)
    away[np.rint(i[inside]).astype(int), np.rint(x[inside]).astype(int)] = False
    distance = ndimage.gaussian_filter(np.asarray(ndimage.distance_transform_edt(away)), 0.8)
    return np.asarray(np.exp(-((distance / half_width) ** 4)), np.float32)

"""One figure for how flat the reflectors of a volume are."""

import numpy as np

from ..survey import AnyVolume

_APERTURE = 128  # traces: long enough for a horizon that drifts to tell
_LINES = 12


def flatness(volume: AnyVolume) -> float:
    """Semblance along level lines of up to 128 traces: 1 for flat layers, near 0 for noise.

    It is measured on a dozen inlines and a dozen crosslines, and is 0 for a silent volume.
    """
    stacked = total = 0.0
    for axis in (0, 1):
        count, length = volume.live.shape[axis], volume.live.shape[1 - axis]
        if length == 1 and count > 1:
            continue
        for line in np.unique(np.linspace(0, count - 1, _LINES).astype(int)):
            section = volume.data[:, line] if axis else volume.data[line]
            for group in np.array_split(section.astype(np.float64), -(-length // _APERTURE)):
                stacked += float((group.sum(axis=0) ** 2).sum())
                total += float((group**2).sum(axis=0) @ (group != 0).sum(axis=0))
    return stacked / total if total else 0.0

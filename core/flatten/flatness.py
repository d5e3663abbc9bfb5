"""One figure for how flat the reflectors of a volume are."""

import numpy as np

from ..survey import Volume

_APERTURE = 16  # traces
_LINES = 12


def flatness(volume: Volume) -> float:
    """Semblance along level lines 16 traces long: 1 for flat layers, and 1/16 for noise.

    It is measured on a dozen inlines and a dozen crosslines, and is 0 for a silent volume.
    """
    stacked = total = 0.0
    for sections in (volume.data, volume.data.transpose(1, 0, 2)):
        count, length, samples = sections.shape
        width = min(_APERTURE, length)
        if width == 1 and count > 1:
            continue
        for line in np.unique(np.linspace(0, count - 1, _LINES).astype(int)):
            groups = sections[line, : length // width * width].astype(np.float64)
            groups = groups.reshape(-1, width, samples)
            stacked += float((groups.sum(axis=1) ** 2).sum())
            total += float(((groups**2).sum(axis=1) * (groups != 0).sum(axis=1)).sum())
    return stacked / total if total else 0.0

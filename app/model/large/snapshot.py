"""Pictures of a survey that stays on disk."""

from dataclasses import dataclass

import numpy as np

from ....core.survey import Floats
from ..pictures.colours import Pixels, blend
from ..pictures.snapshot import Snapshot
from ..sections import SectionPath
from .browser import Browser


@dataclass(frozen=True, eq=False, kw_only=True)
class BrowsedSnapshot(Snapshot):
    """It is in time or depth, and has no strata. A level slice is as fine as has been read."""

    browser: Browser

    def amplitude_at(self, i: int, x: int, sample: int) -> float | None:
        return self.browser.amplitude(i, x, sample)

    def section_amplitudes(self, path: SectionPath) -> Floats:
        if path.plane is None:
            amplitudes = self.browser.traces(path.i, path.x)
        else:
            amplitudes = self.browser.line(path.plane, int((path.i, path.x)[path.plane][0]))
        amplitudes[~amplitudes.any(axis=1)] = np.nan  # only reading a trace shows that it is dead
        return amplitudes

    def level_pixels(self, level: float) -> Pixels:
        found = self.browser.level(self.geometry.z.nearest(level))
        if found is None:
            return np.zeros((1, 1, 4), np.uint8)
        pixels = self.scale.paint(found.amplitudes)
        for overlay in self.overlays:
            i, x = np.broadcast_arrays(*np.ix_(*self.browser.lattice(found.stride)))
            pixels = blend(pixels, overlay(i, x, self.domain.samples(i, x, level))[:, :, 0])
        return pixels

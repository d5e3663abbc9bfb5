"""What undo remembers of an edit of picks: only the part of the map that changed."""

from dataclasses import dataclass, replace

import numpy as np

from ....core.horizons.editing.areas import Window, bounding_window
from ....core.survey import Floats, Mask
from .horizon import Extraction, KeptHorizon


@dataclass(frozen=True, eq=False)
class Revision:
    """The picks in a `window` of the map of the horizon with a `key`, and its extraction."""

    key: str
    window: Window
    z: Floats
    manual: Mask
    extraction: Extraction | None

    @classmethod
    def pair(cls, before: KeptHorizon, after: KeptHorizon) -> "tuple[Revision, Revision] | None":
        """The ways back and forth between two versions on one grid; None if they are the same."""
        old, new = before.horizon.manual_picks, after.horizon.manual_picks
        changed = (old != new) | (before.z != after.z) & ~(np.isnan(before.z) & np.isnan(after.z))
        if not changed.any() and before.extraction == after.extraction:
            return None
        window = bounding_window(changed, 0) if changed.any() else (slice(0), slice(0))
        back, forth = (
            cls(kept.key, window, kept.z[window].copy(), manual[window].copy(), kept.extraction)
            for kept, manual in ((before, old), (after, new))
        )
        return back, forth

    def applied_to(self, kept: KeptHorizon) -> KeptHorizon:
        """Any other horizon is returned as it is."""
        if kept.key != self.key:
            return kept
        z, manual = kept.z.copy(), kept.horizon.manual_picks
        z[self.window], manual[self.window] = self.z, self.manual
        horizon = replace(kept.horizon, z=z, manual=manual)
        return replace(kept, horizon=horizon, extraction=self.extraction)

"""The demo, opened where it has the most to show."""

import numpy as np

from ...core.demo.geology import CHANNEL_AGE, SHAPE, layers
from ...core.demo.survey import GEOMETRY
from ..model.sections import Plane
from .window import Window

HINT = (
    "When the horizons appear, press F: the map becomes a stratal slice, and shows a channel "
    "that this time slice hides."
)


def open_demo(window: Window) -> None:
    """Make the demo survey and flatten it."""

    def begin() -> None:
        # RGT equals time on the central trace, so this level is the channel's in both domains.
        ages = layers(SHAPE[0] // 2).basement[SHAPE[1] // 2]
        sample = np.abs(ages - CHANNEL_AGE).argmin()
        window.document.move_slice(Plane.LEVEL, float(GEOMETRY.z.value(sample)))
        window.flattener.start()
        window.banner.show_note(HINT)

    if window.may_leave():
        window.loader.open_demo(then=begin)

"""The demo, opened where it has the most to show."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np

from ...core.demo.geology import CHANNEL_AGE, SHAPE, layers
from ...core.demo.picks import flawed_picks
from ...core.demo.survey import GEOMETRY
from ...core.demo.wells import demo_wells
from ..model.flattening import Flattener
from ..model.kept.horizon import KeptHorizon
from ..model.kept.horizons import KeptHorizons
from ..model.loading import Loader
from ..model.sections import Plane
from ..model.wells.session import Wells
from .frame.window import Window

Made = TypeVar("Made")

HINT = (
    "Press Stratal (H) to see the channel that this time slice hides, "
    "or Flattened (F) to make every horizon level."
)


def open_demo(window: Window, loader: Loader, flattener: Flattener) -> None:
    """Make the demo survey and flatten it."""

    def begin() -> None:
        # RGT equals time on the central trace, so this level is the channel's in both domains.
        ages = layers(SHAPE[0] // 2).basement[SHAPE[1] // 2]
        sample = np.abs(ages - CHANNEL_AGE).argmin()
        window.model.view.move_slice(Plane.LEVEL, float(GEOMETRY.z.value(sample)))
        flattener.start()
        window.banner.show_note(HINT)
        window.map.drawn.connect(end_hint)

    def end_hint() -> None:
        if window.model.view.datum or window.map.source is not window.map.slice:
            window.map.drawn.disconnect(end_hint)
            if window.banner.text == HINT:
                window.banner.hide()

    if window.may_leave():
        loader.open_demo(then=begin)


def offer_flawed_picks(window: Window, kept: KeptHorizons) -> None:
    """While the demo is open, the Horizons menu has picks on which to try the check."""
    text = "Add flawed picks to the demo"
    tip = "A horizon with loop skips, a mis-tie and spikes, for Check to find"
    _offer(window, "Horizons", text, tip, lambda: [KeptHorizon(flawed_picks())], kept.add)


def offer_wells(window: Window, wells: Wells) -> None:
    """While the demo is open, the File menu has its wells."""
    tip = "Three wells with logs, checkshots and tops, to tie and to paint from"
    _offer(window, "File", "Add the demo's wells", tip, demo_wells, wells.add)


def _offer(
    window: Window,
    menu: str,
    text: str,
    tip: str,
    make: Callable[[], Made],
    add: Callable[[str, Made], None],
) -> None:
    model = window.model

    def follow() -> None:
        command.setVisible(bool(model.survey and model.survey.is_demo))

    start = partial(model.jobs.start, text, "", lambda _: make(), partial(add, text))
    command = window.add_command(menu, text, start, tip=tip)
    model.survey_changed.connect(follow)
    follow()

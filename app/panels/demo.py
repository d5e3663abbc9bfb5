"""The demo, opened where it has the most to show."""

from functools import partial

import numpy as np

from ...core.demo.geology import CHANNEL_AGE, SHAPE, layers
from ...core.demo.picks import flawed_picks
from ...core.demo.survey import GEOMETRY
from ..model.flattening import Flattener
from ..model.kept.horizon import KeptHorizon
from ..model.kept.horizons import KeptHorizons
from ..model.loading import Loader
from ..model.sections import Plane
from .frame.window import Window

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
    model, text = window.model, "Add flawed picks to the demo"

    def add() -> None:
        model.jobs.start(
            "flawed picks", "", lambda _: [KeptHorizon(flawed_picks())], partial(kept.add, text)
        )

    def follow() -> None:
        survey = model.survey
        command.setVisible(bool(survey and survey.is_demo))

    tip = "A horizon with loop skips, a mis-tie and spikes, for Check to find"
    command = window.add_command("Horizons", text, add, tip=tip)
    model.survey_changed.connect(follow)
    follow()

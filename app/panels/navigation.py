"""Commands that move through the survey and arrange the views."""

from functools import partial

from ..model.sections import Plane
from .window import Window

LONG_STEP = 10


def install(window: Window) -> None:
    """Add the View menu's commands. Those for a view act on the one under the mouse."""
    document, views = window.document, window.views

    def has_survey() -> bool:
        return document.snapshot is not None

    def has_cube() -> bool:
        return document.snapshot is not None and not document.snapshot.geometry.is_line

    def has_views() -> bool:
        return document.snapshot is not None and len(views.wanted) > 1

    def step(steps: int) -> None:
        views.active.step(steps)

    add = partial(window.add_command, "View", enabled=has_views)
    add("Reset the layout", window.reset_layout, enabled=None)
    window.menus["View"].addSeparator()
    add("Next slice", partial(step, 1), keys="X")
    add("Previous slice", partial(step, -1), keys="Z")
    add(f"{LONG_STEP} slices on", partial(step, LONG_STEP), keys="Shift+X")
    add(f"{LONG_STEP} slices back", partial(step, -LONG_STEP), keys="Shift+Z")
    add("Inline section", partial(document.set_direction, Plane.INLINE), keys="I", enabled=has_cube)
    add(
        "Crossline section",
        partial(document.set_direction, Plane.CROSSLINE),
        keys="C",
        enabled=has_cube,
    )
    window.menus["View"].addSeparator()
    add("Show the whole survey", lambda: views.active.fit(), keys="Home", enabled=has_survey)
    add("Maximise the view", lambda: views.toggle_maximised(views.active), keys="M")
    window.menus["View"].addSeparator()

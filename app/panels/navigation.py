"""Commands that move through the survey and arrange the views."""

from functools import partial

from ..model.sections import Plane
from .frame.window import Window

LONG_STEP = 10
ACTIVE = "the view under the mouse, or else the section"


def install(window: Window) -> None:
    """Add the View menu's commands. Those for a view act on the one under the mouse."""
    model, views = window.model, window.views

    def has_survey() -> bool:
        return model.view.snapshot is not None

    def has_cube() -> bool:
        return model.view.snapshot is not None and not model.view.snapshot.geometry.is_line

    def has_views() -> bool:
        return model.view.snapshot is not None and len(views.wanted) > 1

    def step(steps: int) -> None:
        views.active.step(steps)

    add = partial(window.add_command, "View", enabled=has_views)
    tip = "Put the views and the panels back as they were at first"
    add("Reset the layout", window.saved_layout.reset, tip=tip, enabled=None)
    window.menus["View"].addSeparator()
    for text, steps, keys in (
        ("Next slice", 1, "X"),
        ("Previous slice", -1, "Z"),
        (f"{LONG_STEP} slices on", LONG_STEP, "Shift+X"),
        (f"{LONG_STEP} slices back", -LONG_STEP, "Shift+Z"),
    ):
        add(text, partial(step, steps), keys=keys, tip=f"Step {ACTIVE}")
    for name, plane in (("Inline", Plane.INLINE), ("Crossline", Plane.CROSSLINE)):
        turn, tip = partial(model.view.set_direction, plane), f"Show {name.lower()}s in the section"
        add(f"{name} section", turn, keys=name[0], tip=tip, enabled=has_cube)
    window.menus["View"].addSeparator()
    tip = f"Zoom out of {ACTIVE}"
    add(
        "Show the whole survey",
        lambda: views.active.fit(),
        keys="Home",
        tip=tip,
        enabled=has_survey,
    )
    tip = "Fill the window with the view under the mouse, or go back"
    add("Maximise the view", lambda: views.toggle_maximised(views.active), keys="M", tip=tip)
    window.menus["View"].addSeparator()

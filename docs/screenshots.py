"""Follows tutorial.md in the real window, and makes the manual's pictures on the way.

    xvfb-run -a -s "-screen 0 1600x1000x24" python docs/screenshots.py

It drives the window as the tests do, and so needs the `test` extra.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from PyQt6.QtCore import QPoint, QRect, Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QAbstractButton, QTabBar

from stratal.app.model.sections import Plane
from stratal.app.model.warm_up import warm_up
from stratal.app.panels.horizons.commands import Horizons
from stratal.app.panels.horizons.exporting import ExportDialog
from stratal.app.views.stratal.controls import SliderBar

DOCS = Path(__file__).parent
sys.path.insert(0, str(DOCS.parent / "tests"))
from support.window import User, choosing, start_application  # noqa: E402


def press(user, text, within=None):
    """Click the button on show that has this text or, if it has none, this name."""
    buttons = (within or user.window).findChildren(QAbstractButton)
    named = (b for b in buttons if (b.text() or b.accessibleName()).rstrip("…") == text)
    user.click(next(b for b in named if not b.visibleRegion().isEmpty()))
    user.settle()


def click_section(user, *places):
    """Click at each crossline and time."""
    for place in places:
        user.click(user.window.section.canvas, user.window.section.position_of(*place))
        user.settle()


def go_to_inline(user, number):
    """Type it above the section, and zoom out."""
    user.enter(user.window.section.slider.number, number)
    user.hover(user.window.section.canvas)
    user.press("Home")
    user.settle()


def picture(user, name, *parts):
    """Save the window, or the box round some parts of it."""
    window = user.window
    user.hover(window, QPoint(window.width() - 2, 1))
    window.model.view.set_cursor(None)
    window.banner.hide()
    QTest.qWait(500)
    user.settle()
    box = QRect()
    for part in parts or [window]:
        box |= QRect(part.mapTo(window, QPoint()), part.size())
    window.screen().grabWindow(window.winId(), *box.getRect()).save(str(DOCS / name))
    with Image.open(DOCS / name) as image:
        small = image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2)
    small.save(DOCS / name, optimize=True)


def interpret(user, folder):
    """The tutorial's first part."""
    window, horizons = user.window, user.find(Horizons)
    press(user, "Try the demo")
    for text in ("Flattened", "Flattened", "Stratal"):
        press(user, text)
    picture(user, "tutorial-channel.png", window.scene, window.map)
    front_page(user)
    box = window.findChild(SliderBar).slider.number
    assert f"Type {box.value():.0f} beside" in (DOCS / "tutorial.md").read_text("utf-8")
    for level in (1200, box.value()):
        user.enter(box, f"{level:.0f}")
    press(user, "Keep this horizon")
    press(user, "Rename")
    QTest.keyClicks(horizons.panel.name, "Channel")
    QTest.keyClick(horizons.panel.name, Qt.Key.Key_Return)
    user.choose(window.map.menu, "Structure")
    window.commands["Export horizons…"].trigger()
    dialog = window.findChild(ExportDialog)
    user.choose(dialog.format, "Charisma 3D lines")
    with choosing(folder / "Channel.txt"):
        press(user, "Export", dialog)
    user.refocus()
    assert (folder / "Channel.txt").exists()


def front_page(user):
    """The README's picture, with the slices moved back to bare the channel."""
    model, size, position = user.model, user.window.size(), user.model.view.position
    user.window.resize(1500, 900)
    model.view.move_slice(Plane.INLINE, 1100)
    model.view.move_slice(Plane.CROSSLINE, 2200)
    picture(user, "window.png")
    user.window.resize(size)
    model.view.move_to(position)
    user.settle()


def check(user, folder):
    """The second part."""
    window, panel = user.window, user.find(Horizons).check_panel
    window.commands["Add flawed picks to the demo"].trigger()
    user.settle()
    press(user, "Check")
    rows = [panel.patches.topLevelItem(n) for n in range(panel.patches.topLevelItemCount())]
    assert [row.text(0) for row in rows] == ["Loop skip"] * 2 + ["Mis-tie"] + ["Spike"] * 3
    user.click(panel.patches.viewport(), panel.patches.visualItemRect(rows[0]).center())
    picture(user, "tutorial-check.png", window.views, user.dock("Horizons"))
    with choosing(folder):
        for text in ("Report", "Mend", "Mend all"):
            press(user, text)
    assert (folder / "report.html").exists()
    assert panel.summary.text().endswith("are mended.")


def correct(user, folder):
    """The third part."""
    window, model = user.window, user.model
    tabs = next(bar for bar in window.findChildren(QTabBar) if bar.isVisible())
    user.click(tabs, tabs.tabRect(0).center())
    detect = next(b for b in window.findChildren(QAbstractButton) if b.text() == "Detect faults")
    user.click(detect, QPoint(8, detect.height() // 2))
    press(user, "Stick")
    for inline, top, bottom in ((1031, 2028, 2057), (1091, 2041, 2070)):
        go_to_inline(user, inline)
        click_section(user, (top, 1050), (bottom, 1640))
    go_to_inline(user, 1061)
    assert [len(fault.sticks) for fault in model.project.faults.value.faults] == [2]
    assert not model.project.settings.value.auto_faults
    picture(user, "tutorial-fault.png", window.section)
    before = model.solutions.strata.horizon(1400)
    press(user, "Tie")
    click_section(user, (2080, 1400), (2130, 1530))
    assert np.nanmax(np.abs(model.solutions.strata.horizon(1400) - before)) > 20
    for _ in range(2):
        user.press("Ctrl+Z")
    user.settle()
    np.testing.assert_array_equal(model.solutions.strata.horizon(1400), before)
    for text, name in (("Save", "demo.stratal"), ("Export", "results")):
        with choosing(folder / name):
            press(user, text)
        assert (folder / name).exists()


def main():
    """Go through the three parts in one window."""
    application = start_application()
    with tempfile.TemporaryDirectory() as name:
        user = User(Path(name) / "preferences.ini")
        warm_up(user.model.jobs)  # or the picture would show a time that includes compiling
        user.settle()
        try:
            for part in (interpret, check, correct):
                part(user, Path(name))
        finally:
            user.leave()
    application.quit()


if __name__ == "__main__":
    main()

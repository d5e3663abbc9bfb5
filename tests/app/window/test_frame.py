"""The tool bar and the docks' tabs in a small window, once every feature has appeared."""

import pytest
from PyQt6.QtWidgets import QTabBar, QToolBar
from support.window import dipping_cube

from stratal.core import Point


@pytest.fixture
def busy(user):
    user.show(dipping_cube())
    user.controllers.keeper.keep_through(Point(120, 315, 560))
    user.settle()
    return user


def test_the_tools_keep_their_names_when_a_kept_horizon_brings_more(busy):
    assert busy.window.findChild(QToolBar).sizeHint().width() <= 1366
    for name in ("Stick", "Seed", "Tie", "Keep", "Draw picks", "Select picks", "Adopt"):
        assert busy.button(name).width() > 1.5 * busy.button(name).height(), name


def test_three_tabs_a_side_show_their_whole_names(busy):
    for title in ("Faults", "Unconformities"):
        busy.window.show_dock(busy.dock(title))
    busy.settle()
    bars = [bar for bar in busy.window.findChildren(QTabBar) if not bar.visibleRegion().isEmpty()]
    assert [bar.count() for bar in bars] == [3, 3]
    assert all(bar.sizeHint().width() <= bar.width() for bar in bars)

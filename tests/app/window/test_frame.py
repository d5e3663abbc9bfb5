"""The tool bar and the docks' tabs in a small window, once every feature has appeared."""

import pytest
from PyQt6.QtWidgets import QToolBar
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

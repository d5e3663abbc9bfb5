"""Where features meet: menus, keys, exports, and what one edit means for another's results."""

import re
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from PyQt6.QtCore import QEvent, QObject, QPoint
from PyQt6.QtGui import QExposeEvent, QRegion
from PyQt6.QtWidgets import QApplication, QDialog, QFileDialog, QToolButton, QTreeWidget
from support.editing import run
from support.window import answering, dipping_cube

from stratal.app.panels.horizons.commands import Horizons
from stratal.app.panels.importing.commands import Importing
from stratal.app.panels.layers import LayersPanel
from stratal.app.views.view import View
from stratal.core import read_horizons
from stratal.core.flatten.settings import Seed, Tie
from stratal.core.io.guidance.ties import read_ties
from stratal.core.survey import Point


@pytest.fixture
def horizons(user):
    """The feature, with one horizon kept in a flattened cube."""
    user.show(dipping_cube())
    feature = user.find(Horizons)
    feature.keeper.keep_through(Point(120, 315, 560))
    user.wait_until(lambda: feature.kept.all)
    user.settle()
    return feature


def keys_of(user):
    actions = user.window.commands.values()
    return [key.toString() for action in actions for key in action.shortcuts()]


def test_no_two_commands_or_menus_share_a_key(user):
    titles = [menu.title() for menu in user.window.menus.values()]
    keys = keys_of(user) + [f"Alt+{title.split('&')[1][0].upper()}" for title in titles]
    assert [key for key, count in Counter(keys).items() if count > 1] == []


def test_every_key_is_in_the_help_and_the_manual(user):
    user.press("F1")
    (dialog,) = filter(QDialog.isVisible, user.window.findChildren(QDialog))
    tables = dialog.findChildren(QTreeWidget)
    tables = [table for table in tables if table.headerItem().text(0) == "Key"]
    groups = [table.topLevelItem(n) for table in tables for n in range(table.topLevelItemCount())]
    assert sum(group.childCount() for group in groups) == sum(
        bool(action.shortcuts()) for action in user.window.commands.values()
    )
    page = (Path(__file__).parents[3] / "docs" / "window.md").read_text("utf-8")
    cells = re.findall(r"^\| (.*?) \|", page, re.MULTILINE)
    assert set(keys_of(user)) <= {key for cell in cells for key in re.split(", | or ", cell)}


def test_what_a_menu_covered_is_painted_again(user):
    class Painted(QObject):
        count = 0

        def eventFilter(self, watched, event):  # noqa: N802
            self.count += event.type() == QEvent.Type.Paint
            return False

    user.show(dipping_cube())
    user.window.findChild(LayersPanel).viewport().installEventFilter(painted := Painted())
    QApplication.sendEvent(user.window.windowHandle(), QExposeEvent(QRegion(0, 0, 200, 200)))
    user.settle()
    assert painted.count


def test_a_view_that_comes_later_gets_a_picture_button(user):
    view = View(user.model, "Later", QTreeWidget())
    user.window.views.add_view(view, user.window.views.bottom_row)
    assert any("picture" in button.toolTip() for button in view.findChildren(QToolButton))


def test_a_check_says_that_it_is_old_while_the_rgt_is_another(user, horizons):
    old = horizons.check_panel.old
    user.press("Ctrl+K")
    user.settle()
    assert horizons.checks.current
    assert old.isHidden()
    user.model.project.settings.change("Add a seed", seeds=(Seed(102, 303),))
    user.settle()
    assert old.isVisible()
    user.press("Ctrl+Z")
    user.settle()
    assert old.isHidden()
    user.press("Ctrl+Y")
    user.press("Ctrl+K")
    user.settle()
    assert old.isHidden()


def test_export_writes_the_kept_horizons_too(user, horizons, tmp_path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path / "out"))
    horizons.kept.rename(horizons.kept.selected, "../Top")
    user.press("Ctrl+E")
    user.settle()
    (path,) = (tmp_path / "out" / "kept").iterdir()
    (written,) = read_horizons(path, user.model.survey.geometry).horizons
    np.testing.assert_allclose(written.z, horizons.kept.selected.z, atol=0.01)
    assert (tmp_path / "out" / "rgt.sgy").exists()
    horizons.kept.rename(horizons.kept.selected, "Base")
    with answering("Replace"):
        user.press("Ctrl+E")
    user.settle()
    assert [each.name for each in path.parent.iterdir()] == ["Base.csv"]


def test_the_horizons_follow_a_kept_one_that_steers_them(user, horizons):
    model, kept = user.model, horizons.kept.selected
    dict(horizons.kept.commands(kept.key))["Steer the RGT"]()
    for bend in (6, -6):
        z = kept.z + np.linspace(0, bend, kept.z.shape[1], dtype=np.float32)
        horizons.kept.set_z("Bend", horizons.kept.selected, z)
        user.settle()
        (tie,) = model.solutions.solved_with.ties
        tracked = model.solutions.strata.horizon(model.solutions.strata.age_at(tie.points[0]))
        assert np.abs(tracked - z).mean() < 1
    user.press("Ctrl+Z")
    assert model.solutions.solved_with.ties != (tie,)


def test_an_editing_tool_brings_back_the_lines_that_a_kept_horizon_hid(user, horizons):
    layers = user.model.view.layers
    lines = [row.key for row in layers.groups["Horizons"]]
    assert not any(map(layers.is_visible, lines))
    user.press("B")
    assert all(map(layers.is_visible, lines))


def test_exported_ties_read_back_and_an_added_suffix_replaces_nothing_unasked(user, tmp_path):
    user.show(dipping_cube())
    assert not user.window.commands["Export ties…"].isEnabled()
    tie = Tie('Top "A", é', (Point(102, 303, 500.25), Point(140, 330, 541.5)))
    user.model.project.settings.change("Tie", ties=(tie,))
    (path := tmp_path / "ties.csv").write_text("mine")
    with answering("Cancel"):
        run(user, "Export ties…", tmp_path / "ties")
    assert path.read_text() == "mine"
    with answering("Replace"):
        run(user, "Export ties…", tmp_path / "ties")
    assert read_ties(path, user.model.survey.geometry).ties == (tie,)


def test_a_long_group_with_no_tick_is_folded_until_the_user_opens_it(user, horizons):
    layers = user.window.findChild(LayersPanel)
    assert layers.row("Kept horizons").isExpanded()
    assert not layers.row("Horizons").isExpanded()
    arrow = QPoint(6, layers.visualItemRect(layers.row("Horizons")).center().y())
    user.click(layers.viewport(), arrow)
    user.model.view.set_horizon_count(12)
    user.settle()
    assert layers.row("Horizons").isExpanded()


def test_an_array_is_offered_no_header_bytes(user, tmp_path):
    np.save(tmp_path / "cube.npy", dipping_cube().data)
    user.open(tmp_path / "cube.npy")
    user.settle()
    dialog = user.find(Importing).dialog
    assert not dialog.table.isVisible()
    assert not dialog.overrides.numbers["inline_byte"][0].isEnabled()
    assert dialog.overrides.numbers["sample_interval"][0].isEnabled()
    dialog.reject()

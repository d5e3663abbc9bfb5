"""The grades of a check in the real window, and checking a survey that stays on disk."""

import numpy as np
import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFileDialog
from support.large import browse, rest
from support.layers import CYCLE, layered
from support.window import count_colour

from stratal.app.model.datasets import BrowsedDataset
from stratal.app.model.kept.horizon import KeptHorizon
from stratal.app.model.large.budget import MemoryBudget
from stratal.app.panels.horizons.commands import Horizons
from stratal.core import Horizon
from stratal.core.horizons.qc.findings import Kind
from stratal.core.runs import qc

CYAN, RED = "#00e5ff", "#ff0000"


def check(user, z):
    """Keep some picks, check them, and give the panel and its rows."""
    horizons = user.find(Horizons)
    horizons.kept.add("Import", [KeptHorizon(Horizon("H", z, user.model.survey.geometry))])
    user.press("Ctrl+K")
    user.settle()
    patches = horizons.check_panel.patches
    return horizons.check_panel, [*map(patches.topLevelItem, range(patches.topLevelItemCount()))]


def test_mend_all_leaves_a_possible_patch_for_the_user(user):
    cube, shift = layered(), np.zeros((48, 64))
    cube.volume.data[10, 50] = 0  # where the seismic cannot confirm a spike
    shift[20:30, 10:30], shift[10, 50] = CYCLE, 20
    user.show(cube.volume)
    true, kept = cube.horizon(64).z, user.find(Horizons).kept
    panel, rows = check(user, cube.horizon(64 + shift).z)
    assert [(row.text(0), row.text(3)) for row in rows] == [
        ("Loop skip", "certain"),
        ("Spike", "possible"),
    ]
    assert "200 certain, 1 possible." in panel.summary.text()

    def outlines():
        return [count_colour(user.pixels(user.window.map), c, 30) > 20 for c in (RED, CYAN)]

    assert outlines() == [True, True]
    user.click(panel.mend_all)
    assert np.argwhere(np.abs(kept.selected.z - true) > 2).tolist() == [[10, 50]]
    assert (outlines(), panel.mend_all.isEnabled()) == ([False, True], False)
    panel.patches.setCurrentItem(rows[1])
    assert count_colour(user.pixels(user.window.section), CYAN, 5) > 5
    user.click(panel.mend)
    assert np.abs(kept.selected.z - true).max() < 2
    assert panel.summary.text() == "All 201 suspect picks are mended."
    assert panel.circular.isHidden()
    kept.steer(kept.selected, True)
    user.settle()
    assert not panel.circular.isHidden()


def test_the_longest_kind_of_patch_is_not_cut_short(user):
    cube, shift = layered(), np.zeros((48, 64))
    shift[5:40, 10:45], shift[44:47, 2:62:2] = CYCLE, 20
    user.show(cube.volume)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Kind, "capitalize", lambda _: "Missed fault")
        table = check(user, cube.horizon(64 + shift).z)[0].patches
    table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
    user.settle()
    assert table.topLevelItem(0).text(0) == "Missed fault"
    assert table.columnWidth(0) >= table.sizeHintForColumn(0)


def test_a_browsed_survey_is_checked_from_disk(user, tmp_path, monkeypatch):
    cube, shift = layered(), np.zeros((48, 64))
    shift[20:30, 10:30] = CYCLE
    browse(user, tmp_path, cube.volume)
    picks = cube.horizon(64 + shift).z
    assert check(user, picks)[1] == []
    assert "raise Edit > Memory, or check it in a region" in user.window.banner.text
    user.press("Ctrl+Z")

    estimate = qc.estimate_memory
    monkeypatch.setattr(
        qc, "estimate_memory", lambda *a, **k: estimate(*a, **k)._replace(in_memory=10**10)
    )
    monkeypatch.setattr("platformdirs.user_cache_path", lambda *_, **__: tmp_path)
    user.model.set_budget(MemoryBudget(2 * 10**9))
    panel, rows = check(user, picks)
    rest(user)
    assert isinstance(user.model.survey, BrowsedDataset)
    assert [(row.text(1), row.text(3)) for row in rows] == [("200", "certain")]
    assert count_colour(user.pixels(user.window.map), RED) > 200
    panel.patches.setCurrentItem(rows[0])
    assert count_colour(user.pixels(user.window.section), "#4cd964", 10) > 50
    user.click(panel.mend_all)
    assert np.abs(user.find(Horizons).kept.selected.z - cube.horizon(64).z).max() < 2
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))
    user.click(panel.report)
    user.settle()
    assert {path.name for path in tmp_path.iterdir()} >= {"qc.csv", "report.html"}
    assert not list(tmp_path.glob("check-*"))

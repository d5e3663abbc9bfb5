"""What a kept horizon's menu and dock do with faults and regions."""

import numpy as np
from PyQt6.QtWidgets import QLabel
from support import fault_scores, geology
from support.cases.score import surface
from support.large import browse, work_on

from stratal.app.model.kept.horizon import KeptHorizon
from stratal.app.panels.horizons.panel import ELSEWHERE, EMPTY
from stratal.core import Horizon, Point


def test_an_imported_horizon_is_cut_at_a_found_fault_in_one_step(user):
    case, kept = geology.make((32, 96, 128), 1, throw=9, lean=0.15), user.controllers.kept
    geometry, samples = case.volume.geometry, surface(case.age, 60)
    z = geometry.z.value(samples).astype(np.float32)
    user.show(case.volume)
    kept.add("Import", [KeptHorizon(Horizon("Top", z, geometry))])
    dict(kept.commands(kept.selected.key))["Cut it at the faults"]()
    user.settle()
    i, x = np.nonzero(np.isnan(kept.selected.z))
    fault = fault_scores.true_surfaces(case.weights)[0]
    assert np.unique(i).size > 28
    assert np.abs(x - fault[i, np.rint(samples[i, x]).astype(int)]).max() < 5
    user.press("Ctrl+Z")
    np.testing.assert_array_equal(kept.selected.z, z)


def test_a_region_without_picks_does_not_say_that_nothing_is_kept(user, tmp_path):
    def texts():
        return {label.text() for label in user.dock("Horizons").findChildren(QLabel)}

    browse(user, tmp_path)
    work_on(user, (100, 120), (300, 315))
    assert EMPTY in texts()
    user.controllers.keeper.keep_through(Point(110, 308, 540))
    user.settle()
    work_on(user, (150, 170), (330, 345))
    assert texts() & {EMPTY, ELSEWHERE} == {ELSEWHERE}

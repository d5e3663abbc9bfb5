import numpy as np
import pytest
from PyQt6.QtCore import QPointF
from support.editing import THROW, at, click, drag, faulted, indices, run
from support.window import near_colour

from stratal.app.model.sketch import tie_colour
from stratal.app.panels.editing.brushes import BrushPanel
from stratal.app.panels.flatten import FlattenPanel
from stratal.app.views.plot_items import Curves
from stratal.core.horizons.colours import horizon_colour
from stratal.core.io.segy.write import write_segy

MIDDLE = 12  # the inline on show


def drawn_sample(user, colour, x):
    """The sample at which the section shows a colour on a trace."""
    section = user.window.section
    marked, ratio = near_colour(user.pixels(section), colour), section.devicePixelRatioF()
    top, base = at(user, x, 0) * ratio, at(user, x, 100) * ratio
    rows = np.flatnonzero(marked[:, int(top.x()) - 2 : int(top.x()) + 3].any(axis=1))
    return 100 * (rows.mean() + 0.5 - top.y()) / (base.y() - top.y())


def tied_line(user, x):
    """Where the section shows the horizon through the first tie."""
    items = user.window.section.plot.items
    thin = (line for i in items if isinstance(i, Curves) and i.width == 1 for line in i.lines)
    (levels,) = (down for colour, _, down in thin if colour == tie_colour(0))
    return user.model.survey.geometry.z.index(levels[x])


def test_paint_a_fault_tie_undo_save_and_reopen(user, tmp_path):
    volume, relief = faulted()
    write_segy(seismic := tmp_path / "faulted.sgy", volume)
    untouched = seismic.read_bytes()
    window, model, section = user.window, user.model, user.window.section
    user.open(seismic)
    user.settle()
    user.click(window.findChild(FlattenPanel).detect, QPointF(6, 8))
    user.flatten()
    assert not model.solutions.solved_with.auto_faults
    fold = relief[MIDDLE, 44] - relief[MIDDLE, 20] - THROW

    def drawn_throw():
        left, right = (drawn_sample(user, horizon_colour(4), x) for x in (20, 44))
        return right - left - fold

    # The throw is found unaided, until the eraser says that there is no fault.
    assert drawn_throw() == pytest.approx(THROW, abs=1.2)
    user.click(user.button("Eraser"))
    user.enter(next(p for p in window.findChildren(BrushPanel) if p.isVisible()).reach, 30)
    drag(user, (31.5, 0), (31.5, 127))
    assert abs(drawn_throw() - THROW) > 4

    # Paint the fault on one inline, reaching all the others: the horizons jump it by themselves.
    user.click(user.button("Brush"))
    user.enter(next(p for p in window.findChildren(BrushPanel) if p.isVisible()).reach, 30)
    drag(user, (31.5, 0), (31.5, 127))
    assert drawn_throw() == pytest.approx(THROW, abs=1.2)
    painted, picture = model.solutions.tracking.strata, user.pixels(section)
    red, green, _ = user.colour_at(section, at(user, 31, 3))
    assert red > green + 60

    # Overrule the seismic with a tie that is three samples off its reflector.
    user.press("T")
    click(user, 8, 64 + relief[MIDDLE, 8])
    assert not model.jobs.shown, "one point ties nothing"
    assert tied_line(user, 48) == pytest.approx(64 + relief[MIDDLE, 48], abs=1.2)
    click(user, 54, 67 + relief[MIDDLE, 54])
    user.settle()
    assert tied_line(user, 51) == pytest.approx(67 + relief[MIDDLE, 51], abs=1.2)
    first, second = points = model.project.settings.value.ties[0].points
    strata = model.solutions.tracking.strata
    through = strata.samples(MIDDLE, 54, strata.age_at(first))[0]
    assert through == pytest.approx(indices(user, points)[1, 2], abs=0.5)
    assert abs(painted.age_at(second) - painted.age_at(first)) > 6

    # Undo needs no solve, and gives the very same horizons back.
    user.press("Ctrl+Z")
    assert model.solutions.tracking.strata is painted
    user.click(user.button("Undo"))
    user.press("Esc")
    assert (user.pixels(section) != picture).any(axis=2).mean() < 0.005
    user.press("Ctrl+Shift+Z")
    user.press("Ctrl+Y")
    assert model.solutions.tracking.strata is strata
    assert window.isWindowModified()

    run(user, "Save", tmp_path / "work")
    assert not window.isWindowModified()
    assert window.windowTitle().startswith("work.stratal")
    work, picture = (model.project.faults.value, model.project.settings.value), user.pixels(section)
    user.show(volume)
    assert not model.project.faults.value
    user.open(tmp_path / "work.stratal")
    user.settle()
    assert (model.project.faults.value, model.project.settings.value) == work
    np.testing.assert_array_equal(model.solutions.tracking.strata.positions, strata.positions)
    assert (user.pixels(section) != picture).any(axis=2).mean() < 0.005
    assert not window.isWindowModified()
    assert seismic.read_bytes() == untouched

from dataclasses import replace

import numpy as np
import pytest
import shapefile
from PIL import Image
from PyQt6.QtCore import QThreadPool
from support import fault_scores, geology
from support.cases.score import surface
from support.editing import CTRL
from support.faulted_horizon import TURNED
from support.window import choosing, count_colour

from stratal.app.model.sections import Plane, SectionPath
from stratal.app.panels.display import DisplayPanel
from stratal.app.panels.faults.commands import FaultCommands
from stratal.app.panels.files.map_export import MapExport
from stratal.app.panels.horizons.commands import Horizons
from stratal.app.views.faults.flat import FOUND
from stratal.core import Point, Volume, write_segy
from stratal.core.io.maps.projection import read_projection

CASE = geology.make((32, 96, 128), 1, throw=9, lean=0.15)
CUBE = Volume.from_array(CASE.amplitude, replace(CASE.volume.geometry, transform=TURNED))
TRUE = fault_scores.true_surfaces(CASE.weights)[0]  # (inline, sample)


@pytest.fixture
def faults(user, tmp_path):
    write_segy(tmp_path / "cube.sgy", CUBE)
    user.open(tmp_path / "cube.sgy")
    user.settle()
    assert not user.window.commands["Adopt"].isVisible()
    user.flatten()
    return user.find(FaultCommands)


def click_fault(user, **keys):
    section = user.window.section
    user.press("Y")
    user.settle()
    place = section.position_of(TRUE[section.path.i[0], 50] + 1, 200)
    user.click(section.canvas, place, **keys)
    user.settle()


def keep(user):
    user.controllers.keeper.keep_through(Point(16, 20, 240))
    user.settle()
    return user.controllers.kept.selected


def test_a_found_fault_shows_in_every_view_and_on_any_section(user, faults):
    window, view = user.window, user.model.view
    for each in (window.section, window.map, window.scene):
        assert count_colour(user.pixels(each), FOUND) > 20, each.name
    oblique = SectionPath.along(CUBE.geometry, [(1, 20), (32, 80)])
    for direction in (Plane.INLINE, oblique):
        view.set_direction(direction)
        user.settle()
        ((_, along, z),), path = faults.on_section.curves.lines, window.section.path
        traces, samples = path.axis.index(along[z >= 0]).round().astype(int), z[z >= 0] / 4
        assert np.ptp(samples) > 110
        assert np.abs(TRUE[path.i[traces], samples.astype(int)] - path.x[traces]).max() < 3.5
    view.layers.set_visible(["found faults"], False)
    for each in (window.section, window.map, window.scene):
        assert count_colour(user.pixels(each), FOUND) == 0, each.name


def test_a_click_adopts_a_fault_as_sticks_which_keep_their_throw_and_undo_offers_it_again(
    user, faults
):
    finder, (found,) = faults.finder, faults.finder.found
    click_fault(user)
    assert user.model.project.faults.value.faults == (found.measured.fault,)
    assert user.model.solutions.key.faults.faults[0].sticks == found.measured.fault.sticks
    assert [(each.name, each.is_found) for each in finder.listed] == [("F1", False)]

    faults.panel.table.setCurrentItem(faults.panel.table.topLevelItem(0))
    user.settle()
    inlines, throws = faults.panel.plot.curve.getData()
    assert (inlines[0], inlines[-1]) == (1, 32)
    assert throws == pytest.approx(31, abs=7)
    assert faults.in_scene.surface.actor.GetVisibility()
    user.press("Ctrl+Z")
    user.settle()
    assert [each.measured for each in finder.found] == [found.measured]


def test_a_rejection_outlasts_a_new_solve_and_the_project_and_can_be_undone(user, faults, tmp_path):
    finder, project = faults.finder, user.model.project
    click_fault(user, modifiers=CTRL)
    assert (finder.listed, project.faults.value.faults) == ((), ())
    user.press("Ctrl+Z")
    user.settle()
    assert len(finder.found) == 1
    user.press("Ctrl+Y")
    project.settings.change("Other settings", auto_faults=False)
    user.settle()
    assert user.model.solutions.tracking.faults is None
    assert finder.listed == ()

    with choosing(tmp_path / "work.stratal"):
        user.press("Ctrl+S")
    user.settle()
    project.rejected_faults.restore(())
    user.open(tmp_path / "work.stratal")
    user.settle()
    assert user.model.solutions.tracking
    assert finder.listed == ()
    user.window.commands["Restore the rejected faults"].trigger()
    user.settle()
    assert len(finder.found) == 1


def test_a_kept_horizon_has_a_polygon_and_its_map_is_exported_in_the_stated_projection(
    user, faults, tmp_path
):
    z, content = keep(user).z, user.window.map.content
    (polygon,) = content.polygons
    assert np.median(polygon.throws) == pytest.approx(31, abs=5)
    true = 4 * surface(CASE.age, np.interp(z[15, 19] / 4, np.arange(128), CASE.age[15, 19]))
    beside = np.abs(np.arange(96) - TRUE[:, 60, None]) < 8
    assert np.mean(np.abs(z - true)[beside] < 8) > 0.85  # the rest is the gap
    for row, footwall, hanging_wall in zip(z, polygon.footwall, polygon.hanging_wall, strict=True):
        assert np.isnan(row[round((footwall[1] + hanging_wall[1]) / 2) - 1 :][:1]).all()

    dialog = user.find(MapExport)
    user.press("Ctrl+M")
    user.choose(dialog.format, "Shapefiles of contours and faults")
    for system, is_open in (("UTM 31", True), ("EPSG:23031", False)):
        dialog.system.setText(system)
        with choosing(tmp_path / "top 1.5"):
            dialog.go.click()
        user.settle()
        assert dialog.isVisible() == is_open == ("EPSG code" in dialog.problem.text())
        assert user.model.project.coordinate_system.value == ("" if is_open else system)
    with shapefile.Reader(tmp_path / "top 1.5_faults.shp") as file:
        assert file.record(0)["NAME"] == "F1"
    assert "ED_1950" in (tmp_path / "top 1.5_contours.prj").read_text()


def test_every_map_can_be_exported_and_coherence_shows_the_fault(user, faults, tmp_path):
    keep(user)
    user.controllers.checks.check(user.controllers.kept.selected.key)
    user.settle()
    view, dialog = user.window.map, user.find(MapExport)
    user.controllers.slider.choose("")
    user.controllers.slider.move_to(240)
    dialog.format.setCurrentText("GeoTIFF of the values")
    for source in view.sources:
        view.show_source(source)
        with choosing(path := tmp_path / f"{source.name}.tif"):
            dialog.go.click()
        user.settle()
        with Image.open(path) as image:
            assert image.mode == ("RGBA" if source.name == "RGB blend" else "F"), source.name

    user.find(Horizons).maps.show("Coherence")
    user.settle()
    darkest = view.content.pixels[..., 0].argmin(axis=1)
    assert np.median(np.abs(darkest - TRUE[:, 60])) < 3
    user.find(DisplayPanel).show_overlay("Coherence", 100)
    user.window.commands["Compute a coherence volume"].trigger()
    user.settle()
    assert user.model.view.snapshot.colour_bar.label == "Coherence"
    assert np.median(user.controllers.volumes.first.samples.data[CASE.scored]) > 0.85


def test_an_edit_that_outdates_a_check_leaves_the_horizon_on_the_map(user, faults):
    controllers, kept = user.controllers, keep(user)
    controllers.checks.check(kept.key)
    user.settle()
    assert user.window.map.source.name == "Misfit"
    controllers.keeper.fill(kept.key)
    user.settle()
    assert user.window.map.caption.startswith(f"Structure of {kept.name}")


def test_a_projection_is_read_again_on_a_thread_that_has_lost_its_python_state():
    """So it is with Qt's pool, on which pyproj by itself crashes the second time."""
    pool, codes = QThreadPool(), []
    pool.setMaxThreadCount(1)
    for code in range(23028, 23033):
        pool.start(lambda code=code: codes.append(read_projection(str(code), CUBE.geometry).epsg))
    pool.waitForDone()
    assert codes == list(range(23028, 23033))

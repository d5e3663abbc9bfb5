"""The places to check in the real window. The lists are made up, so no test rests on a ranking."""

import threading

import numpy as np
import pytest
from PyQt6.QtCore import QSettings
from PyQt6.QtGui import QImage
from PyQt6.QtWidgets import QDockWidget, QMainWindow, QTabBar
from support.editing import Gate
from support.window import User, choosing, count_colour, dipping_cube, near_colour, relief

from stratal.app.model import review as review_model
from stratal.app.model.pictures.jump_correlation import ROWS, TRACES, jump_correlation
from stratal.app.model.review import Status
from stratal.app.model.sections import Plane
from stratal.app.panels.editing.review import TITLE, PlacesToCheck
from stratal.app.panels.frame.window import LEFT
from stratal.app.views.review_marks import CHOICE_COLOURS
from stratal.core.flatten.review import Choice, Place
from stratal.core.flatten.settings import Seed
from stratal.core.flatten.tracking import Tracking
from stratal.core.survey import Axis, Point, Volume


def on_bed(i, x, sample):
    """The point of `dipping_cube` on a trace, on the bed that is at `sample` on the first."""
    return Point(100 + 2 * i, 300 + x, 400 + 4 * (sample + relief(i, x)))


def made_up(start, end, sample):
    """The first choice is on the start's bed, and the second is 7 samples under it."""
    choices = Choice(on_bed(*end, sample), 0.91), Choice(on_bed(*end, sample + 7), 0.42)
    centre = on_bed(*np.add(start, end) // 2, sample)
    return Place(centre, on_bed(*start, sample), choices, 0.25, 1.0)


PLACES = (
    made_up((4, 4), (4, 12), 20),
    made_up((8, 26), (16, 26), 50),
    made_up((20, 20), (20, 28), 30),
)


@pytest.fixture
def threads(monkeypatch):
    """Every solution lists those of `PLACES` that no tie starts at. Gives the threads that ask."""
    asking = []

    def places(tracking):
        asking.append(threading.current_thread())
        tied = [tie.points[0] for tie in tracking._solved.settings.ties]
        return tuple(place for place in PLACES if place.start not in tied)

    monkeypatch.setattr(Tracking, "places_to_check", property(places))
    monkeypatch.setattr(review_model, "PAUSE_MS", 1)
    return asking


@pytest.fixture
def feature(threads, user):
    """At the first place of a flattened cube."""
    user.show(dipping_cube())
    user.flatten()
    press(user, "P")
    return user.find(PlacesToCheck)


def press(user, keys):
    user.press(keys)
    user.settle()


def rows(feature):
    table = feature.panel.table
    items = map(table.topLevelItem, range(table.topLevelItemCount()))
    return [[item.text(n) for n in range(5) if not table.isColumnHidden(n)] for item in items]


def click_row(user, feature, row):
    table = feature.panel.table
    user.click(table.viewport(), table.visualItemRect(table.topLevelItem(row)).center())
    user.settle()


def tab_bar(user, title=TITLE):
    """The bar that shows a dock's tab, and the tab's middle; None if there is no such tab."""
    for bar in user.window.findChildren(QTabBar):
        for n in range(bar.count()):
            if bar.isVisible() and bar.tabText(n) == title:
                return bar, bar.tabRect(n).center()
    return None


def picture(card):
    image = card.picture.grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
    raw = np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8)
    return raw.reshape(image.height(), image.width(), 4)[..., :3].astype(int)


def assert_marked(user, place):
    view = user.window.section
    for colour, choice in zip(CHOICE_COLOURS, place.choices, strict=True):
        assert near_colour(
            user.colour_at(view, view.position_of(*view.place_of(choice.point))), colour
        )
    (left, right), (top, bottom) = view.box.viewRange()
    across, down = view.place_of(place.start)
    assert left < across < right
    assert top < down < bottom


def test_the_tab_comes_with_the_horizons_and_costs_nothing_until_it_is_opened(threads, user):
    feature, views = user.find(PlacesToCheck), user.window.views
    user.show(dipping_cube())
    width = views.width()
    assert not tab_bar(user)
    user.flatten()
    assert (views.width(), threads) == (width, [])
    user.click(*tab_bar(user))
    user.settle()
    assert rows(feature)[:2] == [
        ["1", "108", "308", "490", "25%"],
        ["2", "124", "326", "633", "25%"],
    ]
    assert threading.main_thread() not in threads
    assert views.width() < width
    user.click(*tab_bar(user, "Layers"))
    user.settle()
    assert views.width() == width
    user.window.commands["Reset the layout"].trigger()
    user.settle()
    assert tab_bar(user)
    assert not feature.review.wanted


def test_a_click_or_an_arrow_key_turns_the_section_to_the_place_and_marks_it(user, feature):
    section = user.window.section
    assert section.path.title == "Inline 108"
    assert_marked(user, PLACES[0])
    press(user, "Down")
    assert section.path.title == "Crossline 326"
    assert_marked(user, PLACES[1])
    press(user, "X")
    assert count_colour(user.pixels(section), CHOICE_COLOURS[1], 10) == 0
    press(user, "F")
    section.zoom_to((100, 104), (400, 420))
    user.window.views.maximise(user.window.map)
    click_row(user, feature, 1)
    assert section.isVisible()
    assert_marked(user, PLACES[1])
    press(user, "Shift+P")
    assert_marked(user, PLACES[0])


def test_the_true_match_meets_at_the_seam_in_the_windows_colours(user, feature):
    def step_at_seam(card):
        pixels = picture(card)[12:-12, :, 0]
        seam = pixels.shape[1] // 2
        return np.abs(pixels[:, seam - 1] - pixels[:, seam]).mean()

    true, false = feature.panel.cards
    assert 3 * step_at_seam(true) < step_at_seam(false)
    assert true.facts.text() == "Correlation 0.91\nShift +8 ms"
    assert false.facts.text() == "Correlation 0.42\nShift +36 ms"
    grey = picture(true)
    assert count_colour(grey, CHOICE_COLOURS[0]) > 50
    user.model.view.change_display(colour_map="matplotlib:seismic")
    assert count_colour(picture(true), "#ff0000") > 50 > count_colour(grey, "#ff0000")


def test_strips_end_at_the_two_traces_and_are_blank_where_there_is_no_seismic():
    data = np.tile(np.arange(1, 31, dtype=np.float32)[:, None, None], (1, 2, 60))
    data[27] = 0
    volume = Volume.from_array(data)
    lines, z = volume.geometry.inlines, volume.geometry.z
    ends = tuple(
        Point(float(lines.value(i)), volume.geometry.crosslines.first, float(z.value(k)))
        for i, k in ((2, 30), (25, 5))
    )
    strips = jump_correlation(volume, Plane.CROSSLINE, ends, period=4)
    blank = [np.nan] * TRACES
    expected = [*blank[3:], 1, 2, 3, 26, 27, np.nan, 29, 30, *blank[5:]]
    np.testing.assert_allclose(strips[:, ROWS // 2], expected, rtol=1e-5)
    assert np.isnan(strips[TRACES - 1 : TRACES + 1, 0]).tolist() == [False, True]


def test_a_key_or_a_button_accepts_a_choice_as_a_tie_and_goes_on(user, feature):
    model, review = user.model, feature.review
    user.press("Down")
    user.press("2")
    user.press("2")  # too soon to be meant for the next place
    user.wait_until(lambda: review.place is PLACES[2])
    user.settle()
    assert model.project.settings.value.ties == (PLACES[1].tie(1, "Tie 1"),)
    assert model.project.history.count() == 1
    start, end = (
        model.solutions.strata.age_at(point)
        for point in model.project.settings.value.ties[0].points
    )
    assert start == pytest.approx(end, abs=2)
    assert user.window.section.path.title == "Inline 140"
    user.click(feature.panel.cards[0].button)
    user.settle()
    ties = model.project.settings.value.ties
    assert ties[1:] == (PLACES[2].tie(0, "Tie 2"),)
    press(user, "Ctrl+Z")
    assert review.places == (PLACES[0], PLACES[2])


def test_accepted_ties_are_saved_and_an_empty_list_says_so(threads, user, cube_file, tmp_path):
    feature = user.find(PlacesToCheck)
    user.open(cube_file)
    user.settle()
    user.flatten()
    user.press("P")
    for place in PLACES:
        user.wait_until(lambda place=place: feature.review.place is place)
        press(user, "1")
    assert feature.panel.message.text().startswith("Nothing to check")
    ties = user.model.project.settings.value.ties
    with choosing(tmp_path / "work.stratal"):
        press(user, "Ctrl+S")
    user.open(tmp_path / "work.stratal")
    user.settle()
    assert user.model.project.history.count() == 0
    assert (
        user.model.project.settings.value.ties
        == ties
        == tuple(place.tie(0, f"Tie {n}") for n, place in enumerate(PLACES, 1))
    )


def test_another_edit_keeps_the_selection_and_leaves_the_view_alone(user, feature):
    click_row(user, feature, 2)
    press(user, "Z")
    user.model.project.settings.change("Tie", ties=(PLACES[0].tie(0, "Mine"),))
    user.settle()
    assert (feature.review.row, feature.review.place) == (1, PLACES[2])
    assert feature.panel.table.currentIndex().row() == 1
    assert user.window.section.path.title == "Inline 138"


def test_nothing_is_listed_or_accepted_while_the_horizons_lag(user, feature, monkeypatch):
    def assert_empty(status):
        user.press("1")
        assert (feature.review.status, rows(feature)) == (status, [])
        assert not feature.panel.cards[0].isVisible()
        assert not feature.marks.lines.isVisible()
        assert user.model.project.settings.value.ties == ()

    Gate(monkeypatch)
    user.model.project.settings.change("Seed", seeds=(Seed(102, 303),))
    assert_empty(Status.WAITING)
    press(user, "Ctrl+.")
    assert_empty(Status.OUT_OF_DATE)
    press(user, "Ctrl+Z")
    assert feature.review.place is PLACES[0]
    user.press("L")
    press(user, "Ctrl+Y")
    assert_empty(Status.OUT_OF_DATE)
    user.show(dipping_cube((6, 8, 40)))
    assert_empty(Status.NONE)
    assert not tab_bar(user)


def test_a_list_that_comes_late_is_dropped(user, feature, monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(Tracking, "places_to_check", property(lambda _: release.wait() and PLACES))
    user.model.project.settings.change("Seed", seeds=(Seed(102, 303),))
    user.wait_until(lambda: user.model.jobs.is_running(review_model.REVIEW))
    user.show(dipping_cube((6, 8, 40)))
    release.set()
    user.wait_until(lambda: user.model.jobs.threads_at_work == 0)
    user.settle()
    assert rows(feature) == []


def test_digits_accept_nothing_in_a_number_box_or_behind_another_tab(user, feature):
    box = user.window.section.slider.number
    box.setFocus()
    box.selectAll()
    for digit in "122":
        user.press(digit)
    assert box.text() == "122"
    user.click(*tab_bar(user, "Layers"))
    user.window.section.canvas.setFocus()
    press(user, "1")
    assert user.model.project.settings.value.ties == ()


def test_the_next_window_starts_without_the_panel(user, feature, tmp_path):
    user.window.leave_guards.clear()
    user.window.close()
    again = User(tmp_path / "preferences.ini")
    try:
        assert not again.dock(TITLE).isVisible()
        assert again.dock("Layers").width() < feature.dock.width()
    finally:
        again.leave()


def test_a_layout_saved_without_the_panel_still_gets_it_as_a_tab(qapp, tmp_path):
    earlier, layers = QMainWindow(), QDockWidget(objectName="Layers")
    earlier.addDockWidget(LEFT, layers)
    preferences = QSettings(str(tmp_path / "earlier.ini"), QSettings.Format.IniFormat)
    preferences.setValue("layout/docks", earlier.saveState())
    user = User(preferences.fileName())
    try:
        user.show(dipping_cube())
        user.flatten()
        assert tab_bar(user)
    finally:
        user.leave()


def test_the_solvers_own_places_are_listed_for_a_line_in_depth(user):
    data = np.random.default_rng(0).normal(size=(1, 200, 120)).cumsum(axis=2)
    geometry = dipping_cube(data.shape, Axis(1000, 5, 120, "m")).geometry
    user.show(Volume.from_array(np.gradient(data, axis=2), geometry))
    user.flatten()
    press(user, "P")
    feature, places = (
        user.find(PlacesToCheck),
        user.model.solutions.tracking.places_to_check,
    )
    assert places, "noise is in doubt everywhere"
    assert [row[:2] for row in rows(feature)] == [
        [str(n), f"{place.centre.crossline:g}"] for n, place in enumerate(places, 1)
    ]
    assert feature.panel.table.headerItem().text(3) == "Depth (m)"
    assert feature.panel.cards[1].facts.text().endswith(" m")
    press(user, "2")
    assert user.model.project.settings.value.ties == (places[0].tie(1, "Tie 1"),)

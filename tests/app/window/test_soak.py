"""Hasty work in the real window leaves nothing stale on show, and nothing behind.

STRATAL_SOAK_STEPS and STRATAL_SOAK_SEED ask for a longer run, or another; `pytest -s` prints its
memory and threads. The seed fixes the gestures and the machine fixes how they meet the jobs, so
every check holds for any interleaving.
"""

import gc
import os
import re
from collections import Counter
from itertools import cycle

import numpy as np
import psutil
from PyQt6.QtCore import QEvent, QObject
from PyQt6.QtWidgets import QApplication, QMessageBox
from support.interpreter import Interpreter
from support.large import rest
from support.window import python_threads

from stratal.app.model.datasets import BrowsedDataset, Dataset
from stratal.app.model.faults.computed import offered_faults
from stratal.app.model.grid import box_of
from stratal.app.model.guidance import guidance_within, with_whole_ties
from stratal.app.model.jobs import THREADS
from stratal.app.model.kept.patches import cut_to
from stratal.app.model.kept.steering import steered_settings
from stratal.app.model.large import browser, refining
from stratal.app.model.pictures.snapshot import Snapshot
from stratal.app.model.sections import Plane
from stratal.app.model.solutions import MOST_RECENT
from stratal.app.views.wells.tie import TieView
from stratal.core.flatten.tracking import Tracking, track_horizons
from stratal.core.survey import Volume

STEPS = int(os.environ.get("STRATAL_SOAK_STEPS", 60))
SEED = int(os.environ.get("STRATAL_SOAK_SEED", 0))
CHECKED_EVERY = 15
LONG_RUN = 1000  # steps, of which the first half load kernels and fill caches
MOST_GROWTH = 25e6  # bytes, over the second half
# How many more than at first may be alive.
MOST = {Tracking: MOST_RECENT, Dataset: 2, Snapshot: 4, Volume: 4, QObject: 60}
REFUSALS = re.compile(
    "outside the record|no seismic there|no picks|left to track from|these picks; draw|left to cut"
    "|lie on each other"
)


def bring_up_to_date(interpreter):
    """The horizons may be behind the edits only where the interpreter has made them so."""
    user, model = interpreter.user, interpreter.model
    rest(user)
    if isinstance(model.survey, BrowsedDataset):
        return
    if model.solutions.tracking is None or "flatten again" in interpreter.panel.state.text():
        assert model.solutions.tracking is None or interpreter.excused
        user.flatten()
    if not user.controllers.flattener.live:
        interpreter.switch_live()
    interpreter.excused = False
    user.settle()


def check_horizons(model, cube):
    """They are those that a first solve finds in the file, for the present edits."""
    geometry, whole = model.survey.geometry, cube.geometry
    if isinstance(model.survey, BrowsedDataset):
        assert model.solutions.strata is model.view.snapshot.strata is None
        return
    box, edits = box_of(geometry, whole), model.project.faults.value
    volume = Volume.from_array(cube.data[box], geometry)
    settings = with_whole_ties(guidance_within(steered_settings(model.project, geometry), volume))
    weights = edits.weights(geometry) if edits else None
    expected = track_horizons(volume, settings, weights=weights).strata
    np.testing.assert_array_equal(model.solutions.strata.positions, expected.positions)
    assert model.solutions.strata.ages == expected.ages
    assert model.view.snapshot.strata is model.solutions.tracking.strata


def check_kept(model, kept):
    cuts = {each.name: cut_to(each.horizon, model.survey.geometry) for each in kept.stored}
    expected = {name: z for name, z in cuts.items() if np.isfinite(z).any()}
    np.testing.assert_equal(
        {each.name: each.z[:, :] for each in model.view.snapshot.picks}, expected
    )


def check_places(model, review):
    listed = review.wanted and model.solutions.tracking
    assert review.places == (model.solutions.tracking.places_to_check if listed else ())


def check_faults(model, finder):
    tracking, project = model.solutions.tracking, model.project
    settled = project.faults.value.faults + project.rejected_faults.value
    expected = offered_faults(tracking, settled) if tracking else ()
    assert tuple(each.measured for each in finder.found) == expected


def check_views(window):
    model, snapshot = window.model, window.model.view.snapshot
    assert snapshot.volume is model.survey.volume
    assert model.solutions.raster.edits.unnamed() == model.project.faults.value.unnamed()
    assert (model.solutions.raster.overlay in snapshot.overlays) == bool(model.project.faults.value)
    for view in (window.section, window.map, window.scene):
        assert view.snapshot is snapshot, view.name
    path, wanted = window.section.path, model.view.section
    np.testing.assert_equal((path.i, path.x), (wanted.i, wanted.x))
    content = window.map.source.prepare(snapshot)()
    np.testing.assert_array_equal(window.map.content.pixels, content.pixels)
    for plane in Plane:
        assert snapshot.axis(plane).covers(model.view.position[plane])
    for plane, piece in window.scene.drawing.slices.items():
        assert piece.value == model.view.position[plane]
    if isinstance(model.survey, BrowsedDataset):
        assert model.survey.browser.stride_held(snapshot.geometry.z.nearest(model.view.position.z))


def check(interpreter):
    bring_up_to_date(interpreter)
    window, model = interpreter.window, interpreter.model
    assert [each for each in interpreter.failures if not REFUSALS.search(each)] == []
    check_horizons(model, interpreter.volumes[model.survey.file.path])
    check_kept(model, interpreter.horizons.kept)
    check_places(model, interpreter.review)
    check_faults(model, interpreter.user.controllers.faults)
    check_views(window)
    named = interpreter.user.controllers.storage.path or model.survey
    assert window.windowTitle().startswith(named.name)


def census(user):
    """How many there are of each kind in `MOST`, once no thread is at work."""
    user.wait_until(lambda: user.model.jobs.threads_at_work == 0)
    QApplication.processEvents()  # the results of dropped jobs
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    kinds = Counter(map(type, gc.get_objects())).items()
    counts = {each: sum(n for kind, n in kinds if issubclass(kind, each)) for each in MOST}
    volumes = user.controllers.volumes
    held = sum(volumes._dataset(key) is not None for key in list(volumes.names)[1:])
    for kind in (Dataset, Volume):  # the further volumes that the project lists are meant to be
        counts[kind] -= held
    tie_view = user.window.findChild(TieView)  # it is made once, when it is first needed
    once = len(tie_view.findChildren(QObject)) if tie_view else 0
    return counts | {QObject: len(user.window.findChildren(QObject)) - once}


def test_hasty_work_ends_in_the_horizons_of_its_edits_and_leaks_nothing(
    user, tmp_path, monkeypatch
):
    monkeypatch.setattr(refining, "PAUSE_MS", 20)
    monkeypatch.setattr(browser, "LEVEL_TRACES", (30, 200, 10_000))
    interpreter, process = Interpreter(user, tmp_path, SEED), psutil.Process()
    monkeypatch.setattr(QMessageBox, "exec", interpreter.answer)
    small, _, large = interpreter.volumes
    user.open(small)
    user.settle()
    first, threads, native, memory = census(user), python_threads(), process.num_threads(), []
    alone = cycle([interpreter.paint, interpreter.step_line, interpreter.step, interpreter.tie])
    interpreter.flatten()
    for step in range(1, STEPS + 1):
        interpreter.step()
        if step % CHECKED_EVERY and step < STEPS:
            continue
        print(f"\n{step}:", *interpreter.done[-CHECKED_EVERY:])
        check(interpreter)
        next(alone)()  # in haste, a later step would make up for one that was not followed
        check(interpreter)
        counts = {kind: count - first[kind] for kind, count in census(user).items()}
        memory.append(process.memory_info().rss)
        print(f"step {step}: {memory[-1] / 1e6:.0f} MB, {process.num_threads()} threads;", end=" ")
        print(*(f"{kind.__name__} {count:+}" for kind, count in counts.items()))
        assert {kind: count for kind, count in counts.items() if count > MOST[kind]} == {}
        assert python_threads() <= threads
        assert process.num_threads() <= native + 2 * THREADS  # idle ones stay a while in the pools
        if step % (10 * CHECKED_EVERY) == 2 * CHECKED_EVERY:  # chance alone seldom stays on it
            interpreter.begin_project(large)
    if STEPS >= LONG_RUN:
        middle, end = (np.median(memory[:n][-10:]) for n in (len(memory) // 2, len(memory)))
        assert end - middle < MOST_GROWTH

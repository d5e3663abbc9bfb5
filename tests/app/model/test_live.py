import subprocess
import sys
import threading

from numba.core import event
from support.editing import Gate, click, drag, faulted
from support.window import PATIENCE, dipping_cube

from stratal.app.model import solutions
from stratal.app.model.faults.finder import FOUND_LAYER
from stratal.app.model.sections import Plane
from stratal.app.panels.flatten import FlattenPanel
from stratal.app.panels.status import StatusBar
from stratal.core.survey.compiling import is_compiling

# Lists the kernels that editing needs, and that the warm-up has not made ready.
COLD = """
import gc
from stratal.app.model import warm_up
from stratal.app.model.flattening import track
from stratal.app.model.jobs import Job
from stratal.app.model.raster import Raster
from stratal.core.demo.survey import demo_survey
from stratal.core.faults.edits import FaultEdits
from stratal.core.faults.strokes import Stroke, StrokePlane
from stratal.core.flatten.settings import FlattenSettings, Seed, Tie
from stratal.core.survey import Point

def ready():
    kernels = [each for each in gc.get_objects() if type(each).__name__ == "CPUDispatcher"]
    return {f"{each.__name__}{types}" for each in kernels for types in each.signatures}

job = Job("", "", print, print)
warm_up.flatten_and_edit(job)
warm, volume = ready(), demo_survey()
first = track(volume, FlattenSettings(), None, None, job)
ends = Point(1060, 2020, 1100), Point(1060, 2100, 1200)
strokes = [Stroke(points=ends, plane=StrokePlane.INLINE, erase=erase) for erase in (True, False)]
raster = Raster(FaultEdits(strokes=tuple(strokes)), volume.geometry)
settings = FlattenSettings(seeds=(Seed(1060, 2020),), ties=(Tie("", ends),))
track(volume, settings, raster, first, job).places_to_check
first.places_to_check
print(len(warm) > 10, *sorted(ready() - warm))
"""


def test_edits_wait_for_a_first_solve_supersede_later_ones_and_outlive_cancel(user, monkeypatch):
    user.show(dipping_cube())
    gate, model, panel = Gate(monkeypatch), user.model, user.find(FlattenPanel)
    user.press("D")
    click(user, 4, 20)
    assert not model.jobs.shown, "nothing is solved until Flatten is pressed"
    user.press("F5")
    click(user, 10, 20)
    gate.open.set()
    user.settle()
    assert [(seeds, bool(previous)) for seeds, previous in gate.calls] == [(1, False), (2, True)]

    gate.open.clear()
    last = model.solutions.tracking
    for x in (16, 22):
        click(user, x, 20)
    user.wait_until(lambda: (4, last) in gate.calls)
    user.click(user.find(StatusBar).cancel)
    assert (model.solutions.tracking, len(model.project.settings.value.seeds)) == (last, 4)
    assert "flatten again" in panel.state.text()
    user.press("Ctrl+Z")
    assert model.jobs.shown
    user.press("Ctrl+Z")
    assert (model.solutions.tracking, model.jobs.shown) == (last, [])
    assert "Solved" in panel.state.text()


def test_a_first_solve_gives_way_when_an_edit_would_gain_little_from_it(user, monkeypatch):
    user.show(dipping_cube())
    gate, panel = Gate(monkeypatch), user.find(FlattenPanel)
    user.press("F5")
    user.choose(panel.method, "Gauss-Newton")
    user.press("D")
    click(user, 4, 20)
    user.wait_until(lambda: len(gate.calls) == 3)
    gate.open.set()
    user.settle()
    assert sorted(gate.calls) == [(0, None), (0, None), (1, None)]
    assert user.model.solutions.solved_with == user.model.project.settings.value


def test_the_level_slice_stays_in_the_survey_when_its_horizons_go(user):
    user.show(dipping_cube())
    model = user.model
    user.flatten()
    user.press("F")
    model.view.step(Plane.LEVEL, 500)
    assert model.view.position.z > 716
    model.solutions.drop_tracking()
    assert model.view.position.z == 716


def test_a_result_that_is_no_longer_remembered_is_found_again(user, monkeypatch):
    monkeypatch.setattr(solutions, "MOST_RECENT_BYTES", 0)
    user.show(dipping_cube())
    user.flatten()
    first, shown = user.model.solutions.strata, user.model.view.horizons.shown()
    user.press("B")
    for x in (8, 20):
        drag(user, (x, 5), (x, 70))
        user.settle()
    for _ in range(2):
        user.press("Ctrl+Z")
    user.settle()
    assert user.model.solutions.strata is not first
    assert (user.model.solutions.strata.positions == first.positions).all()
    assert user.model.view.horizons.shown() == shown


def test_the_detected_layer_shows_a_fault_until_it_is_erased_or_switched_off(user):
    def purple():
        red, green, blue = user.pixels(user.window.section).astype(int).transpose(2, 0, 1)
        return int(((blue > green + 40) & (red > green + 15)).sum())

    user.show(faulted()[0])
    user.flatten()
    user.model.view.layers.set_visible([FOUND_LAYER, *(f"horizon/{n}" for n in range(10))], False)
    found = purple()
    assert found > 1000
    user.press("E")
    drag(user, (31.5, 0), (31.5, 127))
    assert purple() < found / 10
    user.press("Esc")
    user.press("Ctrl+Z")
    assert purple() == found
    user.find(FlattenPanel).detect.click()
    assert purple() == 0


def test_a_job_that_waits_for_the_compiler_says_so(user):
    seen, status = threading.Event(), user.find(StatusBar)

    def work(_):
        with event.trigger_event("numba:compile"):
            seen.wait(PATIENCE)

    user.model.jobs.start("key", "Flattening", work)
    user.wait_until(lambda: "compiling" in status.job.text())
    seen.set()
    user.settle()
    assert not is_compiling()


def test_the_warm_up_covers_the_kernels_of_a_solve_and_an_edit():
    run = subprocess.run([sys.executable, "-c", COLD], capture_output=True, text=True, timeout=600)
    assert run.stdout == "True\n", run.stderr

"""A faulted survey, and the gestures and checks that tests of editing share."""

import threading

import numpy as np
from PyQt6.QtCore import Qt

from stratal.app.model import flattening
from stratal.app.model.sections import Plane
from stratal.app.panels.files.project import ProjectCommands
from stratal.core.survey import Volume

from .layers import layered
from .window import choosing

CTRL = Qt.KeyboardModifier.ControlModifier
THROW = 11  # samples; over a cycle, so that slopes alone take the wrong reflector


class Gate:
    """Holds each solve until it is opened, and notes the seeds and the `previous` of each."""

    def __init__(self, monkeypatch):
        self.open, self.calls, self._solve = threading.Event(), [], flattening.track_horizons
        monkeypatch.setattr(flattening, "track_horizons", self)

    def __call__(self, volume, settings, **options):
        self.calls.append((len(settings.seeds), options["previous"]))
        while not self.open.wait(0.005):
            options["progress"].check()
        return self._solve(volume, settings, **options)


def faulted():
    """Folded beds that a vertical fault cuts from end to end, and their relief in samples."""
    case = layered((24, 64), throw=THROW, noise=0.1)
    return Volume.from_array(case.volume.data, case.volume.geometry), case.relief


def at(user, x, sample):
    """The position on the inline section of a crossline's array index and a sample."""
    geometry = user.model.survey.geometry
    return user.window.section.position_of(geometry.crosslines.value(x), geometry.z.value(sample))


def click(user, x, sample, **keys):
    user.click(user.window.section.canvas, at(user, x, sample), **keys)


def drag(user, *places):
    user.drag(user.window.section.canvas, *(at(user, *place) for place in places))


def go_to_inline(user, i):
    user.model.view.move_slice(Plane.INLINE, user.model.survey.geometry.inlines.value(i))
    user.settle()


def indices(user, points):
    """Fractional array indices of points, or of seeds."""
    geometry = user.model.survey.geometry
    axes = geometry.inlines, geometry.crosslines, geometry.z
    return np.array([[a.index(v) for a, v in zip(axes, p, strict=False)] for p in points])


def run(user, command, path, chosen_filter=""):
    """Take a command that asks for a file, and wait for it."""
    with choosing(path, chosen_filter):
        user.window.commands[command].trigger()
    user.settle()


def projects(user):
    return user.find(ProjectCommands)

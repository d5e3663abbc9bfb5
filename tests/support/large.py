"""A small survey that counts as large, because the window is allowed so little memory."""

from stratal.app.model.datasets import BrowsedDataset
from stratal.app.model.large.budget import MemoryBudget
from stratal.app.panels.large.commands import LargeSurveys
from stratal.core.io.segy.write import write_segy

from .window import dipping_cube, wait_until

SHAPE = 40, 48, 80  # inlines 100 to 178, crosslines 300 to 347, and 400 to 716 ms
TIGHT = MemoryBudget(8_000_000)  # room for a region of 100,000 samples, and 0.5 MB of slices


def fault_weights():
    """One sample of fault, at inline 170, crossline 340 and 440 ms."""
    weights = dipping_cube(SHAPE)
    weights.data[:] = 1
    weights.data[35, 40, 10] = 0
    return weights


def large(user):
    return user.find(LargeSurveys)


def browse(user, folder, volume=None):
    """Write `cube.sgy`, and open it for browsing."""
    write_segy(folder / "cube.sgy", volume or dipping_cube(SHAPE))
    user.model.set_budget(TIGHT)
    user.open(folder / "cube.sgy")
    rest(user)
    assert isinstance(user.model.survey, BrowsedDataset)


def rest(user):
    """Wait until the time slice is as fine as it will be."""
    user.settle()
    wait_until(lambda: not large(user).regions.refiner.busy)
    user.settle()


def work_on(user, inlines, crosslines, z=(400, 716)):
    """Type a region, and read it."""
    user.window.commands["Region"].trigger()
    panel = large(user).panel
    for boxes, ends in zip(panel.boxes, (inlines, crosslines, z), strict=True):
        for box, value in zip(boxes, ends, strict=True):
            user.enter(box, value)
    user.click(panel.go)
    user.settle()
    geometry = user.model.survey.geometry
    axes = geometry.inlines, geometry.crosslines, geometry.z
    assert [(axis.first, axis.last) for axis in axes] == [inlines, crosslines, z]

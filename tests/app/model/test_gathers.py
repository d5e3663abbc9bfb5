import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from stratal.app.model.gathers.qc import skeleton_overlay
from stratal.app.model.gathers.recipe import Recipe, SavedRecipe
from stratal.app.model.pictures.colours import ColourScale
from stratal.core.faults.strokes import Stroke, StrokePlane
from stratal.core.gathers.moveout import Moveout
from stratal.core.gathers.settings import Measure, RmoSettings
from stratal.core.gathers.skeleton import Skeleton
from stratal.core.io.project.fields import DamagedError, Fields
from stratal.core.survey import Axis, Geometry, Point

GEOMETRY = Geometry(Axis(100, 2, 3), Axis(300, 1, 4), Axis(0, 4, 50, "ms"))
RECIPE = Recipe(
    velocity=2200.0,
    water=180.0,
    scan=RmoSettings(measure=Measure.AVO, gate=7, max_dip=3.0),
    strokes=(Stroke(points=(Point(102, 301, 80),), plane=StrokePlane.INLINE, erase=True),),
)


def saved(recipe, **changes):
    tree = json.loads(json.dumps(recipe.tree(Path("/data/gathers"))))
    return SavedRecipe.read(Fields(tree | changes), GEOMETRY)


def test_a_recipe_is_read_back_as_it_was_saved():
    for recipe in (Recipe(), RECIPE, replace(RECIPE, velocity=Path("/data/v.sgy"), interval=True)):
        assert saved(recipe).beside(Path("/elsewhere")) == recipe


@pytest.mark.parametrize(
    "damage",
    [
        {"method": "guess"},
        {"velocity": "fast"},
        {"scan": {"measure": "power", "gate": 0, "line_step": 1, "smoothing": 9}},
        {"seabed": {"name": "Sea", "z": np.zeros((2, 2), np.float32)}},
        {"strokes": [{}]},
    ],
)
def test_a_damaged_recipe_is_refused_by_the_name_of_its_value(damage):
    with pytest.raises(DamagedError, match=next(iter(damage))):
        saved(RECIPE, **damage)


def test_the_skeleton_is_drawn_at_its_picks_and_nowhere_else():
    bins, samples = np.array([[0, 0, 1, 5, 11], [0, 49, 20, 30, 49]])
    values = np.ones(5, np.float32)
    skeleton = Skeleton(bins, samples, values, values, GEOMETRY)
    moveout = Moveout(GEOMETRY, None, 6.0, np.ones(50, np.float32))
    overlay = skeleton_overlay(moveout, skeleton, bins == 1, ColourScale("viridis", -1, 1, ""))
    wanted = np.zeros((3, 4, 50), bool)
    wanted[0, 0, :2] = wanted[0, 0, 48:] = wanted[1, 1, 29:32] = wanted[2, 3, 48:] = True
    i, x = np.indices((3, 4))
    every = np.broadcast_to(np.arange(50, dtype=np.float32), wanted.shape)
    np.testing.assert_array_equal(overlay(i, x, every)[..., 3] > 0, wanted)
    for nowhere in (np.nan, -1e9, 1e9):
        assert not overlay(i, x, np.full((3, 4, 1), nowhere, np.float32)).any()


@pytest.mark.parametrize(("name", "make"), [("v.sgy", Path.touch), ("v.zarr", Path.mkdir)])
def test_a_velocity_that_moved_with_the_gathers_is_found(tmp_path, name, make):
    make(tmp_path / name)
    recipe = saved(Recipe(velocity=Path("/data") / name)).beside(tmp_path / "gathers")
    assert recipe.velocity == tmp_path / name

from dataclasses import replace

import numpy as np
from support.window import dipping_cube

from stratal.app.model.raster import FEW_FIGURES, Raster
from stratal.core.faults.edits import FaultEdits
from stratal.core.faults.strokes import Stroke, StrokePlane
from stratal.core.survey import Point

GEOMETRY = dipping_cube().geometry


def test_weights_do_not_depend_on_the_edits_that_led_to_them():
    rng, edits, raster = np.random.default_rng(0), FaultEdits(), None
    for step in range(3 * FEW_FIGURES):
        point = Point(*rng.uniform((100, 300, 400), (146, 331, 716)))
        stroke = Stroke(
            points=(point,), plane=StrokePlane.INLINE, size=9, reach=3, erase=step % 3 == 0
        )
        strokes = edits.strokes[:-1] if step % 7 == 6 else (*edits.strokes, stroke)
        edits = replace(edits, strokes=strokes)
        raster = Raster(edits, GEOMETRY, raster)
        if step > FEW_FIGURES and step % 5:
            np.testing.assert_array_equal(raster.weights().marks, edits.weights(GEOMETRY).marks)

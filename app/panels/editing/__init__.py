"""The tools and layers with which the interpreter corrects the horizons."""

from ...model.sketch import Sketch
from ...views.sketch.flat import FlatBrush, FlatSketch
from ...views.sketch.solid import SolidSketch
from ..frame.window import Window
from . import brushes, nodes
from .layers import EditLayers


def install(window: Window) -> None:
    """Add them all. `window.feature(Sketch)` finds what they share."""
    sketch = Sketch(window.document)
    for view in (window.section, window.map):
        FlatSketch(view, sketch)
        FlatBrush(view, sketch)
    SolidSketch(window.scene, sketch)
    brushes.install(window, sketch)
    nodes.install(window, sketch)
    EditLayers(window, sketch)

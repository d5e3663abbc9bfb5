"""The tools and layers with which the interpreter corrects the horizons."""

from ...model.sketch import Sketch
from ...views.sketch.flat import FlatBrush, FlatSketch
from ...views.sketch.solid import SolidSketch
from ..frame.window import Window
from . import nodes
from .brushes import Brushes
from .layers import EditLayers


def install(window: Window, sketch: Sketch) -> Brushes:
    """Add them all. Other features may add to the brushes."""
    for view in (window.section, window.map):
        FlatSketch(view, sketch)
        FlatBrush(view, sketch)
    SolidSketch(window.scene, sketch)
    brushes = Brushes(window, sketch)
    nodes.install(window, sketch)
    EditLayers(window, sketch)
    return brushes

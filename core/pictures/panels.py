"""The look of Stratal's pictures, and seismic on labelled axes."""

from pathlib import Path

import numpy as np
from matplotlib import colormaps, font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import MaxNLocator

from ..disk.atomic import atomic_path
from ..survey import Axis, Floats

INK = "#1d2733"
FAINT = "#5d6b7a"
NO_DATA = "#e3e8ee"


def new_figure(title: str, subtitle: str, size: tuple[float, float]) -> Figure:
    """A figure of `size` inches with a heading, which may hold a user's text."""
    figure = Figure(figsize=size, dpi=110, facecolor="white")
    width, height = size
    figure.set_layout_engine("constrained", rect=(0.005, 0.005, 0.99, 0.995 - 0.85 / height))
    for text, drop, points, colour in ((title, 0.42, 19, INK), (subtitle, 0.7, 11, FAINT)):
        place = 0.25 / width, 1 - drop / height
        figure.text(*place, drawable(text), size=points, color=colour, parse_math=False)
    return figure


def save_figure(path: Path, figure: Figure) -> None:
    """Write a PNG, whole or not at all."""
    with atomic_path(path) as partial:
        figure.savefig(partial, format="png", pil_kwargs={"compress_level": 3})


def show_seismic(
    axes: Axes,
    samples: Floats,
    across: tuple[str, Axis],
    down: tuple[str, Axis],
    *,
    title: str,
    clip: float,
    colours: str = "gray",
) -> AxesImage:
    """Draw samples ordered (across, down) on two named axes. NaN is drawn as no data."""
    image = axes.imshow(
        samples.T,
        cmap=colormaps[colours].with_extremes(bad=NO_DATA),
        vmin=-clip,
        vmax=clip,
        extent=(*_edges(across[1]), *_edges(down[1])[::-1]),
        aspect="auto",
        interpolation="hanning",
        interpolation_stage="data",
    )
    axes.set_autoscale_on(False)
    axes.set_title(title, loc="left", size=12, color=INK)
    for ruler, (name, axis) in ((axes.xaxis, across), (axes.yaxis, down)):
        ruler.set_label_text(f"{name} ({axis.unit})" if axis.unit else name, color=FAINT)
        ruler.set_major_locator(MaxNLocator(7, integer=not axis.unit, steps=[1, 2, 5, 10]))
    axes.ticklabel_format(style="plain", useOffset=False)
    axes.tick_params(colors=FAINT, labelsize=9)
    axes.spines[:].set_color(FAINT)
    return image


def clip_level(*images: Floats) -> float:
    """The amplitude at which to saturate, so that a few spikes do not dim the rest."""
    values = np.abs(np.concatenate([image[np.abs(image) > 0] for image in images]))
    return float(np.percentile(values, 99)) if values.size else 1.0


def _edges(axis: Axis) -> tuple[float, float]:
    return axis.first - axis.step / 2, axis.last + axis.step / 2


def drawable(text: str) -> str:
    """A user's text, with a question mark for each character that the font lacks."""
    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    return "".join(c if c.isprintable() and font.get_char_index(ord(c)) else "?" for c in text)

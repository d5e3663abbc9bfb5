"""Draw the papers' figures again, on Claerbout's synthetic line.

    python benchmarks/papers.py PICTURE.png

The top row is Fomel (2010), Figures 2 and 3. The bottom row is the trade-off between continuity
and flatness of Lomask et al. (2005), Figures 8 and 9.
"""

import sys
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from stratal.core import (
    FlattenSettings,
    Method,
    Seed,
    Volume,
    flatten_volume,
    paint_values,
    track_horizons,
)
from stratal.core.flatten.flatness import flatness

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.cases.public import public_data

sigmoid = Volume.from_array(np.load(public_data("lines/sigmoid.npy")))
CENTRE = Seed(1, 100)


def show(panel: Axes, volume: Volume, title: str) -> None:
    """Draw a line, and print its title."""
    clip = np.percentile(np.abs(sigmoid.data), 99)
    panel.imshow(volume.data[0].T, cmap="gray", vmin=-clip, vmax=clip, aspect="auto")
    panel.set_title(title, fontsize=10)
    print(title)


def painting(panels: list[Axes]) -> None:
    """Painted horizons, painted age, and flattening from one seed and from five."""
    samples = np.arange(sigmoid.geometry.z.count)
    marks = sum(np.exp(-0.5 * ((samples - pick) / 1.5) ** 2) for pick in samples[20:-10:22])
    show(panels[0], sigmoid, "2a: painted horizons")
    painted = paint_values(sigmoid, {CENTRE: marks}).data[0].T
    panels[0].imshow(np.ma.masked_less(painted, 0.4), cmap="autumn", aspect="auto")
    show(panels[1], sigmoid, "2b: painted age")
    panels[1].imshow(paint_values(sigmoid, {CENTRE: samples}).data[0].T, "turbo", aspect="auto")
    several = (CENTRE, *(Seed(1, trace) for trace in (6, 50, 150, 200)))
    for panel, seeds in zip(panels[2:], [(CENTRE,), several], strict=True):
        settings = FlattenSettings(method=Method.PAINTING, seeds=seeds, auto_faults=False)
        flat = flatten_volume(sigmoid, track_horizons(sigmoid, settings).strata)
        show(panel, flat, f"3: {len(seeds)} seed(s), flatness {flatness(flat):.2f}")
        for seed in seeds:
            panel.axvline(seed.crossline - 1, color="orange", linewidth=0.8)


def epsilon(panels: list[Axes]) -> None:
    """Flatness falls, and so does the stretching of the wavelet, as epsilon rises."""
    for panel, value in zip(panels, (0, 0.1, 0.3, 1), strict=True):
        settings = FlattenSettings(method=Method.GAUSS_NEWTON, epsilon=value, auto_faults=False)
        strata = track_horizons(sigmoid, settings).strata
        flat = flatten_volume(sigmoid, strata)
        stretch = np.abs(np.log(np.diff(strata.rgt().data) / sigmoid.geometry.z.step)).mean()
        show(panel, flat, f"epsilon {value}: flatness {flatness(flat):.2f}, stretch {stretch:.2f}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    figure = Figure(figsize=(18, 9), layout="constrained")
    top, bottom = figure.subplots(2, 4)
    painting(top)
    epsilon(bottom)
    figure.savefig(sys.argv[1], dpi=90)

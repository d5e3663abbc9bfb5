import numpy as np
import pytest

from stratal.core.flatten.strata import Strata
from stratal.core.horizons.levels import spread_ages
from stratal.core.pictures.best_slice import best_slice
from stratal.core.pictures.overview import overview
from stratal.core.pictures.panels import save_figure
from stratal.core.survey import Axis, Volume


def dipping(shape, dip=0.5):
    """Noise, and horizons that deepen by `dip` samples a crossline."""
    volume = Volume.from_array(np.random.default_rng(0).standard_normal(shape))
    _, x, k = np.indices((*shape[:2], 2))
    positions = (100 * k + dip * x).astype(np.float32)
    return volume, Strata(positions, Axis(0, 400, 2, "ms"), volume.geometry, volume.live)


@pytest.mark.parametrize(("shape", "images"), [((9, 20, 50), 5), ((1, 20, 50), 2)])
def test_horizons_are_drawn_at_their_times_and_a_line_has_no_maps(shape, images):
    volume, strata = dipping(shape)
    figure = overview(volume, volume, strata, np.array([40.0, 100.0]), title="Survey")
    assert sum(len(axes.images) for axes in figure.axes) == images
    section = figure.axes[0]
    assert section.get_ylim() == (198, -2)
    assert section.lines[1].get_xydata() == pytest.approx(np.c_[1:21, 100:140:2])


@pytest.mark.parametrize("shape", [(2, 2, 3), (7, 1, 30), (1, 1, 1)])
def test_any_survey_with_any_name_gets_a_picture(shape, tmp_path):
    volume, strata = dipping(shape)
    silent = volume.with_data(volume.data * 0)
    figure = overview(volume, silent, strata, spread_ages(strata, 3), title="$\\x$ 測線\udcff.sgy")
    assert figure.texts[0].get_text() == "$\\x$ ???.sgy"
    save_figure(tmp_path / "a.png", figure)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_channel_makes_a_better_slice_than_a_bright_reflector_a_fault_or_dead_traces():
    i, x, t = np.indices((60, 80, 90))
    age = t + 3 * (np.abs(x - 50) < 2)
    cube = np.sin(0.8 * age) * (1 + 5 * np.exp(-(((age - 20) / 4) ** 2)))
    cube += 1.5 * (np.abs(i - 30 - 12 * np.sin(x / 8)) < 3) * np.exp(-((t - 63.0) ** 2))
    cube += 0.1 * np.random.default_rng(1).standard_normal(cube.shape)
    cube[np.random.default_rng(2).random(cube.shape[:2]) < 0.1] = 0
    assert best_slice(Volume.from_array(cube)) == 63


@pytest.mark.parametrize("dip", [0, 1.5, -1.5])
def test_default_horizons_are_spread_out_and_each_covers_most_of_the_survey(dip):
    _, strata = dipping((5, 40, 100), dip)
    ages = spread_ages(strata, 8)
    assert np.diff(ages) == pytest.approx(np.ptp(ages) / 7)
    assert np.ptp(ages) > 0.65 * 396
    assert min(np.isfinite(strata.horizon(age)).mean() for age in ages) > 0.6


def test_mute_is_blank_but_a_zero_among_whole_numbers_is_an_amplitude():
    volume, strata = dipping((1, 4, 8))
    volume = volume.with_data(np.tile(np.float32([0, 0, 2, 0, -1, 0, 3, 0]), (1, 4, 1)))
    figure = overview(volume, volume, strata, np.array([]), title="Line")
    assert list(figure.axes[0].images[0].get_array().mask[:, 0]) == [1, 1, 0, 0, 0, 0, 0, 1]

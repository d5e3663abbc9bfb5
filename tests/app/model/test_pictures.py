from dataclasses import replace

import numpy as np
import pytest
from support.window import dipping_cube, relief

from stratal.app.model.datasets import Dataset
from stratal.app.model.domain import Domain, Flattened, every_trace
from stratal.app.model.pictures.colours import ColourScale, blend
from stratal.app.model.pictures.contours import contours
from stratal.app.model.pictures.sheets import make_sheet
from stratal.core.flatten.strata import Strata
from stratal.core.flatten.warp import flatten_volume
from stratal.core.survey import Volume

CUBE = dipping_cube()


@pytest.fixture
def strata():
    positions = np.fromfunction(lambda i, x, k: k + relief(i, x), CUBE.data.shape).astype(
        np.float32
    )
    return Strata(positions, CUBE.geometry.z, CUBE.geometry, CUBE.live)


@pytest.mark.parametrize("size", [1e-30, 1.0, 1e30])
def test_a_scale_paints_its_ends_clips_beyond_them_and_leaves_nan_clear(size):
    values = np.float32([-9 * size, -size, 0, size, 3e38, np.nan])
    pixels = ColourScale("gray", -size, size, "").paint(values)
    assert pixels[:5, 0] == pytest.approx([0, 0, 128, 255, 255], abs=1)
    assert pixels[:, 3].tolist() == [255] * 5 + [0]


def test_the_clip_ignores_muted_samples_and_dead_traces():
    data = np.zeros((4, 50, 100), np.float32)
    data[1, :, 50:] = np.linspace(1, 2, 50)
    assert Dataset(Volume.from_array(data), "").magnitudes.clip(50) == pytest.approx(1.5, abs=0.03)


def test_flattened_slices_are_those_of_the_exported_volume(strata):
    flat, domain = flatten_volume(CUBE, strata).data, Flattened(strata)
    first = domain.axis.nearest(CUBE.geometry.z.first)
    section = domain.section(CUBE, np.full(32, 5), np.arange(32))[:, first : first + 80]
    assert np.isnan(section[-1, -1])
    np.testing.assert_array_equal(np.nan_to_num(section), flat[5])
    np.testing.assert_allclose(domain.level(CUBE, 480), flat[:, :, 20], atol=2e-3)


def test_the_wheeler_view_holds_beds_that_the_seed_lacks_and_leaves_a_hiatus_blank(strata):
    positions = strata.positions.copy()
    positions[:, 20:, 30:] -= np.minimum(np.arange(50), 10) * 0.95  # ten samples of beds pinch out
    domain = Flattened(replace(strata, positions=positions))
    assert -4 < (400 - 4 * relief(23, 31)) - domain.axis.first < 16
    section = domain.section(CUBE, np.full(32, 5), np.arange(32))
    blank = np.isnan(section[:, domain.axis.nearest(400) :][:, :60])
    assert not blank[:20].any()
    assert np.flatnonzero(blank[25]).tolist() == list(range(31, 40))
    assert np.isfinite(section[31, domain.axis.nearest(380)])
    assert np.isnan(domain.level(CUBE, 540)).sum(axis=0).tolist() == [0] * 20 + [24] * 12


@pytest.mark.parametrize("share", [0.02, 1.0])
def test_blending_weights_by_opacity_and_keeps_clear_pixels_clear(share):
    rng = np.random.default_rng(0)
    under, over = rng.integers(0, 256, (2, 30, 40, 4), np.uint8)
    over[rng.random((30, 40)) > share, 3] = 0
    opacity = over[..., 3:] / 255
    mixed = blend(under, over)
    exact = under * (1 - opacity) + over * opacity
    np.testing.assert_allclose(mixed[..., :3], exact[..., :3], atol=1.5)
    np.testing.assert_array_equal(mixed[..., 3], under[..., 3])
    np.testing.assert_array_equal(mixed[over[..., 3] == 0], under[over[..., 3] == 0])


def test_contours_of_a_dome_are_its_circles_and_a_tiny_interval_is_widened():
    i, x = np.indices((24, 32))
    z = (500 + 4 * np.hypot(i - 12, x - 16)).astype(np.float32)
    lines = contours(CUBE.geometry, z, 20)
    radius = np.hypot((lines.inline - 124) / 2, lines.crossline - 316)
    assert np.nanmax(np.abs((radius + 2.5) % 5 - 2.5)) < 0.3
    assert contours(CUBE.geometry, z, 1e-4).interval > 0.5
    assert contours(CUBE.geometry, z * np.nan) is None


def test_a_horizon_dips_in_time_and_is_level_in_rgt(strata):
    i, x = every_trace(CUBE)
    z = Domain(CUBE.geometry.z).horizons(strata, i, x, [500])
    np.testing.assert_allclose(z[..., 0], 500 + 4 * relief(i, x), atol=1e-3)
    z[0, 0] = np.nan
    levels = Flattened(strata).levels(i, x, z)
    assert np.isnan(levels[0, 0])
    np.testing.assert_allclose(levels.ravel()[1:], 500, atol=1e-2)


def test_a_surface_spans_the_survey_and_has_a_hole_where_it_has_no_pick():
    levels = np.full((24, 32), 500, np.float32)
    levels[10, 10] = np.nan
    sheet = make_sheet(CUBE.geometry, levels, np.zeros((24, 32, 4), np.uint8))
    used = sheet.points[sheet.quads.ravel()]
    assert len(sheet.quads) == 23 * 31 - 4
    assert (used.min(0).tolist(), used.max(0).tolist()) == ([100, 300, 500], [146, 331, 500])

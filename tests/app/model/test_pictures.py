import numpy as np
import pytest
from support.window import dipping_cube, relief

from stratal.app.model.colours import ColourScale
from stratal.app.model.domain import Domain, Flattened, every_trace
from stratal.app.model.sheets import make_sheet
from stratal.app.model.survey import Survey
from stratal.core.flatten.strata import Strata
from stratal.core.flatten.warp import flatten_volume
from stratal.core.survey import Volume

CUBE = dipping_cube()


@pytest.fixture
def strata():
    depths = np.fromfunction(lambda i, x, k: k + relief(i, x), CUBE.data.shape).astype(np.float32)
    return Strata(depths, CUBE.geometry.z, CUBE.geometry, CUBE.live)


@pytest.mark.parametrize("size", [1e-30, 1.0, 1e30])
def test_a_scale_paints_its_ends_clips_beyond_them_and_leaves_nan_clear(size):
    values = np.float32([-9 * size, -size, 0, size, 3e38, np.nan])
    pixels = ColourScale("gray", -size, size, "").paint(values)
    assert pixels[:5, 0] == pytest.approx([0, 0, 128, 255, 255], abs=1)
    assert pixels[:, 3].tolist() == [255] * 5 + [0]


def test_the_clip_ignores_muted_samples_and_dead_traces():
    data = np.zeros((4, 50, 100), np.float32)
    data[1, :, 50:] = np.linspace(1, 2, 50)
    assert Survey(Volume.from_array(data), "").clip(50) == pytest.approx(1.5, abs=0.03)


def test_flattened_slices_are_those_of_the_exported_volume(strata):
    flat, domain = flatten_volume(CUBE, strata).data, Flattened(strata)
    section = domain.section(CUBE, np.full(32, 5), np.arange(32))
    assert np.isnan(section[-1, -1])
    np.testing.assert_array_equal(np.nan_to_num(section), flat[5])
    np.testing.assert_array_equal(domain.level(CUBE, 480), flat[:, :, 20])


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

from dataclasses import replace

import numpy as np
import pytest

from stratal.core.survey import Axis, Geometry, MapTransform, StratalError, Volume
from stratal.core.survey.regrid import oscillates, regridded

GRID = Geometry(
    Axis(100, 2, 12),
    Axis(300, 1, 16),
    Axis(400, 4, 30, "m"),
    MapTransform((6000, 9000), (0, 12.5), (25, 0)),
    xy_unit="m",
)


def ramp(geometry, scale=1.0):
    """A linear function of map position and depth in metres, which interpolation must keep."""
    x, y = geometry.to_map(*np.ix_(geometry.inlines.values, geometry.crosslines.values))
    field = scale * (0.1 * x[..., None] + 0.2 * y[..., None] + geometry.z.values)
    return Volume.from_array(field, geometry)


def test_the_same_grid_is_copied_exactly():
    volume = Volume.from_array(np.random.default_rng(0).normal(size=GRID.shape), GRID)
    np.testing.assert_array_equal(regridded(volume, GRID, band_limited=True).data[...], volume.data)


def test_a_rotated_coarser_grid_in_feet_is_matched_by_its_coordinates():
    feet = MapTransform((13_000 / 0.3048, 10_300 / 0.3048), (90, -90), (90, 90))
    other = Geometry(Axis(1, 1, 40), Axis(1, 1, 40), Axis(1200, 40, 20, "ft"), feet, xy_unit="ft")
    found = regridded(ramp(other, 0.3048), GRID, band_limited=False)
    assert found.live.all()
    np.testing.assert_allclose(found.data[...], ramp(GRID).data, rtol=1e-5)


def test_what_a_volume_does_not_cover_is_blank_and_holes_do_not_darken_it():
    part = ramp(GRID.part(slice(0, 6), slice(0, None, 2), slice(5, 20)))
    part.data[2, 3] = 0
    found, true = regridded(part, GRID, band_limited=False).data[...], ramp(GRID).data
    assert np.isnan(found[6:]).all()
    assert np.isnan(found[..., [4, 20]]).all()
    assert np.isnan(found[2, 6]).all()
    np.testing.assert_allclose(found[2, 5, 5:20], true[2, 4, 5:20])
    np.testing.assert_allclose(found[4, :15, 5:20], true[4, :15, 5:20], rtol=1e-6)


def test_a_wavelet_keeps_its_amplitude_between_samples():
    shifted = replace(GRID, z=Axis(382, 4, 40, "m"))
    wave = Volume.from_array(
        np.broadcast_to(np.sin(0.35 * shifted.z.values), shifted.shape), shifted
    )
    assert oscillates(wave.data)
    assert not oscillates(ramp(GRID).data)
    found = regridded(wave, GRID, band_limited=True).data[3, 3]
    np.testing.assert_allclose(found, np.sin(0.35 * GRID.z.values), atol=0.01)


def test_a_crooked_line_takes_its_traces_from_a_cube_and_from_a_reversed_line():
    track = np.column_stack([13_510 + 30.0 * np.arange(10), 10_300 + 2.0 * np.arange(10) ** 2])
    line = Geometry(Axis(1, 1, 1), Axis(1, 1, 10), GRID.z, track=track)
    for source in (GRID, replace(line, track=track[::-1])):
        found = regridded(ramp(source), line, band_limited=False).data[...]
        np.testing.assert_allclose(found, ramp(line).data, rtol=1e-5)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"z": Axis(400, 4, 30, "ms")}, "in time and the survey is in depth"),
        ({"z": Axis(4000, 4, 30, "m")}, "4000 to 4116 m"),
        ({"inlines": Axis(900, 2, 12)}, "inlines 900 to 922"),
    ],
)
def test_a_volume_on_other_ground_is_refused(change, cause):
    with pytest.raises(StratalError, match=cause):
        regridded(ramp(replace(GRID, **change)), GRID, band_limited=False)

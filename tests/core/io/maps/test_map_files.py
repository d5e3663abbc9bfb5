"""Maps are read back by Pillow and by the formats' specifications, and not by what wrote them."""

import re
import struct
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image
from pyproj import CRS
from support.faulted_horizon import GEOMETRY, THROW, TURNED, cutoff, fault, horizon, plane

from stratal.core import MapTransform, StratalError
from stratal.core.framework.cutoffs import cut_at_faults
from stratal.core.pictures.structure import structure_sheet
from stratal.core.runs.map_export import export_map

NAME = "Forkastning Ø $x^{ 断层"
MIRRORED = MapTransform((500_000.0, 6_000_000.0), (7.5, -10.0), (20.0, 15.0))
UPRIGHT = MapTransform((500_000.0, 6_000_000.0), (0.0, 6.25), (25.0, 0.0))
DEGREES = MapTransform((4.0, 60.0), (0.0, 1e-4), (4e-4, 0.0))
CUSTOM = CRS.from_proj4("+proj=tmerc +lon_0=4.5 +k=0.9996 +x_0=500000 +ellps=intl").to_wkt()


def sheet_of(transform=TURNED, unit="m"):
    geometry = replace(GEOMETRY, transform=transform, xy_unit=unit)
    cut = cut_at_faults(horizon(geometry=geometry), [fault(NAME)])
    return structure_sheet(cut, [fault(NAME)], NAME, 10)


def true_z(inline, crossline):
    return plane(inline, crossline) + THROW * (crossline > cutoff(inline, THROW / 2))


def geo_keys(image):
    return {key: value for key, _, _, value in np.reshape(image.tag_v2[34735], (-1, 4))[1:]}


def shapes(path):
    """The type and the points of each record of one part (ESRI's technical description)."""
    data, at = path.read_bytes(), 100
    while at < len(data):
        kind, parts, count = struct.unpack_from("<i32xii", data, at + 8)
        assert parts == 1
        yield kind, np.frombuffer(data, "<f8", 2 * count, at + 56).reshape(-1, 2)
        at += 8 + 2 * struct.unpack_from(">i", data, at + 4)[0]


def records(path):
    data = path.with_suffix(".dbf").read_bytes()
    count, start, size = struct.unpack_from("<IHH", data, 4)
    return [data[start + n * size :][:size].decode().strip() for n in range(count)]


@pytest.mark.parametrize("transform", [TURNED, MIRRORED, UPRIGHT])
def test_each_pixel_of_a_geotiff_has_the_value_at_its_place(tmp_path, transform):
    export_map(tmp_path / "a.tif", sheet_of(transform), coordinate_system="epsg: 23031")
    with Image.open(tmp_path / "a.tif") as image:
        values, (width, height, _), tie = np.array(image), image.tag_v2[33550], image.tag_v2[33922]
        assert geo_keys(image) == {1024: 1, 1025: 1, 3072: 23031}
    rows, columns = np.indices(values.shape) + 0.5
    inline, crossline = transform.to_lines(tie[3] + width * columns, tie[4] - height * rows)
    inside = (abs(inline - 139) < 39) & (abs(crossline - 60.5) < 59.5)
    across = abs(crossline - cutoff(inline, THROW / 2))
    assert_allclose(
        values[inside & (across > 5)], true_z(inline, crossline)[inside & (across > 5)], atol=0.05
    )
    assert np.isnan(
        values[(abs(inline - 139) > 40) | (abs(crossline - 60.5) > 60) | (across < 1)]
    ).all()
    assert np.isfinite(values).sum() * width * height == pytest.approx(
        abs(np.linalg.det(transform_matrix(transform))) * 80 * 115, rel=0.02
    )


def transform_matrix(transform):
    return [transform.per_inline, transform.per_crossline]


def test_a_map_without_values_is_a_geotiff_of_its_colours_and_wkt_is_kept(tmp_path):
    sheet = replace(sheet_of(UPRIGHT), values=None)
    export_map(tmp_path / "a.TIFF", sheet, coordinate_system=CUSTOM)
    with Image.open(tmp_path / "a.TIFF") as image:
        assert np.array_equal(image, sheet.pixels[::-1])
        assert re.match(r'ESRI PE String = PROJCS.*"Central_Meridian",4\.5', image.tag_v2[34737])


@pytest.mark.parametrize("transform", [TURNED, MIRRORED])
def test_shapefiles_hold_the_contours_and_clockwise_polygons(tmp_path, transform):
    contours, faults = export_map(
        tmp_path / "a.shp", sheet_of(transform), coordinate_system="23031"
    )
    assert len(records(contours)) > 5
    for (kind, points), level in zip(shapes(contours), records(contours), strict=True):
        assert kind == 3
        assert_allclose(true_z(*transform.to_lines(*points.T)), float(level), atol=0.05)
    ((kind, ring),) = shapes(faults)
    x, y = (ring - ring[0]).T
    area = np.sum(x[1:] * y[:-1] - x[:-1] * y[1:]) / 2
    assert (kind, *ring[-1]) == (5, *ring[0])
    assert area == pytest.approx(39 * 25 * 25 * (cutoff(100, THROW) - cutoff(100, 0)), rel=0.01)
    assert re.fullmatch(re.escape(NAME) + r" +42\.\d\dms", records(faults)[0])
    assert CRS.from_wkt(faults.with_suffix(".prj").read_text()).to_epsg() == 23031


def test_no_projection_is_guessed_or_left_from_an_earlier_export(tmp_path):
    export_map(tmp_path / "a.shp", sheet_of(), coordinate_system="23031")
    export_map(tmp_path / "a.shp", replace(sheet_of(), polygons=()))
    names = {f"a_contours.{suffix}" for suffix in ("shp", "shx", "dbf", "cpg")}
    assert {path.name for path in tmp_path.iterdir()} == names
    export_map(tmp_path / "a.tif", sheet_of())
    with Image.open(tmp_path / "a.tif") as image:
        assert 34735 not in image.tag_v2


@pytest.mark.parametrize(
    ("transform", "unit", "system", "metres"),
    [
        (TURNED, "m", "", (1, 1)),
        (MIRRORED, "m", "EPSG:32056", (0.3048, 0.3048)),
        (DEGREES, "deg", "", (111_195 / 2, 111_195)),
    ],
)
def test_a_picture_is_north_up_and_to_scale(tmp_path, transform, unit, system, metres):
    sheet = sheet_of(transform, unit)
    marks = {(255, 0, 255, 255): (5, 10), (0, 255, 0, 255): (32, 110)}
    for colour, (i, x) in marks.items():
        sheet.pixels[i - 1 : i + 2, x - 1 : x + 2] = colour
    export_map(tmp_path / "a.png", sheet, coordinate_system=system, scale=20_000)
    with Image.open(tmp_path / "a.png") as image:
        pixels, per_mm = np.array(image), image.info["dpi"][0] / 25.4
    first, second = (np.argwhere((pixels == colour).all(axis=2)).mean(axis=0) for colour in marks)
    south, east = (second - first) / per_mm * 20  # metres
    true = np.subtract(transform.to_map(164, 111), transform.to_map(110, 11)) * metres
    assert_allclose([east, -south], true, atol=5)


@pytest.mark.parametrize(("scale", "paper"), [(None, (297, 210)), (6000, (594, 841))])
def test_a_pdf_is_on_the_smallest_paper_that_holds_it(tmp_path, scale, paper):
    export_map(tmp_path / "a.pdf", sheet_of(), scale=scale)
    box = re.search(rb"/MediaBox \[ 0 0 (\S+) (\S+)", (tmp_path / "a.pdf").read_bytes())
    assert sorted(float(side) / 72 * 25.4 for side in box.groups()) == pytest.approx(sorted(paper))


@pytest.mark.parametrize(
    ("name", "grid", "options", "cause"),
    [
        ("a.bmp", {}, {}, "Cannot tell the format"),
        ("a.tif", {}, {"coordinate_system": "UTM 31"}, "not a known coordinate system"),
        ("a.tif", {}, {"coordinate_system": "EPSG:99999999"}, "not a known coordinate system"),
        ("a.tif", {}, {"coordinate_system": "4326"}, "is in degrees"),
        ("a.tif", {}, {"coordinate_system": "5703"}, "not a system for maps"),
        ("a.shp", {"xy_unit": "deg"}, {"coordinate_system": "23031"}, "is projected"),
        ("a.pdf", {}, {"scale": 100}, "would not fit on A0"),
        ("a.pdf", {"xy_unit": ""}, {"scale": 20_000}, "metres or feet"),
        ("a.png", {"transform": None}, {}, "no map coordinates"),
    ],
)
def test_what_cannot_be_right_is_refused(tmp_path, name, grid, options, cause):
    sheet = replace(sheet_of(), geometry=replace(GEOMETRY, **grid))
    with pytest.raises(StratalError, match=cause):
        export_map(tmp_path / name, sheet, **options)
    assert not list(tmp_path.iterdir())

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support.horizons import dipping_horizon, survey

from stratal.core.io.guidance.sticks import read_faults
from stratal.core.io.guidance.ties import read_ties
from stratal.core.io.horizons import HorizonFormat, points, safe_file_name, write_horizon
from stratal.core.io.horizons.columns import Columns
from stratal.core.io.horizons.read import open_horizon_file, read_horizons
from stratal.core.survey import MapTransform, StratalError

TEXTS = [format for format in HorizonFormat if format != "irap-binary"]


@pytest.mark.parametrize("format", HorizonFormat)
@pytest.mark.parametrize(("degrees", "handed"), [(0, 1), (23, 1), (90, -1), (215, -1)])
def test_format_is_recognised_and_keeps_values_and_holes(tmp_path, format, degrees, handed):
    horizon = dipping_horizon(survey(degrees, handed))
    write_horizon(tmp_path / "h", horizon, format=format)
    file = open_horizon_file(tmp_path / "h")
    imported = file.place(horizon.geometry)
    assert (file.format, imported.notes, imported.outside) == (format, (), 0)
    assert_allclose(imported.horizons[0].z, horizon.z, atol=0.006)


@pytest.mark.parametrize("format", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_format_survives_a_windows_editor(tmp_path, format, encoding):
    horizon, path = dipping_horizon(survey()), tmp_path / "h"
    write_horizon(path, horizon, format=format)
    path.write_bytes(
        ("\n" + path.read_text().lower() + "\n").replace("\n", "\r\n").encode(encoding)
    )
    assert_allclose(read_horizons(path, horizon.geometry).horizons[0].z, horizon.z, atol=0.006)


@pytest.mark.filterwarnings("ignore:::xtgeo")
@pytest.mark.parametrize(("format", "theirs"), [("irap", "irap_ascii"), ("zmap", "zmap_ascii")])
@pytest.mark.parametrize(("degrees", "handed"), [(0, -1), (23, 1), (130, -1)])
def test_xtgeo_finds_our_grid_in_the_right_place(tmp_path, format, theirs, degrees, handed):
    xtgeo = pytest.importorskip("xtgeo")
    horizon = dipping_horizon(survey(degrees, handed))
    write_horizon(tmp_path / "h", horizon, format=format)
    surface = xtgeo.surface_from_file(tmp_path / "h", fformat=theirs)
    x, y, z = (a.compressed() for a in surface.get_xyz_values())
    inline, crossline = horizon.geometry.transform.to_lines(x, y)
    assert z.size >= np.isfinite(horizon.z).sum()
    assert_allclose(z, 800.37 + 3.1 * (inline - 100) / 2 - 1.3 * (crossline - 2001), atol=0.01)


@pytest.mark.filterwarnings("ignore:::xtgeo")
@pytest.mark.parametrize(("degrees", "handed"), [(0, -1), (23, 1), (130, -1)])
def test_binary_irap_goes_to_xtgeo_and_back(tmp_path, degrees, handed):
    xtgeo = pytest.importorskip("xtgeo")
    horizon = dipping_horizon(survey(degrees, handed))
    write_horizon(tmp_path / "ours.gri", horizon, format=HorizonFormat.for_path(Path("a.gri")))
    surface = xtgeo.surface_from_file(tmp_path / "ours.gri", fformat="irap_binary")
    x, y, z = (a.compressed() for a in surface.get_xyz_values())
    geometry, (inline, crossline) = horizon.geometry, horizon.geometry.transform.to_lines(x, y)
    places = np.array([geometry.inlines.index(inline), geometry.crosslines.index(crossline)])
    assert_allclose(places, np.rint(places), atol=0.025)  # 4-byte floats hold Y to half a metre
    assert_allclose(z, horizon.z[tuple(np.rint(places).astype(int))], atol=0.001)
    assert z.size == np.isfinite(horizon.z).sum()
    surface.swapaxes()  # which makes one spacing negative
    surface.to_file(tmp_path / "theirs.gri", fformat="irap_binary")
    assert_allclose(read_horizons(tmp_path / "theirs.gri", geometry).horizons[0].z, horizon.z)


@pytest.mark.parametrize("format", HorizonFormat)
def test_survey_in_degrees_keeps_its_positions(tmp_path, format):
    transform = MapTransform((-4.25, 55.5), (0, 1.234567e-4), (2.345678e-4, 0))
    horizon = dipping_horizon(replace(survey(), transform=transform, xy_unit="deg"))
    write_horizon(tmp_path / "h", horizon, format=format)
    file, columns = open_horizon_file(tmp_path / "h"), None
    if not format.is_grid:
        columns = Columns(**{role: file.content.find(role) for role in "xyz"})
        x = file.content.numbers(columns.x)
        assert_allclose(x, points.Points.of(horizon).x, 0, 1e-7)
    assert_allclose(
        file.place(horizon.geometry, columns=columns).horizons[0].z, horizon.z, 0, 0.006
    )


def test_iesx_states_the_unit_of_the_coordinates(tmp_path):
    write_horizon(tmp_path / "h", dipping_horizon(replace(survey(), xy_unit="ft")), format="iesx")
    assert (tmp_path / "h").read_text().splitlines()[0].split()[-2:] == ["ft", "ms"]


@pytest.mark.parametrize(
    ("start", "name"),
    [
        (b"FSASCI 0 1 COMPUTED 0 1.0E+30\nFSNROW 3 3\n->\n", "CPS-3"),
        (b"DSAA\r\n3 3\r\n", "Surfer"),
        (b"DSRB\x04\x00\x00\x00", "Surfer"),
        (b"ncols 3\nnrows 3\nxllcorner 0\n", "ESRI"),
        (b"GOCAD TSurf 1\nHEADER {\n}\nVRTX 1 ", "GOCAD"),
    ],
)
@pytest.mark.parametrize("read", [read_horizons, read_ties, read_faults])
def test_known_format_that_is_not_read_is_named(tmp_path, start, name, read):
    (tmp_path / "h").write_bytes(start + b"100 2001 800\n" * 3)
    with pytest.raises(StratalError, match=f"{name}.*does not read"):
        read(tmp_path / "h", survey())


def test_zmap_comment_needs_no_blank_and_a_value_may_have_a_plus(tmp_path):
    horizon, path = dipping_horizon(survey()), tmp_path / "h"
    write_horizon(path, horizon, format="zmap")
    head, body = path.read_text().split("@\n")
    body = "\n".join(
        "+" + row.lstrip().lstrip("+") if "-" not in row else row for row in body.splitlines()
    )
    path.write_text(f"{head}@\n+Values follow\n{body}")
    assert_allclose(read_horizons(path, horizon.geometry).horizons[0].z, horizon.z, atol=0.006)


def test_fixed_columns_are_where_other_packages_look(tmp_path):
    horizon = dipping_horizon(survey())
    x, y = horizon.geometry.to_map(100, 2001)
    write_horizon(tmp_path / "c", horizon, format="charisma")
    first = f"INLINE :{100:7d} XLINE :{2001:7d}{x:16.5f}{y:16.5f}{horizon.z[0, 0]:16.5f}"
    assert (tmp_path / "c").read_text().splitlines()[0] == first
    write_horizon(tmp_path / "i", horizon, format="iesx")
    card = (tmp_path / "i").read_text().splitlines()[2]
    fields = card[:16], card[16:32], card[38:47], card[67:72], card[88:95]
    assert_allclose([float(field) for field in fields], [x, y, 800.37, 2001, 100], atol=0.001)
    assert card[87] == "I"


@pytest.mark.parametrize("format", HorizonFormat)
def test_survey_without_coordinates_writes_points_and_refuses_grids(tmp_path, format):
    horizon = dipping_horizon(replace(survey(), transform=None))
    if format in ("zmap", "irap", "irap-binary"):
        with pytest.raises(StratalError, match="map coordinates"):
            write_horizon(tmp_path / "h", horizon, format=format)
        assert not list(tmp_path.iterdir())
    else:
        write_horizon(tmp_path / "h", horizon, format=format)
        imported = read_horizons(tmp_path / "h", horizon.geometry)
        assert_allclose(imported.horizons[0].z, horizon.z, atol=0.006)


@pytest.mark.parametrize("format", ["iesx", "zmap"])
def test_name_cannot_break_a_header(tmp_path, format):
    horizon = dipping_horizon(survey(), "a,\n@ TYPE 1 ø" * 20)
    write_horizon(tmp_path / "h", horizon, format=format)
    imported = read_horizons(tmp_path / "h", horizon.geometry)
    assert_allclose(imported.horizons[0].z, horizon.z, atol=0.006)


@pytest.mark.parametrize("format", ["irap", "zmap", "irap-binary"])
def test_cut_grid_is_refused(tmp_path, format):
    path = tmp_path / "h"
    write_horizon(path, dipping_horizon(survey()), format=format)
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(StratalError, match="header promises"):
        open_horizon_file(path)


@given(
    st.sampled_from(list(HorizonFormat)),
    st.integers(0, 400),
    st.integers(0, 30),
    st.text(max_size=6),
)
def test_damaged_file_is_read_or_refused_in_words(tmp_path_factory, format, start, lost, junk):
    geometry, path = survey(shape=(3, 4)), tmp_path_factory.mktemp("damaged") / "h"
    write_horizon(path, dipping_horizon(geometry), format=format)
    raw = path.read_bytes()
    path.write_bytes(raw[:start] + junk.encode() + raw[start + lost :])
    try:
        outcome = read_horizons(path, geometry).horizons[0].z.shape == (3, 4)
    except StratalError as error:
        outcome = str(error).endswith(".")
    assert outcome


@given(st.text() | st.sampled_from(["../../x", "CON", "nul.txt", "..", "C:\\a", "-rf", "é" * 400]))
def test_file_name_stays_in_its_folder_and_is_unique(name):
    first = safe_file_name(name)
    assert not set(first) & set('/\\:*?"<>|\0\n')
    assert first[0] not in ".-"
    assert first.split(".")[0].lower() not in ("con", "nul")
    assert len(first.encode()) < 200
    assert safe_file_name(name, taken=[first]).casefold() != first.casefold()


@pytest.mark.parametrize("format", ["csv", "charisma", "opendtect"])
def test_rows_do_not_depend_on_the_slabs_that_they_are_written_in(tmp_path, monkeypatch, format):
    horizon = dipping_horizon(survey())
    horizon.z[6:9] = np.nan
    write_horizon(tmp_path / "whole", horizon, format=format)
    monkeypatch.setattr(points, "_SLAB_TRACES", 3 * 19)
    write_horizon(tmp_path / "slabs", horizon, format=format)
    assert (tmp_path / "slabs").read_bytes() == (tmp_path / "whole").read_bytes()

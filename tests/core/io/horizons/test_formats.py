from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support.horizons import dipping_horizon, survey

from stratal.core.io.horizons import HorizonFormat, points, safe_file_name, write_horizon
from stratal.core.io.horizons.read import open_horizon_file, read_horizons
from stratal.core.survey import StratalError


@pytest.mark.parametrize("format", HorizonFormat)
@pytest.mark.parametrize(("degrees", "handed"), [(0, 1), (23, 1), (90, -1), (215, -1)])
def test_format_is_recognised_and_keeps_values_and_holes(tmp_path, format, degrees, handed):
    horizon = dipping_horizon(survey(degrees, handed))
    write_horizon(tmp_path / "h", horizon, format=format)
    file = open_horizon_file(tmp_path / "h")
    imported = file.place(horizon.geometry)
    assert (file.format, imported.notes, imported.outside) == (format, (), 0)
    assert_allclose(imported.horizons[0].z, horizon.z, atol=0.006)


@pytest.mark.parametrize("format", HorizonFormat)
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
    if format in ("zmap", "irap"):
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


@pytest.mark.parametrize("format", ["irap", "zmap"])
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
    text = path.read_text()
    path.write_bytes((text[:start] + junk + text[start + lost :]).encode())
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

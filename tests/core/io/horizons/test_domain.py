"""A table's stated domain, unit and column names are obeyed, wherever it states them."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.horizons import dipping_horizon, survey

from stratal.core import Axis, StratalError, read_horizons, write_horizon
from stratal.core.io.horizons.points import Points

IN_TIME = survey(shape=(4, 5))
IN_DEPTH = replace(IN_TIME, z=Axis(0, 4, 900, "m"))
HORIZON = dipping_horizon(IN_TIME)
PETREL = "VERSION 1\nBEGIN HEADER\nX\nY\nZ\nEND HEADER"


def read(folder, head, row, geometry):
    """In a row, z is the right value and w a wrong one that would also fit."""
    rows = [
        row.format(il=il, xl=xl, x=x, y=y, z=z, w=z + 90, ft=z / 0.3048, s=z / 1000, half=z / 2)
        for il, xl, x, y, z in zip(*Points.of(HORIZON), strict=True)
    ]
    (folder / "h.txt").write_text("\n".join([head, *rows]))
    return read_horizons(folder / "h.txt", geometry)


@pytest.mark.parametrize(
    ("head", "row", "geometry"),
    [
        ("X,Y,Z,TWT", "{x},{y},-{w},-{z}", IN_TIME),
        ("X,Y,Z,TWT", "{x},{y},-{z},-{w}", IN_DEPTH),
        ("X,Y,Depth (m),Time (s)", "{x},{y},{w},{s}", IN_TIME),
        ("X,Y,Time,Depth_ft", "{x},{y},{w},{ft}", IN_DEPTH),
        ("X,Y,MD,TVD,TVDSS", "{x},{y},{w},{w},{z}", IN_DEPTH),
        ("X,Y,Elevation depth,Elevation time", "{x},{y},-{w},-{z}", IN_TIME),
        ("X,Y,TWT error,Z", "{x},{y},{w},{z}", IN_TIME),
        ("X,Y,Water depth (m),Top Chalk", "{x},{y},{z},{z}", IN_DEPTH),
        ("X,Y,OWT (ms)", "{x},{y},{half}", IN_TIME),
        ("X,Y,Depth (ms)", "{x},{y},{z}", IN_TIME),
        (
            "# Field: 1 x\n# Field: 2 y\n# Field: 3 z ms\n# Field: 4 inline\n# Field: 5 crossline",
            "{x} {y} {z} {il} {xl}",
            IN_TIME,
        ),
        (
            "# Column 1: depth\n# Column 2: twt\n# Column 3: x\n# Column 4: y",
            "{w} {z} {x} {y}",
            IN_TIME,
        ),
        ("# Columns: x y depth twt", "{x} {y} {w} {z}", IN_TIME),
        (
            f"# Unit in X and Y direction: m\n# Unit in depth: ft\n{PETREL}",
            "{x} {y} -{ft}",
            IN_DEPTH,
        ),
        (f"# Unit in depth: ms\n{PETREL}", "{x} {y} -{z}", IN_TIME),
        ("X,Y,DepthM,TimeMs", "{x},{y},{w},{z}", IN_TIME),
        ("Time structure map", "{x} {y} {z}", IN_TIME),
        ("", "{x} {y} {z} {il} {xl}", IN_TIME),
        ("# Units: feet", "{x} {y} {ft}", IN_DEPTH),
        ("# Horizontal units: m Vertical units: ft", "{x} {y} {ft}", IN_DEPTH),
        ("X,Y,Depth (km)", "{x},{y},{s}", IN_DEPTH),
        ("# Z_units: feet", "{x} {y} {ft}", IN_DEPTH),
        ("! Top Chalk, depths in feet\nx y z", "{x} {y} {ft}", IN_DEPTH),
        ("# Depth unit: ft\n# Time unit: s\nx,y,depth,time", "{x},{y},{ft},{w}", IN_DEPTH),
        (
            "# XY unit: m\n# Water depth in m is 80\n# Datum elevation (m): 0",
            "{x} {y} {z}",
            IN_TIME,
        ),
        ("# For depth conversion; velocity in m/s\n# Units: metres", "{x} {y} {z}", IN_TIME),
    ],
)
def test_the_right_column_is_read_in_its_stated_unit(tmp_path, head, row, geometry):
    (horizon,) = read(tmp_path, head, row, geometry).horizons
    assert_allclose(horizon.z, HORIZON.z, atol=0.001)


@pytest.mark.parametrize(
    ("head", "geometry", "theirs"),
    [
        ("X Y Depth", IN_TIME, "depth"),
        ("X Y TVDSS", IN_TIME, "depth"),
        ("X Y Z(m)", IN_TIME, "depth"),
        ("X Y Z\nm m ft", IN_TIME, "depth"),
        ("X Y Chalk_depth", IN_TIME, "depth"),
        ("# Domain: Depth", IN_TIME, "depth"),
        ("# Z is depth\nX Y Z", IN_TIME, "depth"),
        ("# Vertical unit = metres", IN_TIME, "depth"),
        (f"# Unit in depth: m\n{PETREL}", IN_TIME, "depth"),
        ("X Y TWT", IN_DEPTH, "time"),
        ("# Z values are two-way time (ms)", IN_DEPTH, "time"),
    ],
)
def test_the_other_domain_is_refused_by_name(tmp_path, head, geometry, theirs):
    with pytest.raises(StratalError, match=f"is in {theirs} .*, but the survey is in"):
        read(tmp_path, head, "{x} {y} {z}", geometry)


@pytest.mark.parametrize("format", ["iesx", "zmap"])
def test_our_own_files_say_that_they_are_in_depth(tmp_path, format):
    in_feet = replace(IN_TIME, z=Axis(0, 4, 900, "ft"))
    write_horizon(tmp_path / "h", dipping_horizon(in_feet), format=format)
    assert_allclose(
        read_horizons(tmp_path / "h", IN_DEPTH).horizons[0].z, 0.3048 * HORIZON.z, 0, 0.01
    )
    with pytest.raises(StratalError, match="is in depth"):
        read_horizons(tmp_path / "h", IN_TIME)


def test_iesx_times_on_a_depth_survey_get_a_warning(tmp_path):
    write_horizon(tmp_path / "h", HORIZON, format="iesx")
    assert "is in time" in read_horizons(tmp_path / "h", IN_DEPTH).notes[0]


def test_title_that_speaks_of_depth_gets_a_warning(tmp_path):
    imported = read(tmp_path, "# Top Chalk depth surface\nx y z", "{x} {y} {z}", IN_TIME)
    assert "is in depth" in imported.notes[0]


def test_stated_null_is_no_pick(tmp_path):
    (tmp_path / "h").write_text("# Null value: 1234\n100 2001 1234\n100 2002 800\n")
    assert np.nansum(read_horizons(tmp_path / "h", IN_TIME).horizons[0].z) == 800

"""Many files as a grid of lines, navigation, and picks that name their lines."""

from dataclasses import replace

import numpy as np
import pytest
from support import geology
from support.cases.public import public_data
from support.line_grids import APART, LOOP, grid_of

from stratal.core import (
    Axis,
    Horizon,
    Point,
    StratalError,
    Tie,
    open_survey,
    read_horizons,
    write_horizon,
    write_segy,
)
from stratal.core.faults.sticks import Fault, Stick
from stratal.core.io.guidance.sticks import read_faults, write_faults
from stratal.core.io.guidance.ties import read_ties, write_ties
from stratal.core.io.lines.navigation import read_navigation
from stratal.core.io.lines.opening import open_lines
from stratal.core.io.lines.tables import read_misties, write_misties


@pytest.fixture(scope="module")
def grid():
    return grid_of([*LOOP, APART.but(name="=1+1, é")])


def write_with(folder, plan, **geometry):
    volume = plan.volume()
    path = folder / f"{plan.name}.sgy"
    write_segy(path, replace(volume, geometry=replace(volume.geometry, **geometry)))
    return path


def test_files_that_do_not_belong_are_named_and_left_out(tmp_path):
    paths = [plan.write(tmp_path) for plan in LOOP]
    write_segy(tmp_path / "cube.sgy", geology.make((12, 16, 80)).volume)
    APART.but(name="deep", z=Axis(0, 5, 100, "m")).write(tmp_path)
    write_segy(tmp_path / "zero.sgy", (line := APART.volume()).with_data(0 * line.data))
    (tmp_path / "junk.sgy").write_bytes(bytes(range(256)) * 40)
    wrong = ["junk.sgy", "gone.sgy", "cube.sgy", "deep.sgy", "zero.sgy"]
    lines = open_lines([*(tmp_path / name for name in wrong), *paths, paths[0]])
    assert sorted(lines.grid.names) == sorted(plan.name for plan in LOOP)
    assert [sentence.partition(" is left out. ")[0] for sentence in lines.warnings] == wrong
    with pytest.raises(StratalError, match=r"None of the 2 files is a 2-D line\. .*junk\.sgy"):
        open_lines([tmp_path / "junk.sgy", tmp_path / "cube.sgy"])
    with pytest.raises(StratalError, match=r"4 lines need .* of memory"):
        open_lines(paths, memory=1000)


def test_lines_of_one_name_get_folders_of_their_own(tmp_path):
    (tmp_path / "old").mkdir()
    plans = LOOP[0].but(name="a"), LOOP[2].but(name="A"), LOOP[3].but(name="Horizons")
    paths = [plan.write(tmp_path / ("old" * n)) for plan, n in zip(plans, (0, 1, 0), strict=True)]
    assert open_lines(paths).grid.names == ("a", "A_2", "Horizons_2")


@pytest.mark.parametrize("scale", [1 / 0.3048, 1])
def test_a_line_in_feet_or_said_to_be_crosses_those_in_metres(tmp_path, scale):
    paths = [plan.write(tmp_path) for plan in LOOP[:2]]
    paths.append(write_with(tmp_path, LOOP[2], track=scale * LOOP[2].track, xy_unit="ft"))
    assert len(open_lines(paths).grid.crossings) == 2


LAYOUTS = {
    "table": ("Line,SP,Easting,Northing", "{0},{1},{2:.1f},{3:.1f}"),
    "reordered": ("X;Y;CDP;Line name", "{2:.1f};{3:.1f};{1};{0}"),
    "bare": ("", "{0} {1} {2:.1f} {3:.1f} 35"),
    "p1/90": (
        "H0100 SURVEY AREA               NORTH SEA",
        "S{0:<12}   11 {1:6}551230.12N0031230.12E{2:9.1f}{3:9.1f}  35.0123101112",
    ),
    "seg p1": ("H Survey", " {0:<16}{1:8} 55123012N003123012E{2:8.0f}{3:8.0f}   35"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_navigation_places_lines_that_have_no_coordinates(tmp_path, layout):
    header, row = LAYOUTS[layout]
    rows = [
        row.format(plan.name.upper(), plan.first_trace + n, *plan.track[n])
        for plan in LOOP[:3]
        for n in range(1, plan.traces, 3)
    ]
    (navigation := tmp_path / "nav.txt").write_text("\n".join([header, *rows]))
    lines = open_lines([*(write_with(tmp_path, plan, track=None) for plan in LOOP), navigation])
    for plan, line in zip(LOOP[:3], lines.grid.lines, strict=False):
        assert np.abs(line.geometry.track - plan.track).max() < 2
    assert "nav.txt has no line with the name of east.sgy" in lines.warnings[-1]
    assert lines.grid.warnings[0].startswith("east has no map coordinates, so it is untied")


def test_the_teapot_navigation_agrees_with_the_headers(shared):
    navigation = read_navigation(public_data("teapot-2d") / "2DNavigationLinesA-E.txt")
    for path in public_data("teapot-2d").glob("*.sgy"):
        geometry, notes = navigation.locate(file := open_survey(path))
        assert (notes, geometry.xy_unit) == ([], "ft")
        # Shotpoints are 220 ft apart, and the headers round them.
        assert np.median(np.hypot(*(geometry.track - file.geometry.track).T)) < 150


@pytest.mark.parametrize("format", ["csv", "charisma", "opendtect", "iesx", "zmap", "irap"])
def test_a_horizon_comes_back_on_its_lines(tmp_path, grid, format):
    z = np.full(grid.live.shape, np.nan, np.float32)
    for plan, span in zip((*LOOP, APART), grid.geometry.spans, strict=True):
        z[0, span.traces] = plan.horizon(300) - plan.mistie.shift
    write_horizon(path := tmp_path / "top", Horizon("Top", z, grid.geometry), format=format)
    [horizon] = read_horizons(path, grid.geometry).horizons
    tolerance = 1 if format in ("zmap", "irap") else 0.01
    assert horizon.z[grid.live] == pytest.approx(z[grid.live], abs=tolerance)
    if format == "csv":
        row = next(line for line in path.read_text("utf-8").split() if line.startswith("west"))
        name, trace, _, _, recorded, balanced = row.split(",")
        assert (name, trace) == ("west", "1001")
        assert float(recorded) - float(balanced) == pytest.approx(3, abs=1)


def test_ties_and_sticks_come_back_on_their_lines_even_at_a_crossing(tmp_path, grid):
    geometry, crossing = grid.geometry, grid.crossings[0]
    traces = [geometry.spans[n].start + round(x) for n, x in zip(*crossing, strict=True)]
    tie = Tie("Top", tuple(Point(1, x, 200) for x in (*traces, geometry.spans[4].start + 9)))
    write_ties(path := tmp_path / "ties.csv", [tie], geometry)
    assert ",west,10" in path.read_text("utf-8")
    assert read_ties(path, geometry).ties[0].points == pytest.approx(np.array(tie.points))
    sticks = tuple(Stick((Point(1, x, 100), Point(1, x + 5, 400))) for x in traces)
    write_faults(path := tmp_path / "sticks.txt", [Fault("F", sticks)], geometry)
    [fault] = read_faults(path, geometry).faults
    assert np.allclose([each.points for each in fault.sticks], [each.points for each in sticks])


def test_picks_that_do_not_name_their_line_are_refused(tmp_path, grid):
    (path := tmp_path / "ties.csv").write_text("horizon,inline,crossline,z\nA,1,5,200\nA,1,50,210")
    with pytest.raises(StratalError, match="does not say which line"):
        read_ties(path, grid.geometry)


def test_an_edited_table_of_misties_overrules_only_what_it_gives(tmp_path, grid):
    write_misties(path := tmp_path / "misties.csv", grid)
    assert read_misties(path, grid)[0].balance.misties == grid.balance.misties
    path.write_text("Line;Shift (ms);Phase\nNORTH;12,5;\nelsewhere;1;2\n")
    given, warnings = read_misties(path, grid)
    assert given.balance.overruled == {(1, "shift")}
    assert given.balance.misties[1] == grid.balance.misties[1]._replace(shift=12.5)
    assert "'elsewhere' in misties.csv is not one of the lines" in warnings[0]

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stratal.core.faults.sticks import Fault, Stick
from stratal.core.io.guidance.sticks import read_faults, write_faults
from stratal.core.survey import Axis, Geometry, MapTransform, Point, StratalError

MAP = MapTransform((500_000, 6_000_000), (-7, 24), (24, 7))
GRID = Geometry(Axis(100, 1, 101), Axis(300, 1, 201), Axis(0, 4, 500, "ms"), MAP)
WEST = Fault(
    "West 2 b",
    (
        Stick((Point(110, 320.3, 400), Point(110, 340, 900.5), Point(110, 371, 1500))),
        Stick((Point(180, 330, 420), Point(180, 380, 1480))),
    ),
)
EAST = Fault("7", (Stick((Point(150, 450, 600), Point(150, 440, 2100))),))


def nodes(faults):
    return [[np.round(s.points, 2).tolist() for s in fault.sticks] for fault in faults]


def read(tmp_path, text, grid=GRID, encoding="utf-8"):
    (tmp_path / "main.txt").write_text(text, encoding)
    return read_faults(tmp_path / "main.txt", grid)


@pytest.mark.parametrize("format", ["charisma", "opendtect"])
@pytest.mark.parametrize("faults", [[WEST], [WEST, EAST], [EAST, replace(WEST, name="8")]])
def test_faults_come_back_as_written(tmp_path, format, faults):
    path = tmp_path / "West 2 b.txt"
    write_faults(path, faults, GRID, format=format)
    found = read_faults(path, GRID).faults
    assert nodes(found) == nodes(faults)
    assert [fault.name for fault in found] == [fault.name for fault in faults]


@pytest.mark.parametrize("format", ["charisma", "opendtect"])
def test_survey_without_coordinates_uses_line_numbers(tmp_path, format):
    grid = replace(GRID, transform=None)
    write_faults(tmp_path / "f.txt", [WEST], grid, format=format)
    (fault,) = read_faults(tmp_path / "f.txt", grid).faults
    assert np.allclose(fault.sticks[0].points, WEST.sticks[0].points, atol=0.31)


@given(st.text(max_size=12), st.sampled_from(["charisma", "opendtect"]))
def test_no_name_breaks_the_file_or_merges_two_faults(tmp_path_factory, name, format):
    path = tmp_path_factory.getbasetemp() / "named.txt"
    write_faults(path, [replace(WEST, name=name), replace(EAST, name=name)], GRID, format=format)
    assert nodes(read_faults(path, GRID).faults) == nodes([WEST, EAST])


def test_petrel_export_is_read(shared):
    grid = Geometry(Axis(600, 1, 200), Axis(600, 1, 110), Axis(0, 4, 600, "ms"))
    (fault,) = read_faults(shared / "data/horizons/charisma/fault-sticks-petrel.txt", grid).faults
    assert fault.name == "gp_fault7"
    assert [len(stick.points) for stick in fault.sticks] == [3, 3, 3, 3]
    assert fault.sticks[1].points[2] == (734, 702, 2242.45665)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("110\t320\t400\t0\t0\n110\t340\t900\t0\t1\n", "utf-8"),
        ("110 340 900 0 1\r\n110 320 400 0 0\r\n", "utf-16"),
        ("506910\t6004880\t0.4\t0\t0\n507390\t6005020\t0.9\t0\t1\n", "utf-8-sig"),
        ("Stick;TWT;Xline;Inline\n1;400,0;320;110\n1;900,0;340;110\n", "cp1252"),
        (
            "INLINE-2147483647 2147483647 506910.0 6004880.0 -400.0 main 1\n"
            "INLINE-2147483647 2147483647 507390.0 6005020.0 -900.0 main 1\n",
            "utf-8",
        ),
    ],
)
def test_other_spellings_give_the_same_stick(tmp_path, text, encoding):
    stick = Stick((Point(110, 320, 400), Point(110, 340, 900)))
    assert read(tmp_path, text, encoding=encoding).faults == (Fault("main", (stick,)),)


def test_numbering_that_starts_again_starts_another_fault(tmp_path):
    text = "110 320 400 0 0\n110 340 900 0 1\n150 420 400 0 0\n150 440 900 0 1\n"
    assert [fault.name for fault in read(tmp_path, text).faults] == ["main 1", "main 2"]


def test_part_of_a_survey_that_lies_between_two_sticks_keeps_the_fault(tmp_path):
    write_faults(tmp_path / "f.txt", [WEST], GRID)
    between = replace(GRID, inlines=Axis(130, 1, 20))
    assert nodes(read_faults(tmp_path / "f.txt", between).faults) == nodes([WEST])
    with pytest.raises(StratalError, match="inlines 200 to 219"):
        read_faults(tmp_path / "f.txt", replace(GRID, inlines=Axis(200, 1, 20)))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("inline,crossline,x,y,z\n110,320,506910,6004880,400\n", "does not hold fault sticks"),
        ("INLINE : 110 XLINE : 320 506910.0 6004880.0 400.0\n", "does not hold fault sticks"),
        ("506910 6004880 110 320 400.5\n506934 6004887 110 321 401.5\n", "holds fault sticks"),
        ("INLINE- 110 320 0 0 400 F 1\nINLINE- 110 340 0 0 900 F\n", "line 2"),
        ("INLINE- 110 320 0 0 400 F 1\nINLINE- 110 340 0 0 9o0 F 1\n", "line 2.*9o0"),
    ],
)
def test_what_is_not_sticks_is_refused_with_the_cause(tmp_path, text, cause):
    with pytest.raises(StratalError, match=cause):
        read(tmp_path, text)

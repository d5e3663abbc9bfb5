from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stratal.core.faults.sticks import Fault, Stick
from stratal.core.io.guidance.stick_layouts import StickColumns
from stratal.core.io.guidance.sticks import read_faults, write_faults
from stratal.core.io.horizons.read import read_horizons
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
    blank = "_" if format == "charisma" else " "
    assert [fault.name for fault in found] == [fault.name.replace(" ", blank) for fault in faults]


def test_charisma_rows_have_eight_fields_under_the_windows_names(tmp_path):
    write_faults(
        tmp_path / "f.txt", [replace(WEST, name="Fault 1"), replace(EAST, name="Fault_1")], GRID
    )
    ends = [tuple(row.split()[6:]) for row in (tmp_path / "f.txt").read_text().splitlines()]
    assert list(dict.fromkeys(ends)) == [("Fault_1", "1"), ("Fault_1", "2"), ("Fault_1_2", "3")]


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


def laid_out(row, profile=""):
    """WEST and EAST. `n` and `k` count sticks and nodes from 0, and `t` is the point type."""
    lines = []
    for fault in (WEST, EAST):
        name = f"Fault {fault.name}"
        lines += [profile.format(name=name), "SNAPPING PARAMETERS 5 0 1"] * bool(profile)
        for n, stick in enumerate(fault.sticks):
            for k, (il, xl, z) in enumerate(stick.points):
                x, y = map(float, GRID.to_map(il, xl))
                t = 1 if k == 0 else 3 if k == len(stick.points) - 1 else 2
                lines.append(row.format(il=il, xl=xl, x=x, y=y, z=z, n=n, k=k, t=t, name=name))
        lines += ["EOD"] * bool(profile)
    return "\n".join(lines)


IESX = "PROFILE {name:<17}TYPE 2  5     fault_gf.ifdf  m ms"
SEISWORKS = "{x:12.2f}{y:12.2f}{z:12.2f}  5 {t}"


@pytest.mark.parametrize(
    ("text", "is_guess"),
    [
        (laid_out(SEISWORKS + " {name}"), True),
        (laid_out(SEISWORKS + "{name:50}TIME  North survey  ms"), True),
        (laid_out("{x},{y},{z},12,{t},{name}"), True),
        (laid_out("{x:16.8E}{y:16.8E}{n:3}  7{z:9.2f}", IESX), False),
        (laid_out("{x} {y} {n} 7 {z}", IESX), False),
        (laid_out('{x} {y} {z} {n} "{name}"'), True),
        (laid_out("{name};{il};{xl};{x};{y};{z};{n}"), True),
        ("Point type,Fault name,TWT,X,Y\n" + laid_out("{t},{name},{z},{x},{y}"), False),
    ],
)
def test_other_layouts_give_the_same_faults_and_own_up_to_a_guess(tmp_path, text, is_guess):
    faults, warnings = read(tmp_path, text)
    assert nodes(faults) == nodes([WEST, EAST])
    assert [fault.name for fault in faults] == ["Fault West 2 b", "Fault 7"]
    assert ("were read thus" in " ".join(warnings)) == is_guess


@pytest.mark.parametrize(
    ("row", "order"),
    [
        ("{x} {y} {z} {k} {n}", "x,y,z,node,stick"),
        ("{n} {k} {x} {y} {z}", "stick,node,x,y,z"),
        ("{x} {y} {z} 4 {n}", "x,y,z,-,stick"),
        ("{x} {y} {n} {z}", "x,y,stick,z"),
        ("{x} {y} {z} {t} 5 0", "x,y,z,type"),
    ],
)
def test_unknown_layout_is_refused_until_its_columns_are_chosen(tmp_path, row, order):
    with pytest.raises(StratalError, match="choose the columns"):
        read(tmp_path, laid_out(row))
    faults = read_faults(tmp_path / "main.txt", GRID, columns=StickColumns.parse(order)).faults
    assert [s for sticks in nodes(faults) for s in sticks] == nodes([WEST])[0] + nodes([EAST])[0]


@given(st.permutations(["{x} {y}", "{z}", "{n}", "{k}", "{t}", "5"]), st.integers(3, 6))
def test_any_order_of_columns_gives_the_right_sticks_or_none(tmp_path_factory, order, count):
    try:
        faults = read(tmp_path_factory.getbasetemp(), laid_out(" ".join(order[:count]))).faults
    except StratalError:
        return
    assert [s for sticks in nodes(faults) for s in sticks] == nodes([WEST])[0] + nodes([EAST])[0]


@pytest.mark.parametrize(
    "text", [laid_out(SEISWORKS + " {name}"), laid_out("{x} {y} {n} 7 {z}", IESX)]
)
def test_sticks_are_not_taken_for_a_horizon(tmp_path, text):
    (tmp_path / "f.txt").write_text(text)
    with pytest.raises(StratalError, match="holds fault sticks"):
        read_horizons(tmp_path / "f.txt", GRID)


def test_faults_of_one_name_are_not_joined_stick_to_stick(tmp_path):
    faults = read(tmp_path, laid_out("INLINE- {il} {xl} {x} {y} {z} F {n}")).faults
    assert nodes(faults) == nodes([WEST, EAST])


@pytest.mark.parametrize(
    "text",
    [
        laid_out(SEISWORKS + " {name}   DEPTH"),
        laid_out("{x} {y} {n} 7 {z}", IESX.replace("m ms", "m m")),
        "# Z unit: ft\n" + laid_out("INLINE- {il} {xl} {x} {y} {z} F {n}"),
    ],
)
def test_sticks_in_depth_are_refused_by_a_survey_in_time(tmp_path, text):
    with pytest.raises(StratalError, match="is in depth"):
        read(tmp_path, text)

"""Picks on 2-D lines belong to one line, by its name or by their position."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.horizons import survey

from stratal.core import Axis, Geometry, StratalError, read_horizons
from stratal.core.io.horizons.columns import Columns

CDP = np.arange(101, 161)
PLACES = 435_000 + 6_477_000j + (10 + 7.5j) * (CDP - 101)
TIMES = 200 + 10 * np.sin(CDP / 20)
LINE = Geometry(
    Axis(1, 1, 1), Axis(101, 1, 60), Axis(0, 4, 200, "ms"), track=np.c_[PLACES.real, PLACES.imag]
)
OTHERS = {
    "far": PLACES + 3000j,
    "beside": PLACES + 60j,
    "crossing": PLACES[30] + (PLACES - PLACES[20]) * np.exp(0.3j),
}
IESX = "PROFILE Top_A            TYPE 1  5     2d_ci7m_gf.ifdf  m  ms\nSNAPPING PARAMETERS 5 2 2"


def rows(row, name, places, later=0):
    return [
        row.format(
            line=name,
            n=name[-1],
            c=c,
            k=c - 100,
            sp=c / 2,
            third=c / 3,
            x=p.real,
            y=p.imag,
            t=t,
            s=t / 1000,
        )
        for c, p, t in zip(CDP, places, TIMES + later, strict=True)
    ]


def read(folder, lines, geometry=LINE, **options):
    (folder / "h.txt").write_text("\n".join(lines))
    return read_horizons(folder / "h.txt", geometry, **options)


@pytest.mark.parametrize("other", OTHERS)
@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("Line,Trace,X,Y,Time", "{line},{c},{x},{y},{t}"),
        ("Line,Trace,X,Y,Time", "{n},{c},{x},{y},{t}"),
        ("Line name;Trace;X;Y;TWT", "{line};{k};{x};{y};{t}"),
        ("Trace,X,Y,Time", "{c},{x},{y},{t}"),
        ("inline,crossline,x,y,z", "1,{c},{x},{y},{t}"),
        ("", "{x} {y} {line} {c} {s}"),
        ("", "{x} {y} {line} {sp} {k} {t} 310.5"),
        ("", "{x},{y},{line},{third:.2f},{s},-0.3"),
        ("", "{line} {sp} {x} {y} {t}"),
        (IESX, "{x:16.8E}{y:16.8E}  1 14{t:9.2f}{sp:10.2f}{c:10.2f}{k:5}               2 {line}"),
        (IESX, " {x} {y} 1 14 {t} {sp} {c} {k} 2 {line}"),
    ],
)
def test_only_the_picks_on_this_line_are_taken(tmp_path, head, row, other):
    lines = [head, *rows(row, "NS-02", OTHERS[other], 70), *rows(row, "NS-01", PLACES)]
    (horizon,) = read(tmp_path, lines).horizons
    assert_allclose(horizon.z[0], TIMES, atol=0.006)


def test_numbers_of_lines_and_traces_are_not_taken_for_z(tmp_path):
    imported = read(tmp_path, rows("{x} {y} 30{n} {c} {t}", "NS-01", PLACES))
    assert_allclose(imported.horizons[0].z[0], TIMES, atol=0.001)
    assert "5 as z" in imported.notes[0]


@pytest.mark.parametrize("name", ["NS-01", "ns01", "Line_NS-1_final_mig"])
@pytest.mark.parametrize("head", ["Line,CDP,Time", ""])
def test_line_is_found_by_name_where_there_is_no_position(tmp_path, name, head):
    lines = [
        head,
        *(
            r
            for n, t in (("NS-011", 70), ("NS-01", 0))
            for r in rows("{line},{c},{t}", n, PLACES, t)
        ),
    ]
    imported = read(tmp_path, lines, replace(LINE, line_names=(name,)))
    assert_allclose([h.z[0] for h in imported.horizons], [TIMES], atol=0.001)
    assert "'NS-01' were used" in " ".join(imported.notes)


def test_petrel_adds_the_survey_to_the_name_of_a_line(tmp_path):
    row = " {x} {y} 1 14 {t} {sp} {c} {k} 2 {line}::North 2D"
    lines = [IESX, *rows(row, "NS-02", PLACES, 70), *rows(row, "NS-01", PLACES)]
    imported = read(tmp_path, lines, replace(LINE, track=None, line_names=("NS-01",)))
    assert_allclose(imported.horizons[0].z[0], TIMES, atol=0.001)


def test_several_lines_that_nothing_tells_apart_are_refused(tmp_path):
    lines = ["Line,CDP,Time", *(r for n in "AB" for r in rows("{line},{c},{t}", n, PLACES))]
    with pytest.raises(StratalError, match=r"2 lines \('A', 'B'\)"):
        read(tmp_path, lines)


def test_picks_of_another_line_are_refused_unless_the_user_insists(tmp_path):
    lines = ["Line,Trace,X,Y,Time", *rows("{line},{c},{x},{y},{t}", "NS-02", OTHERS["far"])]
    with pytest.raises(StratalError, match="3,000 map units from this line"):
        read(tmp_path, lines)
    chosen = read(tmp_path, lines, columns=Columns.parse("-,crossline,-,-,z"))
    named = read(tmp_path, lines, replace(LINE, line_names=("NS-02",)))
    assert_allclose([each.horizons[0].z[0] for each in (chosen, named)], [TIMES] * 2, atol=0.001)
    assert "the trace numbers were used" in named.notes[0]


def test_cropped_line_takes_no_pick_from_beyond_its_ends(tmp_path):
    part = LINE.part(slice(None), slice(10, 20))
    imported = read(tmp_path, rows("{x} {y} {t}", "NS-01", PLACES), part)
    assert_allclose(imported.horizons[0].z[0], TIMES[10:20], atol=0.001)


def test_picks_along_lines_go_into_a_cube_by_position(tmp_path):
    cube = survey()
    x, y = cube.to_map(104, cube.crosslines.values)
    lines = [
        f"{a} {b} NS-01 {801 + n} {0.7 + n % 3 / 100}"
        for n, (a, b) in enumerate(zip(x, y, strict=True))
    ]
    (horizon,) = read(tmp_path, lines, cube).horizons
    assert_allclose(horizon.z[2], 700 + 10 * (np.arange(19) % 3))

import numpy as np
import pytest
from scipy.spatial import KDTree

from stratal.core.flatten.settings import Tie
from stratal.core.horizons.horizon import Horizon
from stratal.core.io.guidance import ties as tie_files
from stratal.core.io.guidance.ties import MAX_POINTS, read_ties
from stratal.core.io.horizons import write_horizon
from stratal.core.io.horizons.columns import Columns
from stratal.core.survey import Axis, Geometry, MapTransform, Point, StratalError

MAP = MapTransform((500_000, 6_000_000), (0, 25), (25, 0))
GRID = Geometry(Axis(100, 1, 40), Axis(300, 1, 50), Axis(0, 4, 500, "ms"), MAP)
HEADER = "horizon,inline,crossline,z\n"
TOP = Tie("Top Å", (Point(110, 320, 400.5), Point(130, 340, 440)))
SLOPE = (800 + np.add.outer(np.arange(40) * 2, np.arange(50))).astype(np.float32)


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "ties.csv").write_text(text, encoding)
    return read_ties(tmp_path / "ties.csv", GRID)


def test_rows_that_share_a_name_make_one_tie(tmp_path):
    rows = "Top Å,110,320,400.5\n2,101,301,900\nTop Å,130,340,440\n2,102,303,910\n"
    base = Tie("2", (Point(101, 301, 900), Point(102, 303, 910)))
    assert read(tmp_path, HEADER + rows) == ((TOP, base), ())


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Z (ms);XL;IL;Horizon\r\n400,5;320;110;Top Å\r\n440;340;130;Top Å\r\n", "cp1252"),
        ("Top Å,110,320,400.5\nTop Å,130,340,440\n", "utf-16"),
        (
            "Name,Marker,Easting,Northing,Z,TWT\n"
            "A-1,Top Å,508000,6002750,-350,400.5\nA-2,Top Å,508500,6003250,-380,440\n",
            "utf-8-sig",
        ),
    ],
)
def test_spreadsheets_and_well_tops_give_the_same_tie(tmp_path, text, encoding):
    (tie,) = read(tmp_path, text, encoding).ties
    assert tie.name == TOP.name
    assert np.allclose(tie.points, TOP.points)


@pytest.mark.parametrize("format", ["csv", "charisma", "irap"])
def test_horizon_file_becomes_one_tie_on_that_horizon(tmp_path, format):
    write_horizon(tmp_path / "base.txt", Horizon("base", SLOPE, GRID), format=format)
    (tie,), warnings = read_ties(tmp_path / "base.txt", GRID)
    inline, crossline, z = np.transpose(tie.points)
    assert len(z) == MAX_POINTS
    assert z == pytest.approx(800 + 2 * (inline - 100) + (crossline - 300), abs=0.01)
    assert "300 well-spread points" in warnings[-1]


def test_thinned_tie_covers_all_of_its_horizon(tmp_path, monkeypatch):
    monkeypatch.setattr(tie_files, "MAX_POINTS", 20)
    write_horizon(tmp_path / "base.csv", Horizon("base", SLOPE, GRID))
    points = np.array(read_ties(tmp_path / "base.csv", GRID).ties[0].points)
    assert len(points) == 20
    traces = np.argwhere(SLOPE) + np.array([100, 300])
    assert KDTree(points[:, :2]).query(traces)[0].max() < 11


def test_dense_tie_has_one_point_on_every_picked_trace(tmp_path, monkeypatch):
    path = tmp_path / "base.csv"
    write_horizon(path, Horizon("base", SLOPE, GRID))
    path.write_text(path.read_text() + "110,320,,,900\n")  # picked again on the crossline
    (tie,), _ = read_ties(path, GRID, dense=True)
    assert np.array_equal(np.array(tie.points)[:, 2], SLOPE.ravel())
    monkeypatch.setattr(tie_files, "MAX_DENSE_POINTS", 500)
    assert len(read_ties(path, GRID, dense=True).ties[0].points) == 500


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Кровля", "cp1251"), ("顶面", "gbk"), ("上面", "cp932"), ("Å", "cp1252")],
)
def test_name_in_a_code_page_is_read_with_a_warning(tmp_path, name, encoding):
    rows = f"{HEADER}{name},110,320,400\n{name},111,320,404\n"
    assert read(tmp_path, rows).warnings == ()
    (tie,), (warning,) = read(tmp_path, rows, encoding)
    assert tie.points == ((110, 320, 400), (111, 320, 404))
    assert all(words in warning for words in ("line 2", "UTF-8"))


@pytest.mark.parametrize(
    "rows",
    [
        'Top Å,110,320,400.5,"good\nsee log, 2"\nTop Å,130,340,440,\n',
        '"Top\nÅ",110,320,400.5,\nTop Å,130,340,440,"a ""b""\n\nc"\n',
        'Top Å,110,320,400.5,9 5/8"\nTop Å,130,340,440,7"\n',
        "Top Å,110,320,400.5,\nTop Å,130,340,440,\nTotal,240,660,840.5,\n",
    ],
)
def test_line_breaks_in_cells_and_a_row_of_totals_change_nothing(tmp_path, rows):
    assert read(tmp_path, "horizon,inline,crossline,z,remark\n" + rows) == ((TOP,), ())


def test_letter_pasted_from_a_code_page_does_not_split_a_tie(tmp_path):
    rows = "Tête de Crêt,110,320,400\n".encode() + "Tête de Crêt,111,320,404\n".encode()
    (tmp_path / "t").write_bytes(HEADER.encode() + rows.replace("ê".encode(), b"\xea", 1))
    assert [tie.name for tie in read_ties(tmp_path / "t", GRID).ties] == ["Tête de Crêt"]


def test_points_that_cannot_be_used_are_reported(tmp_path):
    rows = "A,110,320,400\nA,111,320,404\nA,999,320,400\nA,112,320,\nLone,110,320,800\n"
    ties, warnings = read(tmp_path, HEADER + rows)
    assert [(tie.name, len(tie.points)) for tie in ties] == [("A", 2)]
    assert len(warnings) == 3
    assert all(word in " ".join(warnings) for word in ("outside", "no Z", "'Lone'"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEADER + "A,110,320,400\nB,111,320,404\n", "same name"),
        (HEADER + "A,110,320,400\n,111,320,404\n", "line 3.*no name"),
        (HEADER + "A,110,320,400\nA,111,320,4o4\nA,112,320,408\n", "line 3.*4o4"),
        ("horizon,inline,crossline\nA,110,320\nA,111,320\n", "needs the columns"),
        ("well,top,x,y,md\nA,T,508000,6002750,900\nB,T,508500,6003250,950\n", "needs the columns"),
        ("1,110,320,400\n1,111,320,404\n", "add a header"),
    ],
)
def test_unusable_table_is_refused_with_the_cause(tmp_path, text, cause):
    with pytest.raises(StratalError, match=cause):
        read(tmp_path, text)


WELLS = {"A-1": (104, 305), "A-2": (130, 308), "B 3": (112, 340)}
TOPS = {"Top A": 800, "Base A": 860}
PETREL = "# Unit in depth: m\nVERSION 2\nBEGIN HEADER\nX\nY\nZ\n{}\nEND HEADER\n"


def tops(row, drift=0):
    """`drift` is how far, in m, a well moves east for each ms."""
    return "".join(
        row.format(
            well=well,
            top=top,
            x=25 * xl + 5e5 + drift * (t - 800),
            y=25 * il + 6e6,
            t=t + il,
            z=1.1 * t,
        )
        + "\n"
        for well, (il, xl) in WELLS.items()
        for top, t in TOPS.items()
    )


@pytest.mark.parametrize("drift", [0, 1])
@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("Well,Formation Name,X,Y,TWT\n", "{well},{top},{x},{y},{t}"),
        ("Well name;Top;MD;TVDSS;TWT (ms);Easting;Northing\n", "{well};{top};{z};{z};{t};{x};{y}"),
        ("UWI,Remark,Stratigraphic unit,X,Y,Time\n", "{well},good,{top},{x},{y},{t}"),
        ("Name,Niveau,X,Y,TWT\n", "{well},{top},{x},{y},{t}"),
        ("Borehole,Niveau,Source,X,Y,TWT\n", "{well},{top},log,{x},{y},{t}"),
        ("", "{well},{top},{x},{y},{t}"),
        ("", "{top},{well},{x},{y},{t}"),
        (
            PETREL.format("TWT picked\nTWT auto\nMD\nType\nSurface\nWell"),
            '{x} {y} -{z} -999 -{t} {z} Horizon "{top}" "{well}"',
        ),
        (
            PETREL.format("FLOAT,TWT\nSTRING,Well\nSTRING,Surface"),
            '{x} {y} -{z} -{t} "{well}" "{top}"',
        ),
        (
            "Well   Surface  Qlf TWT    Easting   Northing\n"
            "------ -------- --- ------ --------- ---------\n",
            "{well:6} {top:8}     {t:<6} {x:<9} {y:<9}",
        ),
    ],
)
def test_each_top_is_a_tie_at_its_times(tmp_path, head, row, drift):
    ties = read(tmp_path, head + tops(row, drift)).ties
    assert {tie.name: [p.z for p in tie.points] for tie in ties} == {
        top: [t + il for il, _ in WELLS.values()] for top, t in TOPS.items()
    }


def test_picked_time_of_a_top_comes_before_the_automatic_one(tmp_path):
    rows = "508000 6002750 -900 -999 -1000 T\n508500 6003250 -900 -1004 -1020 T\n"
    (tie,) = read(tmp_path, PETREL.format("TWT picked\nTWT auto\nSurface") + rows).ties
    assert [point.z for point in tie.points] == [1000, 1004]


@pytest.mark.parametrize(
    ("head", "row", "cause"),
    [
        ("Well,Surface,X,Y,MD,TVDSS\n", "{well},{top},{x},{y},{z},{z}", "is in depth .'TVDSS'"),
        ("Well,Surface,X,Y,Z,MD\n", "{well},{top},{x},{y},-{z},{z}", "is in depth"),
        ("Well,Surface,X,Y,MD\n", "{well},{top},{x},{y},{z}", "measured depth"),
        (PETREL.format("TWT auto\nSurface"), '{x} {y} -{z} -999 "{top}"', "is in depth"),
        ("Well,X,Y,TWT\n", "{well},{x},{y},{t}", "several tops at one place"),
        ("Name,X,Y,TWT\n", "{well},{x},{y},{t}", "several tops at one place"),
        ("", "{x},{y},{t}", "several tops at one place"),
    ],
)
@pytest.mark.parametrize("drift", [0, 1])
def test_tops_in_depth_or_without_names_are_refused(tmp_path, head, row, cause, drift):
    with pytest.raises(StratalError, match=cause):
        read(tmp_path, head + tops(row, drift))


def test_guess_at_columns_is_said_and_can_be_changed(tmp_path):
    guessed = read(tmp_path, tops("{top},{x},{y},{z},{t}"))
    assert "1 as name, 2 as x, 3 as y, 4 as z" in guessed.warnings[0]
    ties, warnings = read_ties(tmp_path / "ties.csv", GRID, columns=Columns.parse("name,x,y,-,z"))
    assert (ties[0].points[0], warnings) == ((104, 305, 904), ())


def test_volve_tops_are_read_from_fixed_columns(shared):
    place = MapTransform((425_000, 6_465_000), (0, 100), (100, 0))
    grid = Geometry(Axis(0, 1, 200), Axis(0, 1, 200), Axis(0, 4, 1000, "ms"), place)
    ties = read_ties(next(shared.glob("data/wells/volve/*tops*")), grid).ties
    (utsira,) = (tie for tie in ties if tie.name == "Utsira Fm. Top")
    assert utsira.points[0] == pytest.approx((90.039, 104.091, 869.89))

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stratal.core import StratalError
from stratal.core.io.wells.read import read_wells
from stratal.core.wells.logs import velocity_log
from stratal.core.wells.tops import checkshot_times


def las(name="A-1", unit="M", sonic="US/M", slowness=400, header="EKB.M 20 :"):
    """A well at 2,500 m/s."""
    rows = "".join(f"{md} {slowness} 2.3\n" for md in range(100, 3400, 4))
    return (
        f"~Version\nVERS. 2.0 :\nWRAP. NO :\n~Well\nNULL. -999.25 :\nWELL. {name} :\n{header}\n"
        f"XCOORD. 500000 :\nYCOORD. 6000000 :\n~Curve\nDEPT.{unit} :\nDT.{sonic} :\nRHOB. :\n"
        f"~A\n{rows}"
    )


def read(folder, files, **answers):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    answers = {question.replace("_", "-"): given for question, given in answers.items()}
    return read_wells(folder, answers=answers)


@pytest.mark.parametrize(
    "table",
    [
        "MD,TWT\n520,400\n1020,800\n",
        "520 0.4\n1020 0.8\n",
        "520 200\n1020 400\n",
        "0.2;520\n0.4;1020\n".replace(".", ","),
        "TVDSS [ft]\tOWT [s]\n-1640.42\t0.2\n-3280.84\t0.4\n",
        "# One-way times\n# Depth Time\n# 520 200\n# 1020 400\n",
        "TVD (m),Two way time (ms)\n1020,800\n520,400\n520,400\n",
        "MD TVDSS OWT MD TVDSS OWT\n270 250 0.1 520 500 0.2\n770 750 0.3 1020 1000 0.4\n",
        "Depth,TWT\n1706.04 ft,400 ms\n3346.46 ft,800 ms\n",
        "0 0\n500 400\n1000 800\n",
        "1706.04 400\n3346.46 800\n",
    ],
)
def test_checkshots_in_any_unit_and_layout_give_the_same_times(tmp_path, table):
    (well,) = read(tmp_path, {"a.las": las(), "A1_checkshots.txt": table}).wells
    assert well.checkshots.time([500, 1000]) == pytest.approx([400, 800], abs=0.01)


@pytest.mark.parametrize(
    "table",
    [
        "MD,INC,AZI\n0,0,0\n500,0,90\n1285.4,90,90\n",
        "0 0 0\n500 0 90\n1285.4 90 90\n",
        "# MD (ft)  Incl (deg)  Azim (deg)\n1640.42 0 90\n4217.19 90 90\n",
        "500000 6000000 -20 0\n500000 6000000 480 500\n500500 6000000 980 1285.4\n",
        "MD X Y Z\n0 500000 6000000 20\n500 500000 6000000 -480\n1285.4 500500 6000000 -980\n",
        "MD;TVD;NS;EW\n0;0;0;0\n500;500;0;0\n1285,4;1000;0;500\n",
    ],
)
def test_paths_in_any_layout_reach_the_same_point(tmp_path, table):
    (well,) = read(tmp_path, {"a.las": las(), "path.dev": table}).wells
    assert well.path.at(1285.4) == pytest.approx([500500, 6000000, 980], abs=0.01)


@pytest.mark.parametrize(
    "table",
    [
        "Well,Top,MD\nA-1,Sand 2,520\nA-1,Base Chalk,1020\n",
        "520 Sand 2\n1020 Base Chalk\n",
        "Sand 2\t520\nBase Chalk\t1020\n",
        "Formation;Top\nBase Chalk;1020\nSand 2;520\n",
        "well,surface,tvdss (ft)\nWell A 01,Sand 2,1640.42\n,Base Chalk,3280.84\n",
    ],
)
def test_tops_in_any_layout_have_the_same_depths(tmp_path, table):
    (well,) = read(tmp_path, {"a.las": las(), "tops.txt": table}).wells
    assert [(top.name, round(top.md, 1)) for top in well.tops] == [
        ("Sand 2", 520),
        ("Base Chalk", 1020),
    ]


def test_a_log_in_feet_sets_the_unit_of_its_datum_and_of_bare_tables(tmp_path):
    files = {"a.las": las(unit="F", sonic="", slowness=121.92, header="EKB. 100 :")}
    found = read(
        tmp_path, files | {"A-1 td.txt": "1100 243.84\n3100 731.52\n", "A-1 tops.txt": "Top 2100\n"}
    )
    (well,) = found.wells
    assert velocity_log(well.logs).values == pytest.approx(2500)
    assert well.path.at(well.tops[0].md)[2] == pytest.approx(609.6)
    assert checkshot_times(well) == pytest.approx([487.68])
    inferred = {(each.question, each.value) for each in found.inferences}
    assert {
        ("sonic-unit", "us/ft"),
        ("density-unit", "g/cm3"),
        ("time-kind", "two-way"),
    } <= inferred


@pytest.mark.parametrize(
    ("files", "flag", "answer"),
    [
        (
            {"B-2.txt": "MD (m),Time (ms)\n2000,1000\n3000,1400\n"},
            "--time-kind",
            {"time_kind": {"": "one-way"}},
        ),
        ({"b.las": las(sonic="", slowness=160)}, "--sonic-unit", {"sonic_unit": {"b.las": "us/m"}}),
        (
            {"b.las": las(header=""), "td.txt": "TVDSS,TWT\n500,400\n900,720\n"},
            "--datum",
            {"datum": {"A-1": "9"}},
        ),
        (
            {"a.las": las(), "b.las": las("B-2"), "tops.txt": "Sand 500\n"},
            "--well",
            {"well": {"tops.txt": "B-2"}},
        ),
    ],
)
def test_what_is_ambiguous_is_refused_with_the_flag_that_settles_it(tmp_path, files, flag, answer):
    with pytest.raises(StratalError, match=flag):
        read(tmp_path, files)
    assert not any(each.is_open for each in read(tmp_path, {}, **answer).inferences)


def test_sidetracks_and_similar_names_stay_apart(tmp_path):
    names = ["NO 1/2-A-1", "NO 1/2-A-1 B", "NO 1/2-A-11", "Alpha-1", "Beta-1"]
    tops = "well,top,md\n" + "".join(f"{name},Sand,{500 + n}\n" for n, name in enumerate(names))
    files = {"tops.csv": tops, "a.las": las("A-1"), "b.las": las("A-1B"), "Beta-1/log.las": las("")}
    found = {well.name: (well.tops[0].md, bool(well.logs)) for well in read(tmp_path, files).wells}
    assert found == {
        "A-1": (500, True),
        "A-1B": (501, True),
        "NO 1/2-A-11": (502, False),
        "Alpha-1": (503, False),
        "Beta-1": (504, True),
    }


def test_nulls_and_foreign_files_get_warnings_and_spoil_nothing(tmp_path):
    holed = las().replace("\n500 400", "\n500 -9999").replace("\n504 400", "\n504 oops")
    found = read(tmp_path, {"a.las": holed, "notes.txt": "Drilled in 1984.\n", "b.las": "~V\n~A\n"})
    assert found.wells[0].logs[0].gaps() == [(496, 508)]
    said = " ".join(found.warnings)
    for words in ("notes.txt", "b.las", "gaps of null values in DT (12 m)"):
        assert words in said
    with pytest.raises(StratalError, match="notes"):
        read_wells(tmp_path / "notes.txt")


def test_a_spoilt_first_row_is_not_dropped_in_silence(tmp_path):
    found = read(tmp_path, {"A-1.csv": "Top,MD\nSand,about 500\nChalk,900\nSalt,1200\n"})
    assert "line 2" in found.warnings[0]


CELLS = st.sampled_from(["0", "-5", "1.5", "90", "1200", "500000", "Sand", "", "-999.25"])
HEADINGS = st.sampled_from(
    ["MD", "TVDSS", "TVD", "X", "Y", "Inc", "Azi", "TWT", "Top", "Well", "?"]
)


@given(
    st.lists(HEADINGS, min_size=1, max_size=5),
    st.lists(st.lists(CELLS, min_size=5, max_size=5), max_size=4),
)
def test_any_table_is_read_soundly_or_refused(tmp_path_factory, header, rows):
    text = "\n".join(",".join(row[: len(header)]) for row in [header, *rows])
    try:
        found = read(tmp_path_factory.mktemp("well"), {"A-1.csv": text})
    except StratalError:
        return
    for well in found.wells:
        assert (np.diff(well.path.md) > 0).all()
        assert checkshot_times(well).shape == (len(well.tops),)

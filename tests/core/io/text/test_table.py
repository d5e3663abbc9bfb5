import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support.horizons import survey

from stratal.core.io.text import decode, parse_table, place_picks, read_table
from stratal.core.io.text.rows import NumberColumn, format_rows
from stratal.core.survey import StratalError

CLEAN = "name,inline,z\nTête 1,1001,1512.25\nB,1002,\nB,1003,-3.5\n"
SAVED = {
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "spaced": CLEAN.replace(",", " , ").upper().replace("TÊTE", "Tête"),
    "quoted": '"name","inline","z"\n"Tête 1","1001","1512,25"\n"B","1002",""\n"B","1003","-3,5"',
    "title": f"Picks of 3 May 2024,,\n,,\n# note, with 1 comma\n{CLEAN}\n,,\nEnd of file\n",
    "sep": "sep=;\n" + CLEAN.replace(",", ";"),
    "units": CLEAN.replace("z\n", "z\n,,ms\n"),
    "thousands": 'name,inline,z\nTête 1,"1,001","1,512.25"\nB,"1,002",N/A\nB,"1,003",-3.5',
    "continental": "name;inline;z\nTête 1;1.001;1.512,25\nB;1 002;null\nB;1.003;-3,5",
    "grouped": "name\tinline\tz\nTête 1\t1 001\t1\u00a0512,25\nB\t1 002\t\nB\t1 003\t-3,5",
    "blanks": 'Name  Inline  Z (ms)\n"Tête 1" 1001 1512.25\nB 1002 1e30\nB 1003 -3.5D0',
    "appended": CLEAN.replace("B,1003", "name,inline,z\nB,1003"),
    "trailing": CLEAN.replace("\n", ",,\n"),
    "old mac": CLEAN.replace("\n", "\r") + "\x1a",
}
ENCODINGS = "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"


@pytest.mark.parametrize(
    "raw",
    [pytest.param(text.encode(), id=name) for name, text in SAVED.items()]
    + [pytest.param(CLEAN.encode(encoding), id=encoding) for encoding in ENCODINGS],
)
def test_table_is_the_same_however_it_was_saved(tmp_path, raw):
    (tmp_path / "t").write_bytes(raw)
    table = read_table(tmp_path / "t")
    table.require_even()
    assert table.texts(table.find("name")) == ["Tête 1", "B", "B"]
    assert_array_equal(table.numbers(table.find("inline")), [1001, 1002, 1003])
    assert_array_equal(table.numbers(table.find("z")), [1512.25, np.nan, -3.5])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("title\n\na,b,z\n1,2,3\n\n1,2,3O\n1,2,3", "line 6: '3O' in column 'z' is not a number"),
        ("1,2,3\n#REF!,#REF!,#REF!\n1,2,3", "line 2: '#REF!'"),
        ("1,2,oops\n1,2,3\n1,2,3", "line 1: 'oops'"),
        ("1 2 3\n1 3\n1 2 3", "line 2: it has 2 values"),
        ("a,b,z\n1,2,3\n1,2,3,5\n1,2,3", "line 3: it has 4 values"),
        ("inline,crossline,z\n1,2,3,5\n1,2,3,25", "line 2: it has 4 values"),
        ('a,b,z\n1,2,"1,234"', "line 2: the comma in '1,234' could mark"),
        ("only words", "no rows of numbers"),
        ("", "no rows of numbers"),
        ("1," * 20_000, "line 1: it is longer"),
    ],
    ids=lambda value: value[:20],
)
def test_doubtful_table_is_refused_with_its_line(text, message):
    def read():
        table = parse_table(text, "t")
        table.require_even()
        table.numbers(2)

    with pytest.raises(StratalError, match=message):
        read()


@pytest.mark.parametrize(
    ("raw", "message"),
    [(b"PK\x03\x04abc", "workbook"), (bytes(range(90)), "not a text"), (b"1 2\n" * 99, "larger")],
    ids=["workbook", "binary", "large"],
)
def test_other_files_are_refused_by_kind(tmp_path, monkeypatch, raw, message):
    monkeypatch.setattr(decode, "MAX_BYTES", 100)
    (tmp_path / "t").write_bytes(raw)
    with pytest.raises(StratalError, match=message):
        read_table(tmp_path / "t")


@given(
    st.lists(st.tuples(*[st.floats(-1e7, 1e7)] * 3), min_size=1, max_size=8),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), (" ", "."), (" ", ",")]),
)
def test_numbers_come_back_with_any_delimiter_and_mark(rows, style):
    text = "\n".join(style[0].join(f"{v:.2f}".replace(".", style[1]) for v in row) for row in rows)
    table = parse_table(text, "t")
    assert_allclose(np.transpose([table.numbers(k) for k in range(3)]), rows, atol=0.0051)


@given(st.lists(st.integers(-(10**11), 10**11), min_size=1), st.integers(0, 4), st.integers(0, 18))
def test_rows_are_formatted_as_printf_would(units, decimals, width):
    values = np.array(units) / 10**decimals
    expected = "".join(f"{value:{width}.{decimals}f};" for value in values)
    assert b"".join(format_rows(NumberColumn(values, decimals, width), ";")).decode() == expected


def place(z, **options):
    return place_picks(survey(), z, inline=[100] * len(z), crossline=[2001] * len(z), **options)


@pytest.mark.parametrize(
    ("scale", "notes"),
    [(1, []), (-1, ["negative"]), (0.001, ["seconds"]), (-0.001, ["seconds", "negative"])],
)
def test_seconds_and_sign_are_inferred_and_told(scale, notes):
    picks = place([800 * scale, -999.25, 820 * scale, 9999900])
    assert_allclose(picks.z, [800, np.nan, 820, np.nan])
    assert all(word in note for word, note in zip(notes, picks.notes, strict=True))


def test_a_real_value_that_looks_like_a_null_is_kept():
    assert_allclose(place([-998.5, -999, -999.75]).z, [998.5, 999, 999.75])


def test_picks_off_the_record_are_counted_or_refused():
    assert place([800, 810, 5000]).outside == 1
    with pytest.raises(StratalError, match="runs from 5000 to 6000"):
        place([5, 6])


@pytest.mark.parametrize("title", ["", "Top; picked 3 May, by hand\n"])
@pytest.mark.parametrize("row", ["300 612", "300 612 840", "300 612 840.25", "30 612 840,25"])
def test_numbers_of_three_digits_parted_by_blanks_are_not_one_grouped_number(title, row):
    table = parse_table(title + f"{row}\n" * 5, "picks")
    numbers = [table.numbers(k)[0] for k in range(table.width)]
    assert numbers == [float(word.replace(",", ".")) for word in row.split()]

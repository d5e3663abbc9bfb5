from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.horizons import dipping_horizon, survey

from stratal.core.io.horizons.columns import Columns
from stratal.core.io.horizons.points import Points
from stratal.core.io.horizons.read import read_horizons
from stratal.core.survey import Axis, Geometry, MapTransform, StratalError

GEOMETRY = survey()
HORIZON = dipping_horizon(GEOMETRY)


def save(folder, row, header=""):
    rows = [
        row.format(il=int(il), xl=int(xl), x=f"{x:.2f}", y=f"{y:.2f}", z=z, s=-z / 1000, n=n)
        for n, (il, xl, x, y, z) in enumerate(zip(*Points.of(HORIZON), strict=True))
    ]
    (folder / "h.txt").write_text("\n".join([header, *rows]))
    return folder / "h.txt"


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("", "{il} {xl} {z}"),
        ("", "{xl} {il} {z}"),
        ("", "{x} {y} {z}"),
        ("", "{y},{x},{z}"),
        ("", "{il} {xl} {x} {y} {z}"),
        ("", "{x} {y} {il} {xl} {z} 7"),
        ("", "{n},{il},{xl},{z}"),
        ("", "{x} {y} {z} {n} 100 2001"),
        ("", "{il} {xl} {z} {n} 0.8"),
        ("", "0 0 {x} {y} {z}"),
        ("", "{il} {xl} 0 0 {z}"),
        ("", '"Top A"\t{x}\t{y}\t{s}'),
        ("", "inline: 2147483647 xline:2147483647 {x} {y} {z}"),
        ("TWT [ms];X-Line No;IL", "{z};{xl};{il}"),
        ("Easting (m)  Northing (m)  Time (s)", "{x} {y} {s}"),
        ("Line,Trace,Top Chalk", "{il},{xl},{z}"),
        (",inline,crossline,x,y,z", "{n},{il},{xl},,,{z}"),
        ("inline,crossline,x,y,z", "7,{n},{x},{y},{z}"),
    ],
)
def test_columns_are_found_in_any_usual_order(tmp_path, header, row):
    (horizon,) = read_horizons(save(tmp_path, row, header), GEOMETRY).horizons
    assert_allclose(horizon.z, HORIZON.z, atol=0.001)


def test_chosen_columns_override_the_guess(tmp_path):
    path = save(tmp_path, "{il} {xl} 500 {z}")
    guessed = read_horizons(path, GEOMETRY)
    assert np.nanmax(guessed.horizons[0].z) == 500
    assert "3 as z" in guessed.notes[0]
    chosen = read_horizons(path, GEOMETRY, columns=Columns.parse("inline,crossline,-,z"))
    assert_allclose(chosen.horizons[0].z, HORIZON.z, atol=0.001)


def test_names_part_a_file_into_horizons_and_losses_are_reported(tmp_path):
    rows = "A,100,2001,800\nB,100,2001,900\nA,102,2001,801\nC,900,2001,5\nA,100,2001,840"
    (tmp_path / "h").write_text(f"horizon,inline,crossline,z\n{rows}")
    imported = read_horizons(tmp_path / "h", GEOMETRY)
    assert [(h.name, np.nansum(h.z)) for h in imported.horizons] == [("A", 1601), ("B", 900)]
    assert imported.outside == 1
    for part in ("1 of the 5 points", "more than a sample apart on 1", "C has no point"):
        assert part in " ".join(imported.notes)


def test_picks_find_their_traces_on_a_bent_line(tmp_path):
    track = np.c_[1e5 + 25 * np.arange(9.0), 2e6 + np.arange(9.0) ** 2]
    line = Geometry(Axis(1, 1, 1), Axis(11, 1, 9), GEOMETRY.z, track=track)
    (tmp_path / "xy").write_text("x,y,z\n100050,2000004,700\n100200,2000064,710\n9,9,720")
    (tmp_path / "cdp").write_text("cdp,time\n13,700\n19,710\n99,720")
    for name in ("xy", "cdp"):
        imported = read_horizons(tmp_path / name, line)
        assert_allclose(imported.horizons[0].z[0, [2, 8]], [700, 710])
        assert imported.outside == 1


def f3_survey():
    """Fitted to three points of the public horizon."""
    lines = np.array([[1, 376, 914], [1, 378, 924], [1, 482, 814]])
    places = [[620986.88, 6080882.36], [621235.39, 6080939.33], [618413.86, 6083461.42]]
    transform = MapTransform(*map(tuple, np.linalg.solve(lines, places)))
    return Geometry(Axis(300, 2, 150), Axis(700, 2, 150), Axis(0, 4, 462, "ms"), transform)


def test_every_public_layout_gives_the_same_horizon(shared):
    folder = shared / "data/horizons/opendtect"
    rows = np.loadtxt(folder / "Segment_ILXL_No-header.dat")
    expected = np.full((150, 150), np.nan)
    expected[(rows[:, 0].astype(int) - 300) // 2, (rows[:, 1].astype(int) - 700) // 2] = rows[:, 2]
    paths = sorted(folder.glob("Segment*"))
    assert len(paths) == 11
    for path in paths:
        (horizon,) = read_horizons(path, f3_survey()).horizons
        nulls = int((np.loadtxt(path)[:, 2] == 1e30).sum()) if "NULL" in path.name else 0
        picked = np.isfinite(horizon.z)
        assert picked.sum() == 829 - nulls, path.name
        assert_allclose(horizon.z[picked], expected[picked], atol=0.006, err_msg=path.name)


def test_public_point_files_read_by_line_number(shared):
    folder = shared / "data/horizons"
    nimitz = Geometry(Axis(980, 1, 140), Axis(1000, 1, 200), Axis(0, 4, 500, "ms"))
    green, blue = read_horizons(next(folder.glob("*/Test_Multi*")), nimitz).horizons
    assert (green.name, blue.name) == ("green event", "blue event")
    assert blue.z[10, 15] == pytest.approx(1290.0543)
    (single,) = read_horizons(next(folder.glob("*/Nimitz*")), nimitz).horizons
    assert (np.isfinite(single.z).sum(), single.z[120, 150]) == (88, pytest.approx(148.43667))
    north_sea = Geometry(Axis(25701, 1, 2), Axis(22900, 1, 900), Axis(2000, 4, 500, "m"))
    (points,) = read_horizons(folder / "charisma/Charisma_points.txt", north_sea).horizons
    assert (np.isfinite(points.z).sum(), points.z[1, 0]) == (15, pytest.approx(2895.28198))
    for name in ("Charisma_example.txt", "fault-sticks-petrel.txt"):
        with pytest.raises(StratalError, match="fault sticks"):
            read_horizons(folder / "charisma" / name, north_sea)


def test_public_grids_put_their_values_in_place(shared):
    paths = sorted((shared / "data/horizons/grids").iterdir())
    assert len(paths) == 11
    for path in paths:
        columns, first = (3, 0.0) if "_sq" in path.name else (5, 1.0)
        transform = MapTransform((5000, 0), (1000 / (columns - 1), 0), (0, 500))
        geometry = Geometry(Axis(0, 1, columns), Axis(0, 1, 3), Axis(0, 1, 20, "m"), transform)
        expected = first + np.arange(3 * columns).reshape(columns, 3)
        if "blank" in path.name:
            expected[np.isin(expected, (10, 11, 13, 14, 15))] = np.nan
        assert_allclose(read_horizons(path, geometry).horizons[0].z, expected, err_msg=path.name)
        half = replace(geometry, crosslines=Axis(0, 1, 2))
        assert read_horizons(path, half).outside == np.isfinite(expected[:, 2]).sum()

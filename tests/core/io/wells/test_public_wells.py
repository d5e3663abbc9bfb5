import numpy as np
import pytest
from support.cases.public import public_data

from stratal.core.io.wells.read import read_wells
from stratal.core.wells.logs import density_log, velocity_log
from stratal.core.wells.path import minimum_curvature
from stratal.core.wells.tops import checkshot_times

pytestmark = pytest.mark.usefixtures("shared")


def wells_in(name):
    return {well.name: well for well in read_wells(public_data(f"wells/{name}")).wells}


def test_every_f3_top_has_the_place_and_time_that_its_files_give():
    wells = wells_in("f3")
    assert list(wells) == ["F02-1", "F03-2", "F03-4", "F06-1"]
    for name, well in wells.items():
        folder = public_data("wells/f3")
        x, y, tvdss, _ = np.loadtxt(folder / f"{name}.track")[0]
        times = dict(np.loadtxt(folder / f"{name}_TD.txt").tolist())
        rows = [
            row.split("\t") for row in (folder / f"{name}_markers.txt").read_text().splitlines()
        ]
        assert {top[:2] for top in well.tops} == {(top, float(md)) for md, top in rows}
        for top, twt in zip(well.tops, checkshot_times(well), strict=True):
            assert well.path.at(top.md) == pytest.approx([x, y, top.md + tvdss])
            assert top.md == 30 or twt == pytest.approx(1000 * times[top.md])
    assert wells["F02-1"].logs[3].unit == "(m/s)*(kg/m3)"
    assert velocity_log(wells["F02-1"].logs).values[0] == pytest.approx(1e6 / 524.0485)


def test_boreas_has_two_stations_to_a_row_and_one_way_times():
    (well,) = wells_in("boreas").values()
    rows = np.loadtxt(
        public_data("wells/boreas/Boreas1_vel.txt"), comments=None, skiprows=2, usecols=range(1, 7)
    )
    md, tvdss, owt = rows.reshape(-1, 3).T
    x, y, depth = well.path.at(np.r_[0, md])
    assert (x[0], y[0], depth[0]) == pytest.approx((424077.277, 8490107.524, -21.8))
    assert depth[1:] == pytest.approx(tvdss - 0.7, abs=0.3)  # the survey's own datum is 21.1 m
    assert well.checkshots.time(depth[1:]) == pytest.approx(2000 * owt, abs=2)
    assert np.nanmax(velocity_log(well.logs).values) == pytest.approx(304800 / 44.1051, rel=0.05)
    assert np.nanmax(density_log(well.logs).values) == pytest.approx(3056.5, rel=0.02)


def test_minimum_curvature_gives_petrels_trace():
    rows = np.loadtxt(public_data("wells/volve/well_f12_deviation.asc"), skiprows=17)
    md, offsets = minimum_curvature(rows[:, 0], rows[:, 8], rows[:, 10])
    on_map = offsets[np.isin(md, rows[:, 0])] * [0.99965, 0.99965, 1]  # UTM's scale at Volve
    assert on_map == pytest.approx(rows[:, [5, 6, 4]], abs=0.01)


def test_every_volve_top_is_where_its_row_says():
    wells = wells_in("volve")
    text = public_data("wells/volve/sample_Volve_tops_Equinor_fmt.dat").read_text("latin-1")
    rows = [line for line in text.splitlines() if line.startswith("  NO ")]
    assert (len(wells), sum(len(well.tops) for well in wells.values())) == (35, len(rows))
    assert [len(wells[f"NO 15/9-{name}"].files) for name in ("F-12", "19 A", "F-12 pilot")] == [
        2,
        2,
        1,
    ]
    for line in rows:
        well = wells[line[2:26].strip()]
        spans = (78, 86), (96, 104), (105, 113), (128, 137), (138, 147)
        md, z, twt, x, y = (float(line[a:b].strip() or "nan") for a, b in spans)
        n = [top[:2] for top in well.tops].index((line[27:67].strip(), md))
        assert well.path.at(md) == pytest.approx([x, y, -z], abs=0.3, nan_ok=True)
        if well.name != "NO 15/9-19 A":
            assert checkshot_times(well)[n] == pytest.approx(twt, abs=0.02, nan_ok=True)
    assert wells["NO 15/9-19 A"].checkshots.time([1053.3, 3246.9]) == pytest.approx(
        [1102.2, 2767.6]
    )

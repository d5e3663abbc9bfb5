from dataclasses import replace

import numpy as np
import pytest

from stratal.app.cli.main import main
from stratal.core import (
    Axis,
    Geometry,
    Horizon,
    MapTransform,
    Volume,
    read_volume,
    write_horizon,
    write_segy,
)

GRID = Geometry(
    Axis(10, 1, 8),
    Axis(20, 1, 12),
    Axis(0, 4, 60, "ms"),
    MapTransform((5e5, 6e6), (0, 25), (25, 0)),
)


def ages(geometry):
    """Beds that deepen by 3 ms a crossline."""
    rgt = geometry.z.values - 3 * (geometry.crosslines.values[:, None] - 20)
    return np.broadcast_to(rgt, geometry.shape)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An RGT, and a coarser velocity of 2000 + RGT that lacks the last two inlines."""
    monkeypatch.chdir(tmp_path)
    coarse = replace(GRID, inlines=Axis(9, 2, 4), z=Axis(0, 8, 31, "ms"))
    write_segy("rgt.sgy", Volume.from_array(ages(GRID), GRID))
    write_segy("speed.sgy", Volume.from_array(2000 + ages(coarse), coarse))
    return tmp_path


def test_a_volume_is_flattened_and_a_wrong_file_is_left_out(folder, capsys):
    (folder / "notes.sgy").write_text("not seismic")
    assert main(["extract", "rgt.sgy", "notes.sgy", "speed.sgy", "-o", "out"]) == 0
    assert "notes.sgy is left out" in capsys.readouterr().err
    flat = read_volume("out/speed_flat.sgy").data
    np.testing.assert_allclose(flat[:6, :, 5:45] - GRID.z.values[5:45], 2000, atol=0.5)
    assert not flat[7].any()


def test_values_are_extracted_on_horizons_and_stratal_slices(folder):
    write_horizon("Top.csv", Horizon("Top", np.full(GRID.shape[:2], 100, np.float32), GRID))
    assert (
        main(
            [
                "extract",
                "rgt.sgy",
                "speed.sgy",
                "-o",
                "out",
                "--horizon",
                "Top.csv",
                "--slice",
                "80",
            ]
        )
        == 0
    )
    assert len(list((folder / "out").iterdir())) == 2
    top, sliced = (
        np.genfromtxt(f"out/speed_on_{name}.csv", delimiter=",", names=True)
        for name in ("Top", "RGT_80")
    )
    assert set(top["inline"]) == set(range(10, 16))
    np.testing.assert_allclose(top["value"], 2100 - 3 * (top["crossline"] - 20), atol=0.1)
    np.testing.assert_allclose(sliced["z"], 80 + 3 * (sliced["crossline"] - 20), atol=0.01)
    np.testing.assert_allclose(sliced["value"], 2080, atol=0.5)


def test_wrong_coordinates_give_way_to_line_numbers_only_for_the_same_lines(folder, capsys):
    far = replace(GRID, transform=MapTransform((9e5, 1e6), (0, 25), (25, 0)))
    write_segy("same.sgy", Volume.from_array(ages(far), far))
    far = replace(far, inlines=Axis(14, 1, 8))
    write_segy("other.sgy", Volume.from_array(ages(far), far))
    assert main(["extract", "rgt.sgy", "same.sgy", "-o", "out"]) == 0
    assert "line numbers are used" in capsys.readouterr().err
    assert main(["extract", "rgt.sgy", "other.sgy", "-o", "out"]) == 1
    assert "other.sgy does not overlap the survey" in capsys.readouterr().err


def test_a_slice_off_the_record_and_a_file_that_is_no_rgt_are_refused(folder, capsys):
    assert main(["extract", "rgt.sgy", "speed.sgy", "-o", "out", "--slice", "900"]) == 1
    assert "No trace has the RGT 900" in capsys.readouterr().err
    write_segy("waves.sgy", Volume.from_array(np.sin(ages(GRID)), GRID))
    assert main(["extract", "waves.sgy", "speed.sgy", "-o", "out"]) == 1
    assert "not an RGT volume" in capsys.readouterr().err
    assert not (folder / "out").exists()

import json
import pickle
import shutil
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import xarray
from support.segy_files import Form, write_form
from support.stores import assert_same_survey, convert

from stratal.core import Axis, Cancelled, ImportSettings, Progress, StratalError, open_survey
from stratal.core.disk import outputs
from stratal.core.disk.staging import staged_path
from stratal.core.runs.convert import convert_survey

FORM = Form(shape=(35, 70, 40), outline="disc", order="crossline")
FIXTURE = Path(__file__).parents[3] / "fixtures" / "stores" / "1-cube.zarr"


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("made")
    write_form(folder / "in.sgy", FORM)
    convert(folder / "in.sgy", folder / "in.zarr")
    return folder


@pytest.fixture
def store(made, tmp_path):
    return shutil.copytree(made / "in.zarr", tmp_path / "in.zarr")


def names(folder):
    return sorted(entry.name for entry in folder.iterdir())


def test_xarray_opens_a_cube_by_its_line_numbers(made):
    volume, found = (
        open_survey(made / "in.sgy").read(),
        xarray.open_zarr(made / "in.zarr", chunks=None),
    )
    assert found.amplitude.dims == ("inline", "crossline", "time")
    assert set(found.coords) == {"inline", "crossline", "time", "x", "y"}
    np.testing.assert_array_equal(found.amplitude, volume.data, strict=True)
    np.testing.assert_array_equal(found.live, volume.live, strict=True)
    point = found.sel(inline=2410, crossline=730, time=110)
    assert point.amplitude == volume.data[10, 20, 5]
    np.testing.assert_allclose([point.x, point.y], FORM.map_points(10, 20), 0, 0.01)


def test_xarray_unstacks_gathers(tmp_path):
    cube, _ = write_form(tmp_path / "in.sgy", Form(offsets=(100, 200, 300), order="shuffled"))
    convert(tmp_path / "in.sgy", tmp_path / "in.zarr", z_unit="m")
    found = xarray.open_zarr(tmp_path / "in.zarr", chunks=None).amplitude
    gathers = found.set_index(trace=["inline", "crossline", "offset"]).unstack()
    np.testing.assert_array_equal(gathers.sel(offset=200).transpose(..., "depth"), cube)


@pytest.mark.parametrize(
    "crop", [{}, {"inlines": "2403::2", "crosslines": "715:", "z": "104:170:4"}]
)
def test_store_reads_as_its_source_does(made, crop):
    source = open_survey(made / "in.sgy", ImportSettings(**crop))
    survey = open_survey(made / "in.zarr" / "zarr.json", ImportSettings(**crop))
    assert_same_survey(survey, source)
    assert (survey.path, survey.text_header) == (made / "in.zarr", source.text_header)
    assert survey.amplitudes() == pytest.approx(source.amplitudes())
    volume, copy = source.read(), pickle.loads(pickle.dumps(survey))
    np.testing.assert_array_equal(copy.read().live, volume.live)
    for box in (
        np.s_[:, :, :],
        np.s_[3:34, 63:65, :],
        np.s_[::-2, ::-3, 7:8],
        np.s_[:3, 4:4, 9:1:-2],
    ):
        np.testing.assert_array_equal(copy.read_box(*box), volume.data[box], strict=True)
    np.testing.assert_array_equal(copy.read_inline(-2), volume.data[-2])


def test_opening_reads_no_chunk(store):
    for chunks in list(store.rglob("c")):
        shutil.rmtree(chunks)
    assert open_survey(store).geometry.z == Axis(100, 2, 40, "ms")


def test_store_of_version_1_opens_and_gives_back_its_file(tmp_path):
    form = Form(shape=(3, 4, 5), outline="ragged", flaws=("duplicate",))
    write_form(tmp_path / "in.sgy", form)
    assert_same_survey(open_survey(FIXTURE), open_survey(tmp_path / "in.sgy"))
    convert(FIXTURE, tmp_path / "back.sgy")
    assert (tmp_path / "back.sgy").read_bytes() == (tmp_path / "in.sgy").read_bytes()


def test_newer_version_is_refused(store):
    root = json.loads((store / "zarr.json").read_text())
    root["attributes"]["stratal_version"] = 2
    (store / "zarr.json").write_text(json.dumps(root))
    with pytest.raises(StratalError, match=r"version 2 .* install a newer Stratal"):
        open_survey(store)


@pytest.mark.parametrize("harm", ["remove", "empty", "cut", "flip"])
@pytest.mark.parametrize(
    "name", ["amplitude/c/1/0/1", "zarr.json", "amplitude/zarr.json", "stratal/zarr.json"]
)
def test_broken_store_names_the_file_and_never_reads_as_zeros(store, name, harm):
    content = bytearray((store / name).read_bytes())
    content[0 if name.endswith("json") else len(content) // 2] ^= 1
    (store / name).unlink()
    if harm != "remove":
        (store / name).write_bytes({"empty": b"", "cut": content[:-9], "flip": content}[harm])
    with pytest.raises(StratalError, match=f"in.zarr is not whole, as its file {name} is"):
        open_survey(store).read()


def test_only_the_vertical_axis_of_a_store_can_be_overridden(store):
    settings = ImportSettings(z_unit="m", sample_interval=5, inline_byte=189)
    assert open_survey(store, settings).geometry.z == Axis(100, 5, 40, "m")
    with pytest.raises(StratalError, match=r"inline byte of in\.zarr was settled as 189"):
        open_survey(store, ImportSettings(inline_byte=9))


def test_nothing_is_replaced_but_a_store_of_ours(made, store, tmp_path):
    source = made / "in.sgy"
    (tmp_path / "notes.zarr").mkdir()
    (tmp_path / "notes.zarr" / "zarr.json").write_text("{}")
    (tmp_path / "link.zarr").symlink_to(store)
    for origin, target, words in [
        (source, tmp_path / "notes.zarr", "not a store that Stratal wrote"),
        (source, source, "replace the input"),
        (store, tmp_path / "link.zarr", "replace the input"),
        (store, store / "back.sgy", "inside the input"),
        (source, tmp_path / "out.npy", "says no format"),
    ]:
        with pytest.raises(StratalError, match=words):
            convert(origin, target)
    convert(source, store, inlines="2410:2411")
    assert open_survey(store).geometry.inlines.count == 2
    (store / "picks.csv").touch()
    with pytest.raises(StratalError, match=r"also holds picks\.csv"):
        convert(source, store)
    assert names(tmp_path) == ["in.zarr", "link.zarr", "notes.zarr"]


@pytest.mark.parametrize("name", ["in.zarr", "new/out.sgy"])
def test_full_disk_and_cancel_leave_things_as_they_were(made, store, monkeypatch, name):
    survey, seen = open_survey(made / "in.sgy", ImportSettings(z=":120")), []
    progress = Progress(lambda stage, done: seen.append(done), lambda: bool(seen))
    with pytest.raises(Cancelled):
        convert_survey(survey, store.parent / name, progress=progress)
    usage = shutil.disk_usage(store)._replace(free=100_000)
    monkeypatch.setattr(outputs.shutil, "disk_usage", lambda path: usage)
    with pytest.raises(StratalError, match="make room"):
        convert_survey(survey, store.parent / name)
    assert names(store.parent) == ["in.zarr"]
    assert open_survey(store).geometry.z.count == 40


def test_rerun_clears_what_a_killed_run_left_but_not_a_live_one(made, tmp_path):
    script = (
        "import os, sys; from stratal.core import Progress, open_survey\n"
        "from stratal.core.runs.convert import convert_survey\n"
        "killer = Progress(lambda stage, done: os._exit(9))\n"
        "convert_survey(open_survey(sys.argv[1]), sys.argv[2], progress=killer)"
    )
    target = tmp_path / "out.zarr"
    assert subprocess.run([sys.executable, "-c", script, made / "in.sgy", target]).returncode == 9
    [left] = names(tmp_path)
    assert left.endswith(".partial")
    with staged_path(target) as live:
        live.mkdir()
        convert(made / "in.sgy", target)
        assert names(tmp_path) == [live.parent.name, "out.zarr"]
    assert names(tmp_path) == ["out.zarr"]


def test_conversion_holds_only_tiles_in_memory(tmp_path, monkeypatch):
    monkeypatch.setenv("STRATAL_THREADS", "1")
    np.save(tmp_path / "in.npy", np.ones((640, 64, 256), np.float32))
    tracemalloc.start()
    convert(tmp_path / "in.npy", tmp_path / "out.zarr")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 0.4 * (tmp_path / "in.npy").stat().st_size

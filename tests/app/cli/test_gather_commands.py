import numpy as np
import pytest
import segyio
from matplotlib.figure import Figure
from support.gathers import make_case, write_traces

from stratal.app.cli.main import main
from stratal.core.gathers import picking
from stratal.core.pictures import moveout
from stratal.core.runs import rmo as rmo_run
from stratal.core.runs.results_folder import FLATTENED_FILES, RMO_FILES
from stratal.core.survey import Cancelled

pytest_plugins = ["support.cluster"]


def run(*words):
    return main([str(word) for word in words])


def read(path, *fields):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:], *(file.attributes(byte)[:] for byte in fields)


def semblances(capsys):
    words = capsys.readouterr().out.split()
    return float(words[1]), float(words[4])


@pytest.fixture(scope="module")
def case():
    return make_case(9, shape=(2, 24), offsets=np.arange(150, 3001, 150))


@pytest.fixture(scope="module")
def folder(case, tmp_path_factory):
    folder = tmp_path_factory.mktemp("gathers")
    by_offset = np.arange(case.samples[..., 0].size).reshape(-1, case.offsets.size).T.ravel()
    write_traces(folder / "gathers.sgy", case.samples, case.geometry, case.offsets, by_offset)
    write_traces(folder / "no-offsets.sgy", case.samples[:, :4], case.geometry)
    write_traces(folder / "stack.sgy", case.ideal[:, :, None], case.geometry)
    write_traces(folder / "model.sgy", case.model.rms[:, :, None], case.geometry)
    write_traces(folder / "small.sgy", case.model.rms[:, :9, None], case.geometry)
    return folder


def test_rmo_writes_its_five_files(case, folder, tmp_path):
    given = folder / "gathers.sgy"
    assert (
        run("rmo", given, "-o", tmp_path, "--velocity", folder / "model.sgy", "--water-time", 200)
        == 0
    )
    assert {path.name for path in tmp_path.iterdir()} == set(RMO_FILES)
    stack, velocity, skeleton = (
        read(tmp_path / name)[0].reshape(case.geometry.shape) for name in RMO_FILES[1:4]
    )
    assert case.correlation(stack) > 0.95
    assert case.percent_right(velocity) > 92
    assert np.median((skeleton / velocity)[skeleton > 0]) == pytest.approx(1, abs=0.002)
    traces, *headers = read(tmp_path / "gathers.sgy", 9, 37, 189, 193)
    assert np.array_equal(headers, read(given, 9, 37, 189, 193)[1:])
    traces = traces.reshape(-1, *case.geometry.shape)
    assert np.allclose(traces.sum(0) / np.maximum((traces != 0).sum(0), 1), stack, atol=1e-5)
    assert (tmp_path / "qc.png").stat().st_size > 100_000


def test_rmo_takes_depth_gathers_a_table_and_a_seabed(tmp_path):
    case = make_case(10, shape=(1, 24), unit="m", step=8.0)
    given = write_traces(tmp_path / "crp.sgy", case.samples, case.geometry, case.offsets)
    table, seabed, out = tmp_path / "model.txt", tmp_path / "seabed.csv", tmp_path / "out"
    np.savetxt(table, np.c_[case.geometry.z.values, case.interval][::5])
    seabed.write_text("inline,crossline,z\n100,300,148\n100,346,148\n")
    model = "--velocity", table, "--interval-velocity", "--seabed", seabed
    assert run("rmo", given, "-o", out, "--z-unit", "m", *model) == 0
    assert case.percent_right(read(out / "velocity.sgy")[0][None]) > 92


def test_flatten_gathers_writes_shifts_that_explain_its_gathers(folder, tmp_path, capsys):
    given = folder / "gathers.sgy"
    assert (
        run(
            "flatten-gathers",
            given,
            "-o",
            tmp_path,
            "--inlines",
            "100:100",
            "--crosslines",
            "300:306",
        )
        == 0
    )
    assert {path.name for path in tmp_path.iterdir()} == set(FLATTENED_FILES)
    before, after = semblances(capsys)
    assert after > before
    flat, records = read(tmp_path / "gathers.sgy", 9)
    shifts, offsets = read(tmp_path / "shifts.sgy", 37)
    assert not shifts[offsets == 150].any()
    z = 4.0 * np.arange(600)
    traces = read(given)[0][records - 7000]
    moved = [np.interp(z + shift, z, trace) for shift, trace in zip(shifts, traces, strict=True)]
    assert np.corrcoef(np.ravel(moved), flat.ravel())[0, 1] > 0.98


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("rmo stack.sgy", "post-stack"),
        ("flatten-gathers stack.sgy", "post-stack"),
        ("rmo no-offsets.sgy", "offset"),
        ("flatten-gathers no-offsets.sgy", "offset"),
        ("rmo gathers.sgy --velocity small.sgy", "another grid"),
        ("rmo gathers.sgy --velocity stack.sgy", "give velocities from"),
        ("rmo gathers.sgy --velocity absent.txt", "Cannot read the velocity"),
        ("rmo gathers.sgy --velocity -5", "the value -5"),
        ("rmo gathers.sgy --water-time 200 --seabed a.csv", "not both"),
        ("rmo gathers.sgy --memory 100MB", "--line-step"),
        ("rmo gathers.sgy --memory 600MB --scheduler local", "leave out --scheduler"),
        ("flatten-gathers gathers.sgy --memory 100MB", "may use 100 MB"),
        ("rmo gathers.sgy --memory lots", "not an amount of memory"),
        ("rmo gathers.sgy --scheduler nonsense", "not a scheduler's address"),
        ("rmo gathers.sgy -o .", "replace an input"),
        ("rmo gathers.sgy -o stack.sgy", "not a folder"),
    ],
)
def test_bad_input_gives_one_sentence_and_no_files(folder, monkeypatch, capsys, words, cause):
    monkeypatch.chdir(folder)
    files = set(folder.iterdir())
    command, *rest = words.split()
    assert run(command, "-o", "out", *rest) == 1
    assert cause in capsys.readouterr().err.splitlines()[-1]
    assert set(folder.iterdir()) == files


def stop(*_, **__):
    raise Cancelled


def test_a_stopped_run_leaves_the_earlier_results_and_resumes_on_a_cluster(
    folder, cluster, tmp_path, monkeypatch, capsys
):
    def stop_the_third(*arguments):
        stages.append(arguments[1])
        return stop() if len(stages) == 3 else pick_stage(*arguments)

    monkeypatch.chdir(folder)
    monkeypatch.setattr(picking, "STAGE_SAMPLES", 150_000)
    monkeypatch.setattr(moveout, "moveout_picture", lambda *_: Figure((1, 1)))
    words = "rmo", "gathers.sgy", "--velocity", "model.sgy", "--water-time", 200, "-o"
    plain, out = tmp_path / "plain", tmp_path / "out"
    assert run(*words, plain) == 0

    stages, pick_stage = [], picking._pick_stage
    monkeypatch.setattr(picking, "_pick_stage", stop_the_third)
    out.mkdir()
    (out / "stack.sgy").write_text("earlier")
    assert run(*words, out) == 130
    with monkeypatch.context() as patch:
        patch.setattr(moveout, "moveout_picture", stop)
        assert run(*words, out, "--scheduler", cluster.address) == 130
    assert "did 50% of the scan" in capsys.readouterr().err
    assert [path.read_text() for path in out.glob("[!.]*")] == ["earlier"]

    assert run(*words, out) == 0
    assert [bins[0] for bins in stages] == [0, 12, 24, 24, 36]
    assert {path.name for path in out.iterdir()} == set(RMO_FILES)
    for name in RMO_FILES[:4]:
        assert (out / name).read_bytes() == (plain / name).read_bytes()


@pytest.mark.parametrize("other", [("--velocity", 2100), ("--water-time", 300), ("--fastest", 5)])
def test_a_scan_is_not_resumed_with_other_settings(folder, tmp_path, monkeypatch, capsys, other):
    monkeypatch.setattr(rmo_run, "fit_correction", stop)
    words = "rmo", folder / "gathers.sgy", "-o", tmp_path, "--crosslines", "300:306"
    words += "--velocity", 2000, "--water-time", 200
    for more, resumes in ((), False), ((), True), (other, False):
        assert run(*words, *more) == 130
        assert ("Resuming" in capsys.readouterr().err) == resumes


@pytest.mark.parametrize("command", ["rmo", "flatten-gathers"])
def test_the_gulf_of_mexico_gather_gets_flatter(shared, tmp_path, capsys, command):
    assert run(command, shared / "data/gathers/gom_cdp_nmo.su", "-o", tmp_path) == 0
    before, after = semblances(capsys)
    assert after > 1.1 * before

"""A survey gives the same horizons in memory, in tiles, on a cluster and after an interruption."""

import errno
import json
import shutil
import tracemalloc
from collections import namedtuple
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pytest
from scipy import signal
from support import geology, sequences
from support.cases import basins

from stratal.app.cli.main import main
from stratal.core import (
    Cancelled,
    Fill,
    FlattenSettings,
    Point,
    Progress,
    Seed,
    StratalError,
    Tie,
    Unconformity,
    Volume,
    Weights,
    open_survey,
    read_volume,
    track_horizons,
    write_segy,
)
from stratal.core.faults.detect import _detect
from stratal.core.faults.strokes import Stroke, StrokePlane
from stratal.core.flatten.tracking import track_with
from stratal.core.large.workers import Workers
from stratal.core.large.workspace import SCRATCH, open_workspace
from stratal.core.runs import flatten as module
from stratal.core.runs.flatten import Resources, estimate_memory, flatten_file
from stratal.core.survey import SILENT
from stratal.core.survey.lazy import WrappedArray

pytest_plugins = ["support.cluster"]

CASE = geology.make((61, 203, 72), 3, throw=9, lean=0.12)
TIED = (5, 5, 0), (55, 190, 9), (30, 60, 2)  # array indices, and how far off the reflector
SETTINGS = FlattenSettings(
    epsilon=0.3,
    seeds=(Seed(10, 10), Seed(50, 180)),
    ties=(
        Tie("A", tuple(Point(i + 1, x + 1, 4 * (CASE.depth(35, i, x) + e)) for i, x, e in TIED)),
    ),
)
STROKE = Stroke(points=(Point(20, 40, 40), Point(20, 48, 240)), plane=StrokePlane.INLINE, reach=12)


class SmallTiles(Workers):
    """Cuts every step into several parts, and notes how many."""

    slots = 6

    def __init__(self):
        super().__init__(1e9)
        self.parts = []

    def run(self, tasks, progress):
        self.parts.append((tasks[0].name, len(tasks)))
        return super().run(tasks, progress)


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder, samples = tmp_path_factory.mktemp("survey"), CASE.amplitude.copy()
    samples[:9, 170:] = samples[40:44, 30:36] = samples[:, :50, :7] = 0
    write_segy(folder / "cube.sgy", Volume.from_array(samples))
    write_segy(folder / "weights.sgy", CASE.volume.with_data(CASE.weights))
    return folder


@pytest.fixture(scope="module")
def run(inputs):
    def run(folder, **options):
        file, weights = open_survey(inputs / "cube.sgy"), inputs / "weights.sgy"
        return flatten_file(file, folder, SETTINGS, strokes=[STROKE], weights=weights, **options)

    return run


@pytest.fixture(scope="module")
def in_memory(run, tmp_path_factory):
    folder = tmp_path_factory.mktemp("in-memory")
    run(folder)
    return folder


@pytest.fixture
def tiles(monkeypatch):
    """Workers that take the place of any scheduler."""
    workers = SmallTiles()
    monkeypatch.setattr(module, "open_workers", contextmanager(lambda *_, **__: (yield workers)))
    return workers


def assert_same(folder, expected):
    """RGT within 0.05 sample, and nothing else left in the folder."""
    listed = [sorted(p.relative_to(each) for p in each.rglob("*")) for each in (folder, expected)]
    assert listed[0] == listed[1]
    for name, tolerance in (("rgt", 0.05 * 4), ("flat", 0.01), ("confidence", 0.01)):
        found, wanted = (read_volume(each / f"{name}.sgy").data for each in (folder, expected))
        np.testing.assert_allclose(found, wanted, rtol=0, atol=tolerance)
    assert (folder / "review.csv").read_text() == (expected / "review.csv").read_text()
    found, wanted = ((each / "faults/sticks.txt").read_text() for each in (folder, expected))
    assert found == wanted != ""
    found, wanted = (json.loads((each / "report.json").read_text()) for each in (folder, expected))
    assert found | {"seconds": 0} == wanted | {"seconds": 0}


def test_a_run_stopped_twice_resumes_in_tiles_and_gives_the_same(run, in_memory, tiles, tmp_path):
    said, resources = [], Resources(scheduler="local")
    for stop in (0.4, 0.8):  # in the draft, and after rgt.sgy

        def report(stage, fraction, stop=stop):
            if fraction > stop:
                raise Cancelled

        with pytest.raises(Cancelled):
            run(tmp_path, resources=resources, progress=Progress(report), warn=said.append)
        assert all(path.name.startswith(".") for path in tmp_path.iterdir())
    [written] = tmp_path.rglob("rgt.sgy")
    stamp = written.stat().st_mtime_ns
    run(tmp_path, resources=resources, warn=said.append)

    assert_same(tmp_path, in_memory)
    assert sum("Resuming" in sentence for sentence in said) == 2
    assert (tmp_path / "rgt.sgy").stat().st_mtime_ns == stamp
    assert sum("slopes.estimate" in name for name, _ in tiles.parts) == 1
    # The longest pairs of pilots reach across this survey, so only those steps may be one tile.
    whole = {name.rpartition(":")[2] for name, count in tiles.parts if count < 3}
    assert whole <= {"_correlate", "far_constraints", "measure_agreement", "without_erased"}


def test_a_cluster_gives_the_same_when_a_worker_is_killed(run, in_memory, cluster, tmp_path):
    killer, scratch = cluster.killer(after=0.06), tmp_path / "elsewhere"
    resources = Resources(scheduler=cluster.address, scratch=scratch)
    run(tmp_path / "out", resources=resources, progress=killer.progress)
    assert killer.killed
    assert_same(tmp_path / "out", in_memory)
    assert not list(scratch.glob("*"))


@pytest.mark.parametrize("kind", ["narrow", "finely sampled"])
def test_other_grids_have_no_seams(kind, tmp_path):
    samples = geology.make(
        (7, 150, 60) if kind == "narrow" else (130, 18, 50), 4, throw=6
    ).amplitude
    volume = Volume.from_array(
        samples if kind == "narrow" else signal.resample(samples, 100, axis=2)
    )
    expected = track_horizons(volume).strata.positions
    with open_workspace(tmp_path / "scratch", kind, SmallTiles()) as space:
        found = track_with(space, volume.with_data(WrappedArray(volume.data))).strata.positions[...]
    np.testing.assert_allclose(found, expected, rtol=0, atol=0.05)


def test_far_correlation_has_no_seams(tmp_path):
    case, workers = geology.make((20, 700, 80), 5, throw=9, lean=0.1), SmallTiles()
    points = (Point(10, x + 1, 4 * (case.depth(40, 9, x) + e)) for x, e in [(100, 0), (600, 9)])
    settings, volume = FlattenSettings(ties=(Tie("A", tuple(points)),)), case.volume
    marks = np.zeros(case.age.shape, np.int8)
    marks[:, 200:210, 30:60], marks[:, 420:426] = -127, 127
    expected = track_horizons(volume, settings, weights=Weights(marks))
    with open_workspace(tmp_path / "scratch", "long", workers) as space:
        lazy = volume.with_data(WrappedArray(volume.data))
        found = track_with(space, lazy, settings, weights=Weights(WrappedArray(marks)))
        np.testing.assert_allclose(
            found.strata.positions[...], expected.strata.positions, atol=0.05
        )
        np.testing.assert_allclose(found.confidence().data, expected.confidence().data, atol=0.01)
        assert found.places_to_check == expected.places_to_check
    assert min(count for _, count in workers.parts) >= 2


def test_detection_on_a_narrow_survey_stays_within_a_tasks_memory(tmp_path):
    discontinuity = np.random.default_rng(0).random((2, 3, 600, 20), np.float32)
    expected, allowed = _detect(discontinuity, 2, SILENT), 6e6
    with open_workspace(tmp_path / "scratch", "narrow", Workers(allowed)) as space:
        tracemalloc.start()
        try:
            found = space.run(_detect, WrappedArray(discontinuity, axis=1, stride=2), 2, SILENT)
            _, peak = tracemalloc.get_traced_memory()
        finally:
            tracemalloc.stop()
        np.testing.assert_array_equal(found[...], expected)
    assert peak < allowed


def test_stages_are_not_used_for_a_survey_that_has_changed(inputs, tiles, tmp_path):
    def stop(stage, fraction):
        if stage == "Filtering":
            raise Cancelled

    path, said = shutil.copy(inputs / "cube.sgy", tmp_path), []
    for samples in (CASE.amplitude, -CASE.amplitude):
        write_segy(path, Volume.from_array(samples))
        options = {"resources": Resources(scheduler="local"), "progress": Progress(stop)}
        with pytest.raises(Cancelled):
            flatten_file(open_survey(path), tmp_path / "out", SETTINGS, warn=said.append, **options)
        assert (tmp_path / "out" / SCRATCH / "slopes.stage").exists()
    assert not said


@pytest.mark.parametrize(
    ("error", "status", "cause"),
    [(KeyboardInterrupt(), 130, "Stopped"), (OSError(errno.ENOSPC, "Full"), 1, "Full; make room")],
)
def test_a_stopped_run_says_what_it_kept_and_a_run_in_memory_removes_that(
    inputs, tiles, tmp_path, monkeypatch, capsys, error, status, cause
):
    def stop(*_, **__):
        raise error

    words = ["flatten", str(inputs / "cube.sgy"), "-o", str(tmp_path), "--inlines", "1:16"]
    monkeypatch.setattr(module, "track_with", stop)
    assert main([*words, "--scheduler", "local"]) == status
    *_, sentence, last = capsys.readouterr().err.splitlines()
    assert cause in last
    assert f"kB) are kept in {tmp_path / SCRATCH}; run the same command" in sentence

    monkeypatch.setattr(module, "track_and_write", lambda *_, **__: {})
    flatten_file(open_survey(inputs / "cube.sgy"), tmp_path, FlattenSettings())
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--seed 2,200", "on a dead trace"),
        ("--inlines 1:9 --crosslines 172:200", "Every sample of cube.sgy is zero"),
        ("--weights nulls.sgy", "The weights run from -999"),
    ],
)
def test_bad_input_is_refused_before_the_tiles_and_leaves_nothing(
    inputs, tiles, tmp_path, monkeypatch, capsys, words, cause
):
    monkeypatch.chdir(tmp_path)
    weights = CASE.weights.copy()
    weights[-1, -1] = -999
    write_segy("nulls.sgy", CASE.volume.with_data(weights))
    command = ["flatten", str(inputs / "cube.sgy"), "-o", "out", "--scheduler", "local"]
    assert main([*command, *words.split()]) == 1
    assert cause in capsys.readouterr().err.splitlines()[-1]
    assert not tiles.parts
    assert not (tmp_path / "out").exists()


@pytest.fixture
def huge(tmp_path, monkeypatch):
    """A cube of 4 GB that takes no room on disk."""
    monkeypatch.chdir(tmp_path)
    np.lib.format.open_memmap("huge.npy", "w+", np.float32, (1000, 1000, 1000))
    return lambda words: main(["flatten", "huge.npy", "-o", "out", *words.split()])


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (
            "--memory 2GB --method lbfgs",
            ["lbfgs", " GB of memory", "may use 2 GB", "crop or decimate", "default method"],
        ),
        ("--memory 100MB", ["multiscale", "may use 100 MB", "crop or decimate"]),
        ("--memory 1GB --scheduler local", ["GB of memory and may use 1 GB", "leave out --sch"]),
        ("--memory lots", ["not an amount of memory"]),
    ],
)
def test_too_little_memory_is_refused_with_the_choices(huge, capsys, tmp_path, words, said):
    assert huge(words) == 1
    sentence = capsys.readouterr().err.splitlines()[-1]
    assert all(part in sentence for part in said), sentence
    assert not (tmp_path / "out").exists()


def test_too_little_scratch_is_refused_before_the_work(huge, tmp_path, monkeypatch):
    file = open_survey("huge.npy")
    need = estimate_memory(file, FlattenSettings())
    assert need.least < 2e9 < 4 * 4e9 < need.in_memory
    room = namedtuple("Usage", "free")(15e9)  # for the results or for scratch, and not for both
    monkeypatch.setattr(shutil, "disk_usage", lambda path: room)
    with pytest.raises(
        StratalError, match=r"Scratch needs [\d.]+ GB and the results .* 15 GB free"
    ):
        flatten_file(
            file, tmp_path / "out", FlattenSettings(), resources=Resources(memory=2 * 10**9)
        )
    assert not (tmp_path / "out").exists()


def test_packages_and_clinoforms_in_tiles_are_those_in_memory(tmp_path):
    case = basins.make("clinoforms", 1, (16, 700, 280))
    volume, (top, base) = case.volume, sequences.clinoform_bounds(case)
    top.horizon.z[:, 40:90] = np.nan
    slump = Unconformity(replace(base.horizon, z=base.horizon.z + 200), Fill.PROPORTIONAL)
    settings = FlattenSettings(unconformities=(top, slump), auto_faults=False)
    whole, workers = track_horizons(volume, settings), SmallTiles()
    workers.slots = 2
    with open_workspace(tmp_path, "", workers) as space:
        streamed = track_with(space, volume.with_data(WrappedArray(volume.data)), settings)
        np.testing.assert_allclose(
            streamed.strata.positions[...], whole.strata.positions, atol=0.05
        )
        confidence = streamed.confidence_field.values[...]
        np.testing.assert_allclose(confidence, whole.confidence_field.values, atol=0.01)
        assert len(streamed.proposed_unconformities) == len(whole.proposed_unconformities) > 0
    assert any(name.endswith("scan_slopes") and count > 1 for name, count in workers.parts)

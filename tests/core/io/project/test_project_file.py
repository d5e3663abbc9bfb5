import io
import itertools
import json
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stratal.core.faults.edits import FaultEdits
from stratal.core.faults.sticks import Fault, Stick
from stratal.core.faults.strokes import Stroke, StrokePlane
from stratal.core.flatten.settings import FlattenSettings, Method, Seed, Tie
from stratal.core.io.import_settings import Crop, ImportSettings
from stratal.core.io.project import guidance
from stratal.core.io.project.fields import Fields
from stratal.core.io.project.file import ProjectFile, checking, read_project, write_project
from stratal.core.io.project.source import SurveySource
from stratal.core.survey import Cancelled, Point, Progress, StratalError, Volume

VOLUME = Volume.from_array(np.random.default_rng(0).normal(size=(4, 6, 10)))
POINTS = Point(1, 2.25, 4.1), Point(3, 5, 1 / 3)
MARKING = FaultEdits(
    faults=(Fault('<b>"Ø"\n', (Stick(POINTS),)),),
    strokes=(
        Stroke(points=POINTS, plane=StrokePlane.HORIZONTAL, strength=0.3, reach=2, erase=True),
    ),
)
SETTINGS = FlattenSettings(
    method=Method.PAINTING, epsilon=0.0, seeds=(Seed(1, 2),), ties=(Tie("Top", POINTS),)
)
GRID = np.float32([[1, np.nan, 3], [4, 5, 6]])

# Saves a larger project over the one given, and meets with an accident half way.
ACCIDENT = """
import os, resource, signal, sys
from pathlib import Path
import numpy as np
from stratal.core.io.project.file import ProjectFile, read_project, write_project
from stratal.core.survey import Progress, StratalError

def report(stage, fraction):
    if sys.argv[2] == "kill" and fraction > 0.4:
        os.kill(os.getpid(), signal.SIGKILL)

path = Path(sys.argv[1])
noise = np.random.default_rng(0).random(2**20)
larger = ProjectFile(read_project(path).source, {"a": {"b": noise}})
if sys.argv[2] == "full":
    resource.setrlimit(resource.RLIMIT_FSIZE, (2**20, 2**20))
try:
    write_project(path, larger, progress=Progress(report))
except StratalError as error:
    print(error)
"""


@pytest.fixture(scope="module")
def project():
    cropped = ImportSettings(inline_byte=9, z=Crop(0, 36))
    source = replace(SurveySource.of(VOLUME, None, cropped), path=Path("/data/a.sgy").absolute())
    parts = {
        "faults": guidance.faults_tree(MARKING),
        "flatten": guidance.flatten_tree(SETTINGS),
        "other": {"grids": [GRID, GRID.T, GRID.astype(">f8"), GRID[:0]]},
    }
    return ProjectFile(source, parts)


@pytest.fixture(scope="module")
def good(project, tmp_path_factory):
    write_project(path := tmp_path_factory.mktemp("good") / "good.stratal", project)
    return path


def read_all(path):
    project = read_project(path)
    with checking(path):
        parts = Fields(project.parts)
        marking = guidance.read_faults_part(parts.group("faults"), VOLUME.geometry)
        return project, marking, guidance.read_flatten_part(parts.group("flatten"), VOLUME.geometry)


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def altered(good, changes):
    with zipfile.ZipFile(path := good.with_name("altered.stratal"), "w") as archive:
        for name, content in (members(good) | changes).items():
            archive.writestr(name, content)
    return path


def test_everything_comes_back_exactly(project, good):
    read, marking, flatten = read_all(good)
    assert (marking, flatten) == (MARKING, SETTINGS)
    assert replace(read.source, nearby=None) == project.source
    assert read.source.nearby == project.source.path
    for back, grid in zip(
        read.parts["other"]["grids"], project.parts["other"]["grids"], strict=True
    ):
        np.testing.assert_array_equal(back, grid)
    np.testing.assert_array_equal(np.load(io.BytesIO(members(good)["arrays/1.npy"])), GRID.T)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")
@pytest.mark.parametrize("accident", ["kill", "full"])
def test_the_last_save_survives_a_kill_and_a_full_disk(good, tmp_path, accident):
    (path := tmp_path / "work.stratal").write_bytes(good.read_bytes())
    command = [sys.executable, "-c", ACCIDENT, path, accident]
    run = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert path.read_bytes() == good.read_bytes()
    if accident == "kill":
        assert run.returncode == -9
        assert max(each.stat().st_size for each in tmp_path.iterdir()) > 2**20
    else:
        assert run.stdout.startswith(f"Cannot write {path}")
        assert list(tmp_path.iterdir()) == [path]


def test_a_cancelled_save_and_one_over_the_survey_write_nothing(project, tmp_path):
    (path := tmp_path / "work.stratal").write_text("before")
    with pytest.raises(Cancelled):
        write_project(path, replace(project, parts={}), progress=Progress(cancelled=lambda: True))
    with pytest.raises(StratalError, match="replace an input"):
        write_project(path, replace(project, source=replace(project.source, path=path)))
    assert [each.read_text() for each in tmp_path.iterdir()] == ["before"]


def test_a_newer_version_is_refused_whatever_else_it_holds(good):
    newer = json.dumps({"format": "stratal-project", "version": 3, "survey": {"$array": 3}})
    with pytest.raises(StratalError, match=r"newer Stratal, in format 3.*update Stratal"):
        read_project(altered(good, {"project.json": newer}))


def test_pickles_and_arrays_that_claim_too_much_are_refused(good):
    pickled, huge = io.BytesIO(), io.BytesIO()
    np.save(pickled, np.array([{}], object))
    header = {"descr": "<f4", "fortran_order": False, "shape": (10**6, 10**6)}
    np.lib.format.write_array_header_1_0(huge, header)
    for content in (pickled, huge):
        with pytest.raises(StratalError, match="not a whole array of numbers"):
            read_project(altered(good, {"arrays/0.npy": content.getvalue()}))


def test_any_changed_byte_or_cut_is_noticed_or_harmless(good):
    sound, path, refused = good.read_bytes(), good.with_name("flipped.stratal"), 0
    for n, byte in enumerate(sound):
        flipped = sound[:n] + bytes([byte ^ (1 << n % 8)]) + sound[n + 1 :]
        path.write_bytes(flipped if n % 7 else sound[:n])
        try:
            read, marking, flatten = read_all(path)
        except StratalError:
            refused += 1
            continue
        assert (marking, flatten) == (MARKING, SETTINGS)
        np.testing.assert_array_equal(read.parts["other"]["grids"][0], GRID)
    assert refused > len(sound) / 2


def test_any_changed_bit_in_the_header_of_a_large_array_is_noticed(good):
    """The checksum of a large member is not seen until after its header has been read."""
    np.save(large := io.BytesIO(), np.zeros(5000, np.float32))
    path = altered(good, {"arrays/0.npy": large.getvalue()})
    sound = path.read_bytes()
    start = sound.index(large.getvalue()[:128])
    for n, bit in itertools.product(range(start, start + 80), range(8)):
        path.write_bytes(sound[:n] + bytes([sound[n] ^ 1 << bit]) + sound[n + 1 :])
        with pytest.raises(StratalError, match="damaged"):
            read_project(path)


def places(tree):
    for key in tree if isinstance(tree, dict) else range(len(tree)):
        yield tree, key
        if isinstance(tree[key], dict | list):
            yield from places(tree[key])


ODD = [None, True, -1, 0, 0.5, 1e300, 10**400, float("nan"), "", "\0", [], [[]], {}]


@settings(max_examples=400, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.sampled_from([*ODD, {"$array": "arrays/0.npy"}]))
def test_any_wrong_value_is_read_or_refused_in_a_sentence(good, place, value):
    document = json.loads(members(good)["project.json"])
    every = list(places(document))
    holder, key = every[place % len(every)]
    holder[key] = value
    said = "altered.stratal was read"
    try:
        read, marking, _ = read_all(altered(good, {"project.json": json.dumps(document)}))
        read.source.locate(good.parent)
        marking.weights(VOLUME.geometry)
    except StratalError as error:
        said = str(error)
    assert said.startswith("altered.stratal")

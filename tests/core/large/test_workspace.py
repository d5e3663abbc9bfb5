import hashlib
import os
import pickle

import numpy as np
import pytest

from stratal.core import Cancelled, StratalError
from stratal.core.flatten.surfaces import uncross
from stratal.core.large import workspace
from stratal.core.large.steps import tiled
from stratal.core.large.workers import Workers
from stratal.core.large.workspace import open_workspace
from stratal.core.survey.lazy import WrappedArray

STACK = np.cumsum(np.ones((3, 40, 40), np.float32), axis=0)


def in_scratch(space):
    return space.run(uncross, WrappedArray(STACK, axis=1, stride=4))


def never():
    raise AssertionError("a finished stage was done again")


@pytest.fixture
def left(tmp_path):
    """The scratch folder of a run that was stopped after one stage."""

    def run():
        with open_workspace(tmp_path / "scratch", "survey", Workers(4000)) as space:
            space.stage("first", lambda: (in_scratch(space), "note"))
            unfinished = in_scratch(space)
            assert unfinished.folder.is_dir()
            raise Cancelled

    with pytest.raises(Cancelled):
        run()
    return tmp_path / "scratch"


def test_a_stopped_run_keeps_its_stages_alone_and_a_finished_one_nothing(left):
    assert sum(path.is_dir() for path in left.iterdir()) == 1
    with open_workspace(left, "survey", Workers(1e9)) as space:
        array, note = space.stage("first", never)
        assert note == "note"
        np.testing.assert_array_equal(array[...], STACK)
    assert not left.exists()


def test_an_array_that_no_stage_keeps_is_removed_when_dropped(tmp_path):
    with open_workspace(tmp_path / "scratch", "survey", Workers(4000)) as space:
        array = in_scratch(space)
        folder = array.folder
        assert len(list(folder.iterdir())) > 1
        del array
        assert not folder.exists()


@pytest.mark.parametrize("stride", [0.5, 2])
def test_a_step_that_declares_the_wrong_stride_is_refused(tmp_path, stride):
    wrong = tiled(inline_axes=1, stride=stride)(uncross.function)
    with (
        open_workspace(tmp_path / "scratch", "survey", Workers(4000)) as space,
        pytest.raises(ValueError, match="declared stride"),
    ):
        space.run(wrong, WrappedArray(STACK, axis=1, stride=4))


@pytest.mark.parametrize("harm", ["other input", "short block", "changed record"])
def test_stages_that_cannot_be_trusted_are_done_again(left, harm):
    if harm == "short block":
        next(left.glob("*/0")).write_bytes(b"")
    if harm == "changed record":
        record = left / "first.stage"
        record.write_bytes(record.read_bytes().replace(b"note", b"nota"))
    with open_workspace(
        left, "other" if harm == "other input" else "survey", Workers(1e9)
    ) as space:
        assert space.stage("first", lambda: "again") == "again"
        assert not any(path.is_dir() for path in left.iterdir())


def test_a_record_in_scratch_runs_no_code(left, tmp_path):
    class Maker:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "made"),)

    record = pickle.dumps(Maker())
    (left / "first.stage").write_bytes(hashlib.sha256(record).digest() + record)
    with open_workspace(left, "survey", Workers(1e9)) as space:
        assert not space.finished
    assert not (tmp_path / "made").exists()


@pytest.mark.parametrize(
    "made",
    [
        np.array([1, "a"], object).__reduce__(),
        (np.ndarray, ((1,), "O", bytes(8))),
        (workspace._numbers, ("O", (1,), bytes(8))),
        (workspace._numbers, ("i4,O", (1,), bytes(12))),
    ],
)
def test_a_record_in_scratch_makes_no_array_of_objects(left, made):
    class Maker:
        def __reduce__(self):
            return made

    record = pickle.dumps(Maker())
    (left / "first.stage").write_bytes(hashlib.sha256(record).digest() + record)
    with open_workspace(left, "survey", Workers(1e9)) as space:
        assert not space.finished


def test_arrays_and_scalars_come_back_from_a_stage_as_they_were(tmp_path):
    grid = np.arange(24, dtype=np.float32).reshape(4, 6)
    values = grid, grid.T, grid[0, ::2], grid[:0], grid > 5, np.array(3), np.float64(2), np.True_
    with open_workspace(tmp_path / "scratch", "survey", Workers(1e9)) as space:
        space.stage("first", lambda: values)
        again = space.stage("first", never)
    for old, new in zip(values, again, strict=True):
        assert type(new) is type(old)
        np.testing.assert_array_equal(new, old, strict=True)
    assert again[0].flags.writeable


def test_a_second_run_is_refused_and_harms_nothing(left):
    with open_workspace(left, "survey", Workers(1e9)) as space:
        second = open_workspace(left, "other", Workers(1e9))
        with pytest.raises(StratalError, match="Another run"):
            second.__enter__()
        np.testing.assert_array_equal(space.stage("first", never)[0][...], STACK)

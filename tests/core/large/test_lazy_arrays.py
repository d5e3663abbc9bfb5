import itertools
import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stratal.core import StratalError
from stratal.core.large import stored
from stratal.core.large.stored import Stored, write_block
from stratal.core.survey import lazy
from stratal.core.survey.computed import Computed
from stratal.core.survey.lazy import WrappedArray

WHOLE = np.arange(5 * 7 * 6 * 4, dtype=np.float32).reshape(5, 7, 6, 4)
QUICK = settings(max_examples=60, deadline=None, derandomize=True)


def index(count):
    ends = st.none() | st.integers(-count - 1, count + 1)
    return st.integers(-count, count - 1) | st.builds(slice, ends, ends, st.integers(1, 4))


def edges(count):
    return st.sets(st.integers(1, count - 1), max_size=2).map(lambda s: (0, *sorted(s), count))


def store(folder, array, cuts):
    spans = ([slice(*pair) for pair in itertools.pairwise(bounds)] for bounds in cuts)
    for number, box in enumerate(itertools.product(*spans)):
        write_block(folder, number, array[box])
    return Stored(folder, cuts, array.dtype, axis=1, stride=1)


@QUICK
@given(
    st.tuples(*map(edges, WHOLE.shape)),
    st.tuples(*map(index, WHOLE.shape)),
    st.lists(st.tuples(st.integers(-7, 6), st.integers(-6, 5)), max_size=6),
    st.sampled_from([8, 100, 10**6]),
)
def test_a_stored_array_is_indexed_as_numpy_does_it(cuts, key, places, slab):
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        for module in (stored, lazy):
            patch.setattr(module, "SLAB_BYTES", slab)
        array = store(Path(folder), WHOLE, cuts)
        np.testing.assert_array_equal(array[key], WHOLE[key], strict=True)
        np.testing.assert_array_equal(array[..., key[3]], WHOLE[..., key[3]], strict=True)
        i, x = np.array(places, int).reshape(-1, 2).T
        np.testing.assert_array_equal(array[1:, i, x], WHOLE[1:, i, x], strict=True)


@QUICK
@given(st.tuples(*map(index, WHOLE.shape[1:])))
def test_a_computed_array_is_indexed_as_numpy_does_it(key):
    array = Computed(lambda i, x, samples: WHOLE[0, i, x][:, samples], WHOLE.shape[1:])
    np.testing.assert_array_equal(array[key], WHOLE[0][key], strict=True)


def test_a_lazy_array_is_never_loaded_by_accident():
    array = WrappedArray(WHOLE[0])
    with pytest.raises(TypeError, match="larger than memory"):
        np.abs(array)
    for key in (7, (0, 0, 0, 0), slice(None, None, -1), [0, 1], (0, 0, [1]), WHOLE[0] > 0):
        with pytest.raises(IndexError):
            array[key]


def test_a_block_that_is_lost_or_cut_short_is_an_error(tmp_path):
    array = store(tmp_path, WHOLE, ((0, 2, 5), (0, 7), (0, 6), (0, 4)))
    assert array.is_whole()
    (tmp_path / "1").write_bytes(b"\0" * 8)
    (tmp_path / "0").unlink()
    assert not array.is_whole()
    for horizon in (0, 4):
        with pytest.raises(StratalError, match="missing or cut short"):
            array[horizon]

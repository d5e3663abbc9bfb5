import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from stratal.core.survey.boxes import cut_box

GRID = np.arange(30 * 30).reshape(30, 30)
RISING = st.builds(range, st.integers(0, 30), st.integers(0, 30), st.integers(1, 9))


@given(st.tuples(RISING, RISING), st.tuples(st.integers(1, 12), st.integers(1, 12)))
def test_parts_make_up_the_box_and_each_has_a_chunk_to_itself(wanted, sizes):
    whole = GRID[np.ix_(*wanted)]
    found, chunks = np.full_like(whole, -1), []
    for at, part in cut_box(wanted, sizes):
        found[at] = GRID[part]
        i, x = np.divmod(GRID[part].ravel(), 30)
        [chunk] = set(zip(i // sizes[0], x // sizes[1], strict=True))
        chunks.append(chunk)
    np.testing.assert_array_equal(found, whole)
    assert len(set(chunks)) == len(chunks)

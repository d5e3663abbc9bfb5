import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from stratal.core.large.tiles import MapShape, plan_tiles

QUICK = settings(max_examples=60, deadline=None, derandomize=True)


@QUICK
@given(
    st.builds(MapShape, st.integers(1, 700), st.integers(1, 700)),
    st.tuples(st.integers(0, 40), st.integers(0, 130)),
    st.integers(1, 400_000),
    st.integers(1, 9),
    st.sampled_from([4, 8, 16]),
)
def test_tiles_cover_the_map_once_with_their_margins(grid, margins, traces, at_once, grain):
    tiles, covered = plan_tiles(grid, margins, traces, at_once, grain), np.zeros(grid, int)
    for tile in tiles:
        covered[tuple(slice(span.first, span.last) for span in tile)] += 1
        for span, count in zip(tile, grid, strict=True):
            assert span.start % grain == span.first % grain == 0
            assert span.first < span.last
            assert span.start <= max(span.first - margins[0], 0)
            assert min(span.last + margins[1], count) <= span.stop <= count
    assert (covered == 1).all()
    largest = max(np.prod([span.stop - span.start for span in tile]) for tile in tiles)
    assert largest <= max(traces, (sum(margins) + 32 + 3 * grain) ** 2)


def test_a_map_that_fits_is_one_tile():
    assert len(plan_tiles(MapShape(400, 700), (36, 36), 280_000)) == 1

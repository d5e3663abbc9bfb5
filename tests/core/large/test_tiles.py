import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from stratal.core.large.tiles import Grid, plan_tiles

QUICK = settings(max_examples=60, deadline=None, derandomize=True)


@QUICK
@given(
    st.builds(Grid, st.integers(1, 700), st.integers(1, 700)),
    st.tuples(st.integers(0, 40), st.integers(0, 130)),
    st.integers(1, 400_000),
    st.integers(1, 9),
)
def test_tiles_cover_the_map_once_with_their_margins(grid, margins, traces, at_once):
    tiles, covered = plan_tiles(grid, margins, traces, at_once), np.zeros(grid, int)
    for tile in tiles:
        covered[tuple(slice(span.first, span.last) for span in tile)] += 1
        for span, count in zip(tile, grid, strict=True):
            assert span.start % 4 == span.first % 4 == 0
            assert span.start <= max(span.first - margins[0], 0)
            assert min(span.last + margins[1], count) <= span.stop <= count
    assert (covered == 1).all()
    largest = max(np.prod([span.stop - span.start for span in tile]) for tile in tiles)
    assert largest <= max(traces, (sum(margins) + 44) ** 2)


def test_a_map_that_fits_is_one_tile_and_strips_keep_their_lines_whole():
    assert len(plan_tiles(Grid(400, 700), (36, 36), 280_000)) == 1
    strips = plan_tiles(Grid(400, 700), (8, 8), 50_000, whole=0)
    assert len(strips) > 5
    assert {tile.inlines for tile in strips} == {(0, 0, 400, 400)}

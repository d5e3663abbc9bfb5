import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from stratal.core.faults.raster import DrawnMarks, rasterise, weight_volume
from stratal.core.faults.sticks import Fault, Stick
from stratal.core.faults.strokes import Stroke, StrokePlane, to_indices
from stratal.core.faults.surface import fault_mesh
from stratal.core.faults.weights import FULL, Weights
from stratal.core.survey import Axis, Geometry, Point, StratalError

GRID = Geometry(Axis(100, 2, 40), Axis(300, 1, 60), Axis(1000, 4, 50, "ms"))
LINE = Geometry(Axis(100, 1, 1), GRID.crosslines, GRID.z)


def points(*indices):
    return tuple(Point(100 + 2 * i, 300 + x, 1000 + 4 * t) for i, x, t in indices)


def fault(*sticks):
    return Fault("F", tuple(Stick(points(*stick)) for stick in sticks))


def marked(*sticks, grid=GRID):
    return rasterise(grid, faults=[fault(*sticks)]).marks == FULL


def plane(i, t):
    return 12 + 0.3 * i + 0.5 * t


def on_inline(i, *samples):
    return [(i, plane(i, t), t) for t in samples]


def assert_is_the_plane(marks):
    i, x, t = np.indices(GRID.shape)
    away = np.abs(x - plane(i, t))
    assert marks[away <= 1.5].all()
    assert not marks[away > 3.5].any()


def test_sticks_on_three_lines_make_the_plane_whatever_their_order_direction_and_nodes():
    tidy = marked(on_inline(0, 0, 49), on_inline(17, 0, 49), on_inline(39, 0, 49))
    untidy = marked(on_inline(17, 49, 30, 8, 0), on_inline(39, 0, 49, 20), on_inline(0, 49, 0))
    assert_is_the_plane(tidy)
    assert_is_the_plane(untidy)


def test_sticks_on_time_slices_make_the_plane():
    def on_slice(t, *inlines):
        return [(i, plane(i, t), t) for i in inlines]

    assert_is_the_plane(marked(on_slice(49, 0, 39), on_slice(0, 39, 11, 0), on_slice(20, 0, 39)))


def test_sticks_on_crosslines_make_the_surface_between_them():
    marks = marked(*([(5 + x / 6, x, 0), (25 + x / 6, x, 49)] for x in (59, 0, 30)))
    i, x, t = np.indices(GRID.shape)
    away = np.abs(i - (5 + x / 6 + 20 * t / 49))
    assert marks[away <= 1.5].all()
    assert not marks[away > 3.5].any()


def test_curved_fault_follows_sticks_on_inlines_and_crosslines_together():
    sticks = [[(i, x, 0), (i, x + 4, 49)] for i, x in [(15, 12), (0, 10)]]
    sticks += [[(i, x, 0), (i - 4, x, 49)] for i, x in [(32, 59), (28, 25), (31, 42)]]
    marks = marked(*sticks)
    assert ndimage.label(~marks)[1] == 2
    assert not marks[:20, 28:].any()


@given(st.floats(-12, 12), st.floats(-0.3, 0.3))
def test_no_path_leads_through_a_fault_however_it_leans(lean, skew):
    sticks = [[(i, 30 + skew * i + lean * (t - 25), t) for t in (-1, 50)] for i in (0, 39)]
    assert ndimage.label(~marked(*sticks), np.ones((3, 3, 3)))[1] == 2


def test_fault_ends_where_its_sticks_end():
    marks = marked(on_inline(10, 10, 40), on_inline(30, 20, 30))
    i, _, t = np.nonzero(marks)
    assert (i.min(), i.max(), t.min(), t.max()) == (8, 32, 10, 40)
    assert np.flatnonzero(marks[20].any(axis=0))[[0, -1]] == pytest.approx([15, 35], abs=1.5)


def test_branches_on_a_2d_line_are_drawn_and_the_wedge_between_them_is_not():
    marks = marked([(0, 10, 0), (0, 30, 49)], [(0, 50, 0), (0, 40, 30)], grid=LINE)[0]
    assert list(np.flatnonzero(marks[:, 0])) == [8, 9, 10, 11, 12, 48, 49, 50, 51, 52]


def test_stick_drawn_in_two_pieces_leaves_no_gap():
    assert_is_the_plane(marked(on_inline(0, 30, 49), on_inline(39, 0, 49), on_inline(0, 20, 0)))


def test_mesh_lies_on_the_plane_and_has_its_area():
    mesh = fault_mesh(fault(on_inline(30, 40, 25, 0), on_inline(0, 0, 40)), GRID)
    indices = (mesh.vertices - (100, 300, 1000)) / (2, 1, 4)
    assert indices[:, 1] == pytest.approx(plane(indices[:, 0], indices[:, 2]), abs=1e-4)
    a, b, c = indices[mesh.triangles].transpose(1, 0, 2)
    assert abs(np.cross(b - a, c - a)[:, 1].sum()) / 2 == pytest.approx(30 * 40)


@pytest.mark.parametrize("sticks", [[], [[(3, 4, 5)]], [on_inline(3, 0, 20)]])
def test_fault_on_fewer_than_two_lines_has_no_triangles(sticks):
    assert fault_mesh(fault(*sticks), GRID).triangles.shape == (0, 3)
    assert marked(*sticks).any() == bool(sticks)


@pytest.mark.parametrize("kind", list(StrokePlane))
def test_dab_is_a_disc_that_reaches_into_neighbouring_slices(kind):
    dab = Stroke(points=points((20, 20, 20)), plane=kind, size=9, reach=3)
    marks = np.moveaxis(rasterise(GRID, [dab]).marks, kind.axis, 0)
    w, u, v = np.indices(marks.shape) - 20
    assert np.array_equal(marks == FULL, (np.abs(w) <= 3) & (np.hypot(u, v) <= 4.5))


def test_thinnest_quick_stroke_has_no_gaps():
    stroke = Stroke(points=points((5, 3.3, -4), (5, 55.6, 53)), plane=StrokePlane.INLINE, size=0.1)
    assert ndimage.label(rasterise(GRID, [stroke]).marks[5] == 0, np.ones((3, 3)))[1] == 2


def test_later_strokes_override_earlier_ones_faults_and_the_base():
    def dab(size, **options):
        return Stroke(points=points((5, 30, 25)), plane=StrokePlane.INLINE, size=size, **options)

    base = Weights(np.full(GRID.shape, 9, np.int8))
    strokes = [dab(5, erase=True), dab(1, strength=0.5)]
    marks = rasterise(GRID, strokes, [fault([(5, 30, 0), (5, 30, 49)])], base).marks
    assert [marks[5, 30, 25], marks[5, 30, 27], marks[5, 30, 40]] == [64, -FULL, FULL]
    assert marks[5, 40, 25] == 9
    assert (base.marks == 9).all()


places = st.tuples(st.floats(-10, 50), st.floats(-10, 70), st.floats(-10, 60))
paths = st.lists(places, min_size=1, max_size=4)


@given(st.lists(paths, max_size=4), paths, st.sampled_from(StrokePlane), st.integers(0, 39))
def test_one_slice_equals_that_slice_of_the_whole(sticks, path, painted_on, index):
    drawn = [Stroke(points=points(*path), plane=painted_on, reach=4, erase=True)], [fault(*sticks)]
    whole = rasterise(GRID, *drawn).marks
    for kind in StrokePlane:
        assert np.array_equal(
            DrawnMarks(GRID, *drawn)[*[slice(None)] * kind.axis, index],
            whole.take(index, kind.axis),
        )


def test_stroke_becomes_a_stick_with_only_its_corners():
    path = [(5, 10 + abs(t - 20) + 0.2 * (t % 2), t) for t in range(41)]
    stick = Stick.from_stroke(Stroke(points=points(*path), plane=StrokePlane.INLINE), GRID)
    assert stick.points == points(path[0], path[20], path[40])


def test_weights_go_out_as_a_cube_and_come_back():
    marks = np.random.default_rng(0).integers(-FULL, FULL + 1, GRID.shape, np.int8)
    cube = weight_volume(Weights(marks), GRID)
    assert (cube.data.min(), cube.data.max()) == (0, 1)
    assert np.array_equal(Weights.from_volume(cube, GRID).marks, marks.clip(0))


def test_impossible_strokes_and_sticks_are_refused():
    with pytest.raises(StratalError, match="strength"):
        Stroke(points=points((1, 1, 1)), plane=StrokePlane.INLINE, strength=2)
    with pytest.raises(StratalError, match="finite"):
        Stick(points((1, np.nan, 1)))
    with pytest.raises(StratalError, match="very far"):
        marked([(0, 0, 0), (0, 2147483647, 9)])


def test_no_points_have_no_indices():
    grid = Geometry(Axis(1, 1, 2), Axis(1, 1, 2), Axis(0, 4, 2, "ms"))
    assert to_indices([], grid).shape == (0, 3)

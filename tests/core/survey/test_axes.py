import numpy as np
import pytest

from stratal.core import Axis, Geometry, MapTransform, StratalError, Volume


def test_axis_converts_between_values_and_indices():
    z = Axis(100, 2, 51, "ms")
    assert (z.last, z.index(105), z.value(2.5), z.nearest(9999)) == (200, 2.5, 105, 50)
    assert z.covers([98, 99.5, 200.9, 202]).tolist() == [False, True, True, False]
    assert z.part(slice(5, 20, 3)) == Axis(110, 6, 5, "ms")


@pytest.mark.parametrize("fields", [(0, 0, 5), (0, -4, 5), (0, 4, 0), (np.nan, 4, 5)])
def test_impossible_axis_is_refused(fields):
    with pytest.raises(StratalError, match="An axis needs"):
        Axis(*fields)


def test_map_transform_inverts_on_a_rotated_survey():
    transform = MapTransform((6e5, 6e6), (-15, 20), (20, 15))
    assert transform.to_map(2, 1) == (6e5 - 10, 6e6 + 55)
    assert transform.to_lines(6e5 - 10, 6e6 + 55) == pytest.approx((2, 1))


def test_trace_outside_the_survey_is_named_with_the_range():
    geometry = Geometry(Axis(100, 2, 5), Axis(20, 1, 3), Axis(0, 4, 9, "ms"))
    assert geometry.trace_at(106, 21) == (3, 1)
    with pytest.raises(StratalError, match=r"The seed at inline 7, .* inlines 100 to 108"):
        geometry.trace_at(7, 21, "The seed")


def test_array_becomes_a_line_with_finite_samples_and_dead_traces():
    volume = Volume.from_array([[1, np.nan, 2], [0, 0, 0], [np.inf, 0, 0]])
    assert volume.data.tolist() == [[[1, 0, 2], [0, 0, 0], [0, 0, 0]]]
    assert volume.live.tolist() == [[True, False, False]]

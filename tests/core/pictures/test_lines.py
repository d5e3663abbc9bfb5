import numpy as np
import pytest

from stratal.core.pictures.lines import draw_lines

RED, BLUE = 0xFF0000, 0x0000FF


def drawn(*lines, colours=(RED,), width=2):
    """Blue, green, red and opacity (row, column), from 0 to 1."""
    points = np.concatenate([[*line, (np.nan, np.nan)] for line in lines])
    which = np.repeat(np.arange(len(lines)), [len(line) + 1 for line in lines])
    words = np.zeros((60, 80), np.uint32)
    draw_lines(points, which, colours, width, words)
    return (words[..., np.newaxis] >> np.array([0, 8, 16, 24]) & 255) / 255


@pytest.mark.parametrize("points", [2, 40, 4000])
@pytest.mark.parametrize("degrees", [0, 10, 26, 45, 80, 90, 120, 185])
def test_a_line_has_its_width_and_place_at_any_angle_and_spacing(degrees, points):
    along = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    red = drawn((40.3, 30.2) + np.linspace(-25, 25, points)[:, None] * along, width=3)[..., 2]
    down, across = np.indices(red.shape) + 0.5 - np.reshape([30.2, 40.3], (2, 1, 1))
    inside = np.abs(across * along[0] + down * along[1]) < 23
    expected = np.clip(2 - np.abs(across * along[1] - down * along[0]), 0, 1)
    np.testing.assert_allclose(red[inside], expected[inside], atol=0.12)


def test_gaps_stay_open_and_far_points_are_clipped():
    red = drawn([(-1e9, 10), (30, 10), (np.nan, np.nan), (50, 10), (1e9, 10)])[..., 2]
    assert red[10, :30].min() == red[10, 50:].min() == 1
    assert not red[:, 33:47].any()
    assert not drawn([(-50, -9), (500, -9)]).any()


def test_a_dark_edge_does_not_cut_into_a_neighbour():
    column = drawn([(0, 10), (80, 10)], [(0, 12), (80, 12)], colours=(RED, BLUE))[8:14, 40]
    edge, red, blue = (0, 0, 0, 0.5), (0, 0, 1, 1), (1, 0, 0, 1)
    np.testing.assert_allclose(column, [edge, red, red, blue, blue, edge], atol=0.01)

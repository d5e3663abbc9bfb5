import numpy as np
import pytest
from support import geology

from stratal.core.flatten.constraints.slopes import Dips, slope_constraints
from stratal.core.flatten.methods import gauss_newton
from stratal.core.flatten.methods.lbfgs import Objective
from stratal.core.flatten.solvers.laplacian import Constraints
from stratal.core.flatten.solvers.multigrid import solve_constraints
from stratal.core.flatten.solvers.thickness import smooth_thickness
from stratal.core.flatten.surfaces import THINNEST, level_horizons, uncross, widen
from stratal.core.slopes.estimate import estimate_slopes
from stratal.core.survey import SILENT


def random_links(grid, spans, decades):
    """Constraints that contradict each other, and the answer of a dense least-squares solver."""
    rng = np.random.default_rng(3)
    links = Constraints.empty(np.empty((1, *grid), np.float32), spans)
    cells, rows, targets = np.arange(np.prod(grid)).reshape(grid), [], []
    for n, axis, i, x in np.ndindex(len(spans), 2, *grid):
        far = i + spans[n] * (1 - axis), x + spans[n] * axis
        if far[0] < grid[0] and far[1] < grid[1]:
            weight, gap = 10 ** rng.uniform(-decades, 0), rng.normal()
            links.weight[0, n, axis, i, x], links.residual[0, n, axis, i, x] = weight, gap
            row = np.zeros(cells.size)
            row[[cells[i, x], cells[far]]] = -1, 1
            rows.append(np.sqrt(weight) * row)
            targets.append(np.sqrt(weight) * gap)
    return links, np.linalg.lstsq(rows, targets)[0].reshape(1, *grid)


@pytest.mark.parametrize("grid", [(13, 18), (2, 35), (1, 70), (9, 1)])
@pytest.mark.parametrize("spans", [(1,), (1, 2, 4), (1, 8, 32), (1, 2, 3, 4, 6, 8, 12)])
def test_multigrid_finds_the_least_squares_answer(grid, spans):
    links, expected = random_links(grid, spans, decades=3)
    assert solve_constraints(links, 1e-5, 300) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(("decades", "iterations"), [(0, 1), (1, 25)])
def test_cosine_transform_solves_equal_weights_at_once_and_others_by_iteration(decades, iterations):
    links, expected = random_links((11, 16), (1,), decades)
    update = gauss_newton.update(np.zeros((1, 11, 16), np.float32), links, 0, iterations, SILENT)
    assert update == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("coupling", [0, 0.5])
def test_exact_gradient_agrees_with_finite_differences(coupling):
    rng = np.random.default_rng(0)
    dips = Dips.of(estimate_slopes(geology.make((8, 9, 60)).volume), None)
    # Slopes that change quickly with depth, so that the term which Gauss-Newton drops is large.
    dips.shift[:] = rng.normal(0, 1.5, dips.shift.shape)
    # Slopes bend at cell centres; keep clear of those.
    positions = level_horizons(np.empty((8, 9, 15)), 0, 60) + rng.uniform(
        -0.9, 0.9, (18, 8, 9)
    ).astype(np.float32)
    objective = Objective(dips, positions, slope_constraints(dips, positions), coupling)
    gradient = objective(positions)[1]
    for _ in range(5):
        step = 0.05 * rng.uniform(-1, 1, positions.shape).astype(np.float32)
        difference = (objective(positions + step)[0] - objective(positions - step)[0]) / 2
        assert np.sum(gradient * step) == pytest.approx(difference, rel=0.005, abs=0.003)


def test_crossing_horizons_meet_halfway_and_others_stay():
    positions = uncross(np.float32([0, 10, 6, 20]).reshape(4, 1, 1)).ravel()
    assert positions == pytest.approx([0, 8 - THINNEST / 2, 8 + THINNEST / 2, 20])


@pytest.mark.parametrize("grid", [(6, 8), (7, 9)])
def test_widening_keeps_a_plane_out_to_the_edges(grid):
    i, x = np.indices((-(-grid[0] // 2), -(-grid[1] // 2))) * 2 + 0.5
    fine = widen(np.float32(3 * i - x)[None], grid)[0]
    assert fine == pytest.approx(3 * np.indices(grid)[0] - np.indices(grid)[1], abs=1e-5)


def test_thickness_smoothing_removes_jitter_and_keeps_a_pinch_out():
    true = np.cumsum([4.0] * 20 + [0.1] * 10 + [4.0] * 20)[:, None, None]
    rough = np.float32(true + np.random.default_rng(0).normal(0, 0.2, (50, 2, 40)))
    ones = np.ones_like(rough)
    error = smooth_thickness(rough, ones, 10 * ones, 0.2) - true
    assert error.std() < 0.13
    assert np.abs(error[18:31].mean(axis=(1, 2))).max() < 0.4

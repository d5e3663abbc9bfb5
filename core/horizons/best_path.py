"""The continuous path or surface of least cost through a window, by dynamic programming."""

import numpy as np

from ..survey import Floats, Indices

_LONGEST_STEP = 2  # lags from one trace to the next


def best_lags(cost: Floats, stiffness: float) -> Indices:
    """The lag k (row, column) of a continuous surface through `cost` (row, column, lag).

    On one row or column it is the exact minimum of

        sum_n cost[n, k_n] + stiffness (k_n - k_{n-1})^2,    with |k_n - k_{n-1}| <= 2

    (Yan and Wu, 2021). On a map, the costs of the best paths along one axis are the costs for the
    paths along the other, in both orders, so every trace has a say in every other.
    """
    by_row, by_column = (np.ascontiguousarray(cost.transpose(n, 2, 1 - n)) for n in (0, 1))
    if cost.shape[0] == 1:
        total = _least_costs(by_column, stiffness).T
    elif cost.shape[1] == 1:
        total = _least_costs(by_row, stiffness)
    else:
        total = _both_ways(by_row, stiffness).T + _both_ways(by_column, stiffness)
    return np.asarray(total.argmin(axis=1))


def _both_ways(cost: Floats, stiffness: float) -> Floats:
    """Paths along the first axis and then the last. The result has the axes in reverse."""
    return _least_costs(np.ascontiguousarray(_least_costs(cost, stiffness).T), stiffness)


def _least_costs(cost: Floats, stiffness: float) -> Floats:
    """The cost of the best path through each (trace, lag, line), less a constant a trace."""
    total = cost.copy()
    for direction in (1, -1):
        behind = np.zeros_like(cost[0])
        for here, out in zip(cost[::direction], total[::direction], strict=True):
            out += behind
            reached = behind + here
            reached -= reached.min(axis=0)
            behind = reached.copy()
            for step in range(1, _LONGEST_STEP + 1):
                moved = reached + np.float32(stiffness * step**2)
                np.minimum(behind[step:], moved[:-step], out=behind[step:])
                np.minimum(behind[:-step], moved[step:], out=behind[:-step])
    return total

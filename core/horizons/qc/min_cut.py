"""Which nodes of a graph to switch, for the least cost: one minimum cut."""

import numpy as np
from scipy import sparse

from ...survey import Doubles, Indices, Mask

_UNIT = 2**15  # scipy's capacities are whole numbers


def cheapest_set(
    alone: Doubles, ends: Indices, first_only: Doubles, second_only: Doubles, both: Doubles
) -> Mask:
    """The smallest set of nodes that minimises the sum of their costs and their edges'.

    A node in the set costs `alone`. An edge (2, n) costs `first_only` or `second_only` if just that
    end is in the set, and `both` if both are. Any of these may be negative. The minimum is exact if
    first_only + second_only >= both, which makes an edge submodular; elsewhere the dearer of the
    two is raised.
    """
    count = alone.size
    alone = alone + np.bincount(ends.ravel(), np.tile(both / 2, 2), count)
    first_only, second_only = first_only - both / 2, second_only - both / 2
    # With x = 1 in the set, a negative u x_a (1 - x_b) is u (x_a - x_b) + u x_b (1 - x_a).
    pull = np.where(first_only < second_only, first_only.clip(None, 0), -second_only.clip(None, 0))
    alone = alone + np.bincount(ends[0], pull, count) - np.bincount(ends[1], pull, count)
    nodes, source, sink = np.arange(count), np.full(count, count), np.full(count, count + 1)
    tails, heads = np.hstack([ends, ends[::-1], [source, nodes], [nodes, sink]])
    capacity = np.r_[first_only - pull, second_only + pull, -alone, alone].clip(0, 2**14)
    graph = sparse.csr_array(
        (np.ceil(_UNIT * capacity).astype(np.int32), (tails, heads)), shape=(count + 2,) * 2
    )
    graph.eliminate_zeros()
    unsaturated = graph - sparse.csgraph.maximum_flow(graph, count, count + 1).flow > 0
    chosen = np.zeros(count + 2, bool)
    chosen[sparse.csgraph.breadth_first_order(unsaturated, count, return_predecessors=False)] = True
    return chosen[:count]

"""Least squares on a graph: a value for each node, from measured differences along its edges."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ..survey import Doubles, Indices

_UNKNOWNS = 20_000  # factorised at a time


@dataclass(frozen=True, eq=False)
class Network:
    """`count` nodes, and an edge from each of `tails` to the same element of `heads`."""

    count: int
    tails: Indices
    heads: Indices

    @cached_property
    def groups(self) -> Indices:
        """For each node, the number from 0 of its connected component."""
        links = np.ones(self.tails.size), (self.tails, self.heads)
        graph = sparse.coo_array(links, shape=(self.count, self.count))
        return np.asarray(sparse.csgraph.connected_components(graph, directed=False)[1], np.intp)

    def is_on_loop(self, tail: int, head: int) -> bool:
        """Whether there is another way between the ends of an edge."""
        edge = int(np.argmax((self.tails == tail) & (self.heads == head)))
        groups = Network(
            self.count, np.delete(self.tails, edge), np.delete(self.heads, edge)
        ).groups
        return bool(groups[tail] == groups[head])

    def solve(self, differences: Doubles, weights: Doubles) -> Doubles:
        """The v that minimises  sum weight (v[head] - v[tail] - difference)^2.

        differences, weights: (edge, problem), for problems that share only the graph. Weights are
            positive.

        Gives (node, problem), with a mean of zero on each connected component.
        """
        step = max(1, _UNKNOWNS // self.count)
        parts = (slice(k, k + step) for k in range(0, weights.shape[1], step))
        values = np.hstack([self._solve(differences[:, k], weights[:, k]) for k in parts])
        totals = np.zeros((self.groups.max() + 1, values.shape[1]))
        np.add.at(totals, self.groups, values)
        return np.asarray(values - (totals / np.bincount(self.groups)[:, None])[self.groups])

    def _solve(self, differences: Doubles, weights: Doubles) -> Doubles:
        """The normal equations are singular, so one node of each component is held at zero."""
        problems = weights.shape[1]
        offsets = self.count * np.arange(problems)
        a, b = ((ends[:, None] + offsets).ravel() for ends in (self.tails, self.heads))
        held = (np.unique(self.groups, return_index=True)[1][:, None] + offsets).ravel()
        w, size = weights.ravel(), self.count * problems
        entries = np.r_[w, w, -w, -w, np.full(held.size, w.max() if w.size else 1.0)]
        places = np.r_[a, b, a, b, held], np.r_[a, b, b, a, held]
        laplacian = sparse.csc_array((entries, places), shape=(size, size))
        pull = w * differences.ravel()
        right = np.bincount(b, pull, size) - np.bincount(a, pull, size)
        factors = sparse.linalg.splu(laplacian, "MMD_AT_PLUS_A", diag_pivot_thresh=0)
        return np.asarray(factors.solve(right.astype(np.float64)).reshape(problems, -1).T)

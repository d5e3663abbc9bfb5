"""The smoothest map through given values, under the weights of the links between its cells."""

import numpy as np
from scipy import sparse

from ...survey import Doubles


def smoothest_map(weight: Doubles, pull: Doubles, targets: Doubles) -> Doubles:
    """The maps u that minimise  sum_links weight (u(far) - u(near))^2 + sum pull (u - target)^2.

    `weight` is (axis, inline, crossline), kept at the near cell and zero where a link would leave
    the map. `pull` is (inline, crossline), and `targets` and the result (map, inline, crossline).
    """
    size = pull.size
    system = sparse.diags_array(pull.ravel()).tocsc()
    for step, along in zip((pull.shape[1], 1), weight.reshape(2, -1), strict=True):
        if step < size:
            shape = size - step, size
            difference = sparse.eye_array(*shape, k=step) - sparse.eye_array(*shape)
            system = (
                system + difference.T @ sparse.diags_array(along[:-step]) @ difference
            ).tocsc()
    factors = sparse.linalg.splu(system, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
    return np.asarray(factors.solve((pull * targets).reshape(-1, size).T).T.reshape(targets.shape))

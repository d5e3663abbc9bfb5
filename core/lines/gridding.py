"""From picks along 2-D lines to a map: minimum curvature in tension (Smith and Wessel, 1990).

The values u on the nodes of a square grid minimise

    FIT sum (u at a pick - its z)^2 + (1 - T) sum (u_xx^2 + 2 u_xy^2 + u_yy^2) + T sum |grad u|^2

with derivatives in cells. The tension T keeps the surface from overshooting between the lines. It
acts on what is left when the best plane is taken out, so that a uniform dip is kept.
"""

import math

import numpy as np
from scipy import ndimage, sparse, spatial

from ..horizons.horizon import Horizon
from ..survey import Axis, Doubles, Geometry, MapTransform, StratalError
from .crossings import trace_spacing

NODES = 20_000  # at most, in the rectangle round the picks
_FIT = 30.0
_TENSION = 0.01


def gridded(horizon: Horizon) -> Horizon:
    """A horizon on 2-D lines as one on a grid along the compass: NaN outside its picks' hull.

    Inlines count the rows from the south, and crosslines the columns from the west.
    """
    geometry, z = horizon.geometry, horizon.z[0].astype(np.float64)
    track = np.full((z.size, 2), np.nan) if geometry.track is None else geometry.track
    picked = np.isfinite(z) & np.isfinite(track).all(axis=1)
    points, z = track[picked], z[picked]
    if len(z) < 3 or not (spacing := trace_spacing(points)):
        raise StratalError(f"{horizon.name} has too few picks with map coordinates to be gridded.")
    sides = np.ptp(points, axis=0)
    cell = _round_up(max(spacing, math.sqrt(sides.prod() / NODES), 4 * sides.max() / NODES))
    origin = cell * (np.floor(points.min(axis=0) / cell) - 1)
    places = ((points - origin) / cell)[:, ::-1]
    rows, columns = (int(n) + 3 for n in places.max(axis=0))
    values = np.where(_hull(places, (rows, columns)), _surface(places, z, rows, columns), np.nan)
    transform = MapTransform((float(origin[0]), float(origin[1])), (0, cell), (cell, 0))
    axes = Axis(0, 1, rows), Axis(0, 1, columns), geometry.z
    on_map = Geometry(*axes, transform, xy_unit=geometry.xy_unit)
    return Horizon(horizon.name, values.astype(np.float32), on_map)


def _round_up(size: float) -> float:
    steps = 10.0 ** math.floor(math.log10(size)) * np.array([1, 1.25, 1.5, 2, 2.5, 4, 5, 7.5, 10])
    return float(steps[steps >= size * 0.999][0])


def _surface(places: Doubles, z: Doubles, rows: int, columns: int) -> Doubles:
    """`places` are fractional (row, column)."""
    centre = places.mean(axis=0)
    dip = np.linalg.lstsq(places - centre, z - z.mean(), rcond=1e-2)[0]
    corners = places.astype(np.intp)[:, None] + [[0, 0], [0, 1], [1, 0], [1, 1]]
    shares = (1 - np.abs(corners - places[:, None])).prod(axis=2)
    entries = np.arange(z.size).repeat(4), (corners @ [columns, 1]).ravel()
    weights = np.asarray(shares, np.float64).ravel()
    sampling = sparse.coo_array((weights, entries), shape=(z.size, rows * columns)).tocsr()
    normal = _FIT * sampling.T @ sampling
    curved = 1 - _TENSION
    terms = {(2, 0): curved, (1, 1): 2 * curved, (0, 2): curved, (1, 0): _TENSION, (0, 1): _TENSION}
    for (down, across), weight in terms.items():
        derivative = sparse.kron(_difference(rows, down), _difference(columns, across))
        normal += weight * derivative.T @ derivative
    right = _FIT * sampling.T @ (z - z.mean() - (places - centre) @ dip)
    factors = sparse.linalg.splu(sparse.csc_array(normal), "MMD_AT_PLUS_A", diag_pivot_thresh=0)
    plane = z.mean() + (np.moveaxis(np.indices((rows, columns)), 0, 2) - centre) @ dip
    return np.asarray(plane + factors.solve(right).reshape(rows, columns))


def _difference(count: int, order: int) -> "sparse.csr_array":
    matrix = sparse.eye_array(count, format="csr")
    for _ in range(order):
        matrix = matrix[1:] - matrix[:-1]
    return sparse.csr_array(matrix)


def _hull(places: Doubles, shape: tuple[int, int]) -> np.ndarray:
    """The nodes in the convex hull of the cells that have picks."""
    near = np.zeros(shape, bool)
    near[*np.rint(places).astype(np.intp).T] = True
    faces = spatial.ConvexHull(np.argwhere(ndimage.binary_dilation(near))).equations
    nodes = np.moveaxis(np.indices(shape), 0, 2)
    return np.asarray((nodes @ faces[:, :2].T + faces[:, 2] < 1e-6).all(axis=2))

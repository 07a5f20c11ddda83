"""The geometry of quadratic cells, whose edges may be curved: Jacobians, subdivision and soundness."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from geofem._arrays import Floats, Ints
from geofem.mesh.cells import with_middles, without_unused
from geofem.mesh.mesh import Mesh

# By the number of corners: local coordinates of the nodes, the polynomial's powers, and the four children.
_LOCAL = {
    3: np.array([[0, 0], [2, 0], [0, 2], [1, 0], [1, 1], [0, 1]], float),
    4: np.array([[0, 0], [2, 0], [2, 2], [0, 2], [1, 0], [2, 1], [1, 2], [0, 1], [1, 1]], float),
}
_POWERS = _LOCAL  # The nodes lie on a lattice whose points are also the powers of x and y.
_CHILDREN = {
    3: np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]),
    4: np.array([[0, 4, 8, 7], [4, 1, 5, 8], [8, 5, 2, 6], [7, 8, 6, 3]]),
}
_REVERSED = {3: [0, 2, 1, 5, 4, 3], 4: [0, 3, 2, 1, 7, 6, 5, 4, 8]}


def _weights(corners: int, local: Floats) -> Floats:
    """Shape functions (point, node) at `local` (point, 2)."""
    at_points, at_nodes = ((at[:, None] ** _POWERS[corners]).prod(axis=-1) for at in (local, _LOCAL[corners]))
    return at_points @ np.linalg.inv(at_nodes)


def jacobians(mesh: Mesh) -> Floats:
    """(cell, sample): the Jacobian's determinant at the nodes and halfway between them."""
    local = _LOCAL[mesh.corners]
    samples = np.unique(((local[:, None] + local) / 2).reshape(-1, 2), axis=0)
    nodes = mesh.points[mesh.cells] - mesh.centres[:, None]
    # Central differences are exact, as the mapping is quadratic along each local axis.
    first, second = (
        (_weights(mesh.corners, samples + step) - _weights(mesh.corners, samples - step)) / 2 @ nodes
        for step in np.eye(2)
    )
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def anticlockwise(mesh: Mesh) -> Mesh:
    clockwise = jacobians(mesh).sum(axis=1, keepdims=True) < 0
    return replace(mesh, cells=np.where(clockwise, mesh.cells[:, _REVERSED[mesh.corners]], mesh.cells))


def defects(mesh: Mesh) -> Iterator[tuple[Ints, str, str]]:
    """Cells that cannot be solved on, the worst first, with what is wrong and its fix."""
    determinant = jacobians(mesh)
    size = np.ptp(mesh.points[mesh.cells], axis=1).max(axis=1)
    edges = mesh.cells[:, mesh.edge_nodes]
    middles, way = edges[..., 1], np.sign(edges[..., 2] - edges[..., 0])
    # Two anticlockwise cells run along their common edge in opposite ways, unless one is folded over.
    uses, net = (np.bincount(middles.ravel(), weights)[middles] for weights in (None, way.ravel()))
    folds = ((uses > 1) & (net != 0)).sum(axis=1) + 4 * (determinant.min(axis=1) <= 1e-9 * size**2)
    worst = np.argsort(-folds, kind="stable")[: np.count_nonzero(folds)]
    yield worst, "is inverted or flat", "Use smaller cells there, or Mesh.HighOrderOptimize = 2 on a curve."
    fix = "Neighbouring surfaces must share their curves: use BooleanFragments or Coherence."
    yield _unjoined(mesh, edges[uses == 1]), "overlaps its neighbour or is not joined to it", fix


def _unjoined(mesh: Mesh, outer: Ints) -> Ints:
    """Cells that lie just beyond an edge that has no neighbour."""
    import shapely

    start, middle, end = mesh.points[outer].transpose(1, 0, 2)
    beyond = middle + 1e-3 * (end - start)[:, ::-1] * [1, -1]
    outlines = shapely.polygons(mesh.points[mesh.cells[:, mesh.edge_nodes[:, :2].ravel()]])
    return np.unique(shapely.STRtree(np.asarray(outlines)).query(shapely.points(beyond), "intersects")[1])


def halved(mesh: Mesh) -> Mesh:
    """Every cell as four, on the same curved outline."""
    corners, children = mesh.corners, _CHILDREN[mesh.corners]
    points, (cells,) = with_middles(mesh.points, [mesh.cells[:, children].reshape(-1, corners)])
    cells = cells[:, : mesh.cells.shape[1]]
    local, (pattern,) = with_middles(_LOCAL[corners], [children])
    weights = _weights(corners, local[pattern[:, : cells.shape[1]].ravel()])
    points[cells.ravel()] = (weights @ mesh.points[mesh.cells]).reshape(-1, 2)
    start, middle, end = cells[:, mesh.edge_nodes].reshape(-1, 3).T
    from_corner = np.isin(start, mesh.cells[:, :corners]) | np.isin(end, mesh.cells[:, :corners])
    points, cells, numbers = without_unused(points, cells)
    curves = {
        name: np.unique(numbers[middle[from_corner & (np.isin(start, nodes) | np.isin(end, nodes))]])
        for name, nodes in mesh.curves.items()
    }
    regions = {name: np.repeat(marked, 4) for name, marked in mesh.regions.items()}
    return Mesh(points, cells, np.repeat(mesh.layer, 4), regions, curves, mesh.warnings)

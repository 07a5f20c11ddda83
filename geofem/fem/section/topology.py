"""How cells meet: neighbours, sides of the model, and nodes that a wall splits in two."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from geofem._arrays import Bools, Floats, Ints
from geofem.mesh.mesh import Mesh

TOLERANCE = 1e-6


def groups(count: int, first: Ints, second: Ints) -> Ints:
    """Number `count` items so that each pair (first, second) shares its number."""
    links = sparse.coo_array((np.ones(first.size, bool), (first.ravel(), second.ravel())), (count, count))
    return connected_components(links, directed=False)[1].astype(np.intp)


def within(values: Floats, bounds: tuple[float, float] | None) -> Bools:
    low, high = bounds or (-np.inf, np.inf)
    return (values >= low - TOLERANCE) & (values <= high + TOLERANCE)


class Faces:
    """Every edge of every cell. An edge between two cells is two faces, each the other's `twin`.

    Arrays run over faces; `local` and `nodes` give the start, middle and end, anticlockwise round the cell.
    """

    def __init__(self, mesh: Mesh) -> None:
        self._mesh = mesh
        self.cell = np.repeat(np.arange(len(mesh.cells)), mesh.corners)
        self.local = np.tile(mesh.edge_nodes, (len(mesh.cells), 1))
        self.nodes = mesh.cells[self.cell[:, None], self.local]
        self.points = mesh.points[self.nodes]
        self.x, self.depth = self.points[:, 1, 0], -self.points[:, 1, 1]
        along = self.points[:, 2] - self.points[:, 0]
        self.length = np.hypot(*along.T)
        self.normal = np.column_stack([along[:, 1], -along[:, 0]]) / self.length[:, None]

        order = np.argsort(self.nodes[:, 1], kind="stable")
        paired = np.flatnonzero(np.diff(self.nodes[order, 1]) == 0)
        self.twin = np.full(len(order), -1)
        self.twin[order[paired]], self.twin[order[paired + 1]] = order[paired + 1], order[paired]
        self.outer = self.twin < 0

        low, high = mesh.points.min(axis=0), mesh.points.max(axis=0)
        self.sides = {
            "left": self.outer & self.on_line(0, low[0]),
            "right": self.outer & self.on_line(0, high[0]),
            "bottom": self.outer & self.on_line(1, low[1]),
        }
        self.sides |= {name: self.outer & self.on_curve(name) for name in self.sides if name in mesh.curves}
        top = self.on_curve("top") if "top" in mesh.curves else ~np.any(list(self.sides.values()), axis=0)
        self.sides["top"] = self.outer & top

    def on_line(self, axis: int, value: float) -> Bools:
        return np.abs(self.points[..., axis] - value).max(axis=1) < TOLERANCE

    def on_curve(self, name: str) -> Bools:
        return np.isin(self.nodes[:, 1], self._mesh.curves[name])

    def across(self, marked: Bools) -> Bools:
        """Whether the cell on the other side of each face is among the `marked` cells."""
        return ~self.outer & marked[self.cell[self.twin]]

    def numbering(self, joined: Bools, nodes_per_cell: int) -> Ints:
        """Numbers (cell, node) for the first `nodes_per_cell` nodes, shared only across `joined` faces."""
        faces = np.flatnonzero(joined & (self.twin > np.arange(len(self.twin))))
        places = self.cell[:, None] * nodes_per_cell + self.local
        along = slice(None, None, 2 if nodes_per_cell == self._mesh.corners else 1)
        here, there = places[faces][:, along], places[self.twin[faces]][:, ::-1][:, along]
        return groups(len(self._mesh.cells) * nodes_per_cell, here, there).reshape(-1, nodes_per_cell)

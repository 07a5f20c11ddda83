"""Measures of a mesh, worked out apart from the code that builds it."""

import numpy as np


def areas(mesh):
    """Each cell's polygon, plus the parabolic segment on each edge: 4/3 of its triangle (Archimedes)."""
    start, middle, end = (mesh.points[mesh.cells[:, nodes]] @ [1, 1j] for nodes in mesh.edge_nodes.T)
    bulge = ((middle - start).conj() * (end - start)).imag
    return ((start.conj() * end).imag + 4 / 3 * bulge).sum(axis=1) / 2


def edge_lengths(mesh, middles):
    """Chord lengths of the edges that have these middle nodes."""
    edges = mesh.cells[:, mesh.edge_nodes].reshape(-1, 3)
    edges = edges[np.unique(edges[:, 1], return_index=True)[1]]
    edges = edges[np.isin(edges[:, 1], middles)]
    return np.hypot(*(mesh.points[edges[:, 2]] - mesh.points[edges[:, 0]]).T)

"""A `Mesh` from a Gmsh file, whatever the order, shape and orientation of its elements."""

import math
from dataclasses import replace

import numpy as np

from geofem._arrays import Bools, Floats, Ints
from geofem.case.files import InputFile
from geofem.case.schema import Case
from geofem.mesh.cells import edge_keys, with_middles, without_unused
from geofem.mesh.curved import anticlockwise, defects, halved
from geofem.mesh.groups import with_layers
from geofem.mesh.mesh import Mesh, check_size
from geofem.mesh.msh import COARSER, KEY, Block, read_msh, refuse

_CORNERS = {"triangle": 3, "triangle6": 3, "quad": 4, "quad8": 4, "quad9": 4}
_HALVES = np.array([[[0, 1, 2], [0, 2, 3]], [[1, 2, 3], [1, 3, 0]]])


def gmsh_mesh(case: Case, file: InputFile) -> Mesh:
    """The file's mesh, with the case's layers, halved as often as `refine` asks. Raises `CaseError`."""
    mesh = with_layers(case, read_gmsh(file))
    halvings = max(math.ceil(math.log2(case.mesh.refine) - 1e-9), 0)
    check_size(len(mesh.points) * 4**halvings, "mesh.refine", "Give a smaller refine.")
    for _ in range(halvings):
        mesh = halved(mesh)
    notes = []
    if 2**halvings != case.mesh.refine:
        notes.append(
            f"A Gmsh mesh can only be halved, so refine = {case.mesh.refine:g} acts as {2**halvings}."
        )
    if case.mesh.size or not case.mesh.graded:
        notes.append("[mesh] size and graded have no effect on a Gmsh mesh.")
    return replace(mesh, warnings=(*mesh.warnings, *notes))


def read_gmsh(file: InputFile) -> Mesh:
    """Sound quadratic cells with the file's groups but no layers. A curve off their edges is empty."""
    points, blocks = read_msh(file)
    surfaces = _surfaces(points, blocks)
    corners, source = _corner_cells(points, surfaces)
    # Format 2.2 writes an element once for each of its groups.
    _, first, copies = np.unique(np.sort(corners), axis=0, return_index=True, return_inverse=True)
    regions = {
        name: np.bincount(copies.ravel(), marked[source]) > 0 for name, marked in _groups(surfaces).items()
    }
    check_size(len(first) * (2 if corners.shape[1] == 3 else 4), KEY, COARSER)
    count = len(points)
    raised, (cells,) = with_middles(points[:, :2], [corners[first]])
    mesh = Mesh(raised, cells[:, : 6 if corners.shape[1] == 3 else 9], np.full(len(cells), -1), regions)
    start, middle, end = mesh.cells[:, mesh.edge_nodes].reshape(-1, 3).T
    edges, index = np.unique(edge_keys(start, end, count), return_index=True)

    def middles(start: Ints, end: Ints) -> Ints:
        """The node in the middle of each edge, or -1 if no cell has that edge."""
        keys = edge_keys(start, end, count)
        found = np.minimum(np.searchsorted(edges, keys), len(edges) - 1)
        return np.where(edges[found] == keys, middle[index[found]], -1)

    for block in surfaces:
        n = _CORNERS[block.kind]
        if block.nodes.shape[1] > n:
            on_edges = middles(block.nodes[:, :n], np.roll(block.nodes[:, :n], -1, axis=1))
            raised[on_edges] = points[block.nodes[:, n : 2 * n], :2]
    if mesh.corners == 4:
        raised[cells[:, 8]] = raised[cells[:, 4:8]].sum(axis=1) / 2 - raised[cells[:, :4]].sum(axis=1) / 4

    used, cells, numbers = without_unused(raised, mesh.cells)
    lines = [block for block in blocks if block.dimension == 1]
    on_lines = np.concatenate([np.zeros(0, np.intp), *(middles(*block.nodes[:, :2].T) for block in lines)])
    curves = {
        name: np.unique(numbers[on_lines[marked & (on_lines[marked].min() >= 0)]])
        for name, marked in _groups(lines).items()
    }
    mesh = anticlockwise(replace(mesh, points=used, cells=cells, curves=curves))
    for faulty, problem, fix in defects(mesh):
        if len(faulty):
            others = f", and {len(faulty) - 1} more cells share the fault" if len(faulty) > 1 else ""
            refuse(f"the cell at {mesh.place(faulty[0])} {problem}{others}", fix)
    return mesh


def _surfaces(points: Floats, blocks: list[Block]) -> list[Block]:
    if any(block.dimension == 3 for block in blocks):
        refuse("it is a 3-D mesh", "Mesh a section in the x-y plane: gmsh -2 FILE.geo")
    surfaces = [block for block in blocks if block.dimension == 2]
    if not surfaces:
        fix = "Put every surface in a Physical Surface, and mesh in 2-D: gmsh -2 FILE.geo"
        refuse("it has no triangles or quadrilaterals", fix)
    if other := [block.kind for block in surfaces if block.kind not in _CORNERS]:
        refuse(f"it has elements of type {other[0]}", "Use Mesh.ElementOrder = 1 or 2.")
    used = points[np.concatenate([block.nodes.ravel() for block in surfaces])]
    if not (np.abs(used) < 1e8).all():
        refuse("a node's coordinate is not a number, or is over 1e8 m", "Export the mesh again, in metres.")
    if np.ptp(used[:, 2]) > 1e-9 * np.ptp(used[:, :2], axis=0).max():
        refuse("it does not lie in the x-y plane", "Draw the section with x across, y upward and z = 0.")
    return surfaces


def _corner_cells(points: Floats, surfaces: list[Block]) -> tuple[Ints, Ints]:
    """Corners of cells of one shape, and the element each comes from. A mixed mesh becomes triangles."""
    mixed = any(_CORNERS[block.kind] == 3 for block in surfaces)
    cells, source, offset = [], [], 0
    for block in surfaces:
        corners = block.nodes[:, : _CORNERS[block.kind]]
        elements = offset + np.arange(len(corners))
        offset += len(corners)
        if mixed and corners.shape[1] == 4:
            # The cut runs through the widest corner, which also mends one that is re-entrant.
            sides = np.diff(points[corners[:, [3, 0, 1, 2, 3, 0]], :2] @ [1, 1j], axis=1)
            turns = np.angle(sides[:, 1:] * sides[:, :-1].conj())
            widest = (turns * np.sign(turns.sum(axis=1, keepdims=True))).round(9).argmin(axis=1)
            halves = _HALVES[widest % 2].reshape(-1, 6)
            corners, elements = np.take_along_axis(corners, halves, 1).reshape(-1, 3), np.repeat(elements, 2)
        cells.append(corners)
        source.append(elements)
    return np.concatenate(cells), np.concatenate(source)


def _groups(blocks: list[Block]) -> dict[str, Bools]:
    """The members of each group among the elements of all `blocks`."""
    names = dict.fromkeys(name for block in blocks for name in block.groups)
    return {
        name: np.concatenate([block.groups.get(name, np.zeros(len(block.nodes), bool)) for block in blocks])
        for name in names
    }

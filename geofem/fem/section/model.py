"""What never changes in a run: the mesh, its unknowns, and where the structures lie."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from geofem._arrays import Bools, Floats, Ints
from geofem._errors import CaseError, Fault
from geofem.case.schema import Case
from geofem.fem.section.cells import Cells
from geofem.fem.section.topology import TOLERANCE, Faces, within
from geofem.ground.profile import pore_pressure, water_table
from geofem.mesh.mesh import Mesh
from geofem.mesh.staging import cell_soils


@dataclass(frozen=True)
class Line:
    """A wall, slab or pile shaft along mesh edges. Its nodes run downward, or from left to right.

    `unknowns` is (node, 3): ux, uy and anticlockwise rotation. A line that `slips` has an interface.
    """

    kind: Literal["wall", "slab", "pile"]
    keys: Any
    faces: Bools
    nodes: Ints
    points: Floats
    unknowns: Ints
    slips: bool

    @property
    def name(self) -> str:
        return str(self.keys.name)

    def position(self, mesh_nodes: Ints) -> Ints:
        """Where these mesh nodes come along the line."""
        order = np.argsort(self.nodes)
        return order[np.searchsorted(self.nodes, mesh_nodes, sorter=order)]

    def at_depth(self, depth: float, key: str) -> tuple[Ints, Floats]:
        """The unknowns (2, 3) of the two nodes round `depth`, and their weights."""
        depths = -self.points[:, 1]
        if not within(np.array(depth), (depths[0], depths[-1])):
            fix = f"The wall runs from {depths[0]:g} to {depths[-1]:g} m."
            raise CaseError(Fault(f"{key}.depth", f'{depth:g} m is not on wall "{self.name}"', fix))
        place = float(np.interp(depth, depths, np.arange(len(depths))))
        upper = min(int(place), len(depths) - 2)
        return self.unknowns[upper : upper + 2], np.array([upper + 1 - place, place - upper])

    def point_at(self, depth: float) -> Floats:
        return np.array([np.interp(depth, -self.points[:, 1], self.points[:, 0]), -depth])


class Model:
    """Soil node n has unknowns 2n and 2n + 1; those of the lines follow. `nodes` numbers (cell, node).

    `axis` is 0, 1 or 2 for an unknown along x, along y or in rotation. `soils` gives each cell's soil at rest
    and after each stage.
    """

    def __init__(self, case: Case, mesh: Mesh) -> None:
        self.case, self.mesh = case, mesh
        self.axisymmetric = case.analysis == "axisymmetric"
        self.cells = Cells(mesh, self.axisymmetric, unlock=case.yields)
        self.faces = Faces(mesh)
        self.soils = cell_soils(case, mesh)
        self.water_table = water_table(case.water)
        self.water_weight = case.water.unit_weight if case.water else 0.0
        self.longest_time = sum(stage.duration or 0.0 for stage in case.stage)

        placed = [
            (kind, keys, self._faces_of(kind, keys))
            for kind in ("wall", "slab", "pile")
            for keys in getattr(case, kind)
        ]
        cut = np.zeros_like(self.faces.outer)
        for _, keys, faces in placed:
            cut |= faces & self._slips(keys)
        self.nodes = self.faces.numbering(~cut, mesh.cells.shape[1])
        self.mesh_node = np.empty(self.nodes.max() + 1, np.intp)
        self.mesh_node[self.nodes] = mesh.cells
        self.unknowns = (2 * self.nodes[..., None] + np.arange(2)).reshape(len(self.nodes), -1)
        self.size = 2 * len(self.mesh_node)
        self.lines: dict[str, Line] = {}
        for kind, keys, faces in placed:
            self._add_line(kind, keys, faces)

        lines = self.lines.values()
        x = np.concatenate(
            [mesh.points[self.mesh_node, 0].repeat(2), *(line.points[:, 0].repeat(3) for line in lines)]
        )
        self.axis = np.concatenate(
            [np.tile([0, 1], len(self.mesh_node)), *(np.tile([0, 1, 2], len(line.nodes)) for line in lines)]
        )
        # Weights under which nodal forces near the axis count as much as those far from it.
        self.force_weights = self.radius(np.maximum(x, self.cells.size.min())) ** -0.5

    def _slips(self, keys: Any) -> bool:
        rough = keys.interface is not None or getattr(keys, "friction_coefficient", None) is not None
        return rough and self.case.solver.plastic

    def _faces_of(self, kind: str, keys: Any) -> Bools:
        faces = self.faces
        if kind == "slab":
            found = faces.on_line(1, -keys.depth) & within(faces.x, keys.x)
        elif kind == "wall" and keys.name in self.mesh.curves:
            found = faces.on_curve(keys.name)
        else:
            x = keys.diameter / 2 if kind == "pile" else keys.x
            found = faces.on_line(0, x) & within(faces.depth, (keys.top, keys.toe))
        return found

    def _add_line(self, kind: Any, keys: Any, faces: Bools) -> None:
        nodes = np.unique(self.faces.nodes[faces])
        points = self.mesh.points[nodes]
        order = np.argsort(points[:, 0] if kind == "slab" else -points[:, 1])
        nodes, points = nodes[order], points[order]
        edges = np.unique(self.faces.nodes[faces, 1])
        whole = len(edges) > 0 and len(nodes) == 2 * len(edges) + 1 and np.isin(nodes[1::2], edges).all()
        if whole and not (kind == "wall" and keys.name in self.mesh.curves):
            span = np.ptp(keys.x) if kind == "slab" else keys.toe - keys.top
            whole = abs(np.hypot(*(points[-1] - points[0])) - span) < 10 * TOLERANCE
        if not whole:
            fix = "It must lie in the ground or in a fill, along one unbroken line of cell edges."
            raise CaseError(Fault(f'{kind}["{keys.name}"]', "the mesh has no edges along all of it", fix))
        unknowns = self.size + np.arange(3 * len(nodes)).reshape(-1, 3)
        self.size += unknowns.size
        self.lines[keys.name] = Line(kind, keys, faces, nodes, points, unknowns, self._slips(keys))

    def radius(self, x: Floats) -> Floats:
        """The factor on an integral along a line: x in axisymmetry, otherwise 1."""
        return np.asarray(x) if self.axisymmetric else np.ones_like(x)

    def rest_pressure(self, points: Floats) -> Floats:
        return pore_pressure(self.case.water, -points[..., 1])

    def soil_unknowns(self, faces: Ints | Bools) -> Ints:
        """(face, 3, 2): ux and uy of the soil at the nodes of these faces."""
        nodes = self.nodes[self.faces.cell[faces, None], self.faces.local[faces]]
        return 2 * nodes[..., None] + np.arange(2)

    def inside_pile(self, line: Line) -> Bools:
        x, y = self.mesh.centres.T
        return (x < line.points[0, 0]) & within(-y, (line.keys.top, line.keys.toe))

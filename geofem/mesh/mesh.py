"""The mesh of a 2-D section."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from geofem._arrays import Bools, Floats, Ints
from geofem._errors import CaseError, Fault

MOST_UNKNOWNS = 1_000_000


@dataclass(frozen=True)
class Mesh:
    """Quadratic cells of one shape, with everything that a stage can dig or fill.

    `points` is (n, 2): x, and y = -depth, in m, with no unused point. `cells` is (m, 9) or (m, 6) in VTK's
    order: corners anticlockwise, then the middle of each edge from the edge 0-1 on, then a quad's centre.
    `layer` indexes `case.layer`, and is -1 in cells that are empty until a stage fills them.
    `regions` marks the cells of each physical surface of a Gmsh file, and `curves` lists the mid-edge nodes
    of each physical curve. Curves named top, bottom, left and right replace the boundaries found by position.
    """

    points: Floats
    cells: Ints
    layer: Ints
    regions: Mapping[str, Bools] = field(default_factory=dict)
    curves: Mapping[str, Ints] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    @property
    def corners(self) -> int:
        """Corners, and so edges, per cell."""
        return 4 if self.cells.shape[1] == 9 else 3

    @property
    def centres(self) -> Floats:
        return self.points[self.cells[:, : self.corners]].mean(axis=1)

    @property
    def edge_nodes(self) -> Ints:
        """(corners, 3): the start, middle and end of each edge, as positions in a row of `cells`."""
        start = np.arange(self.corners)
        return np.column_stack([start, start + self.corners, np.roll(start, -1)])

    def place(self, cell: int) -> str:
        """Where a cell is, for a message."""
        x, y = self.centres[cell]
        return f"x = {x:.6g} m, depth = {0.0 - y:.6g} m"


def check_size(nodes: float, key: str, fix: str) -> None:
    """Refuse a mesh of too many nodes. Each has two displacements, and one in four has a pore pressure."""
    if (unknowns := 2.25 * nodes) > MOST_UNKNOWNS:
        problem = f"the mesh would have about {unknowns:.2g} unknowns, and the limit is {MOST_UNKNOWNS:,}"
        raise CaseError(Fault(key, problem, fix))

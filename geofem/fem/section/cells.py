"""Taylor-Hood cells: quadratic displacement, linear pressure, and their integrals over whole arrays."""

import numpy as np
import skfem
from skfem.quadrature import get_quadrature

from geofem._arrays import Floats, Ints
from geofem.mesh.mesh import Mesh

VOLUME = np.array([1.0, 1.0, 1.0, 0.0])
_BATCH = 256  # Cells whose intermediate products fit in the cache.


def shape_functions(element: skfem.Element, local: Floats) -> tuple[Floats, Floats]:
    """Values (points, nodes) and local gradients (points, nodes, 2) at `local` (2, points)."""
    values, gradients = zip(*(element.lbasis(local, i) for i in range(len(element.doflocs))), strict=True)
    return np.transpose(values), np.transpose(gradients, (2, 0, 1))


class Cells:
    """Quadrature data of every cell, on scikit-fem's elements. Arrays run over (cell, point, ...).

    With `unlock`, the volume strain of a quadrilateral is projected on a linear field (B-bar, Hughes 1980),
    so that plastic flow at constant volume does not lock.
    """

    def __init__(self, mesh: Mesh, axisymmetric: bool, unlock: bool) -> None:
        quadrilateral = mesh.corners == 4
        self.element = skfem.ElementQuad2() if quadrilateral else skfem.ElementTriP2()
        self.pressure_element = skfem.ElementQuad1() if quadrilateral else skfem.ElementTriP1()
        self.local, weights = get_quadrature(self.element.refdom, 4 if quadrilateral or axisymmetric else 2)
        self.shape, slopes = shape_functions(self.element, self.local)
        self.pressure_shape, pressure_slopes = shape_functions(self.pressure_element, self.local)
        self.corners_to_nodes = shape_functions(self.pressure_element, self.element.doflocs.T)[0].T

        self.nodes = mesh.points[mesh.cells]
        self.points = self.shape @ self.nodes
        (a, b), (c, d) = np.tensordot(self.nodes, slopes, (1, 1)).transpose(1, 3, 0, 2)
        determinant = a * d - b * c
        inverse = np.stack([d, -b, -c, a], axis=-1).reshape(*a.shape, 2, 2) / determinant[..., None, None]
        self.pressure_gradient = pressure_slopes @ inverse
        self.size = np.sqrt(determinant @ weights)
        self.weights = determinant * weights * (self.points[..., 0] if axisymmetric else 1.0)

        gradient = slopes @ inverse
        strain = np.zeros((*a.shape, 4, self.shape.shape[1], 2))
        strain[:, :, 0, :, 0] = strain[:, :, 3, :, 1] = gradient[..., 0]
        strain[:, :, 1, :, 1] = strain[:, :, 3, :, 0] = gradient[..., 1]
        if axisymmetric:
            strain[:, :, 2, :, 0] = self.shape / self.points[..., :1]
        self._strain = strain.reshape(*a.shape, 4, -1)
        self._divergence = self._strain[:, :, 0] + self._strain[:, :, 1] + self._strain[:, :, 2]
        if unlock and quadrilateral:
            self._project_volume_strain(3 if axisymmetric else 2)

    def _project_volume_strain(self, components: int) -> None:
        offsets = (self.points - self.points.mean(axis=1, keepdims=True)) / self.size[:, None, None]
        linear = np.concatenate([np.ones_like(offsets[..., :1]), offsets], axis=-1)
        weighted = (linear * self.weights[..., None]).mT
        projected = linear @ np.linalg.solve(weighted @ linear, weighted @ self._divergence)
        self._strain[:, :, :components] += (projected - self._divergence)[:, :, None] / components

    def strain_operator(self, cells: Ints) -> Floats:
        """B, as (cell, point, component, unknown); the unknowns are ux, uy of each node in turn."""
        consecutive = len(cells) and (np.diff(cells) == 1).all()
        return self._strain[cells[0] : cells[-1] + 1] if consecutive else self._strain[cells]

    def weight(self, cells: Ints, unit_weight: Floats) -> Floats:
        """Nodal forces of self-weight, (cell, unknown)."""
        forces = np.zeros((len(cells), self.shape.shape[1], 2))
        forces[..., 1] = -unit_weight[:, None] * (self.weights[cells] @ self.shape)
        return forces.reshape(len(cells), 2 * self.shape.shape[1])

    def coupling(self, cells: Ints) -> Floats:
        """Q: the integral of div(v) p, (cell, unknown, corner)."""
        return (self._divergence[cells] * self.weights[cells, :, None]).mT @ self.pressure_shape

    def conductance(self, cells: Ints, conductivity: Floats) -> Floats:
        """H: the integral of grad(q) k grad(p), with `conductivity` (cell, 2) along x and y."""
        gradient = self.pressure_gradient[cells].transpose(0, 2, 1, 3)
        weighted = gradient * (self.weights[cells, :, None] * conductivity[:, None])[:, None]
        flat = (*gradient.shape[:2], 2 * gradient.shape[2])
        return weighted.reshape(flat) @ gradient.reshape(flat).mT

    def mass(self, cells: Ints, density: Floats) -> Floats:
        """The integral of q density p, with `density` per point."""
        return (self.pressure_shape.T * (self.weights[cells] * density)[:, None]) @ self.pressure_shape

    def recovery(self, local: Floats) -> Floats:
        """Weights (target, point) that carry point values to `local`, by a least-squares linear fit."""
        return shape_functions(self.pressure_element, local)[0] @ np.linalg.pinv(self.pressure_shape)

    def locate(self, points: Floats) -> tuple[Ints, Ints, Floats]:
        """Every (point, cell) pair with the point in or on the cell, and its local coordinates (2, pair)."""
        margin = 0.2 * self.size[:, None]
        low, high = self.nodes.min(axis=1) - margin, self.nodes.max(axis=1) + margin
        which, cells = np.nonzero(((points[:, None] >= low) & (points[:, None] <= high)).all(axis=-1))
        local = np.full((2, len(cells)), 1 / 3)
        for _ in range(8):
            values, slopes = shape_functions(self.element, local)
            miss = points[which] - np.einsum("pn,pni->pi", values, self.nodes[cells])
            change = np.linalg.pinv(self.nodes[cells].mT @ slopes) @ miss[..., None]
            local = np.clip(local + change[..., 0].T, -0.25, 1.25)
        inside = (shape_functions(self.pressure_element, local)[0] > -1e-7).all(axis=1)
        inside &= np.hypot(*miss.T) < 1e-6 * self.size[cells]
        return which[inside], cells[inside], local[:, inside]


def strains(operator: Floats, displacement: Floats) -> Floats:
    """(cell, point, component) from nodal values (cell, unknown)."""
    cells, points, components, unknowns = operator.shape
    flat = operator.reshape(cells, points * components, unknowns)
    return (flat @ displacement[..., None]).reshape(cells, points, components)


def nodal_forces(operator: Floats, weights: Floats, stress: Floats) -> Floats:
    """The integral of B^T stress, (cell, unknown)."""
    cells, points, components, unknowns = operator.shape
    weighted = (stress * weights[..., None]).reshape(cells, 1, points * components)
    return (weighted @ operator.reshape(cells, points * components, unknowns))[:, 0]


def stiffness(operator: Floats, weights: Floats, tangent: Floats) -> Floats:
    """The integral of B^T D B, (cell, unknown, unknown)."""
    cells, points, components, unknowns = operator.shape
    flat, matrices = (-1, points * components, unknowns), np.empty((cells, unknowns, unknowns))
    for first in range(0, cells, _BATCH):
        batch = slice(first, first + _BATCH)
        stressed = (tangent[batch] * weights[batch, :, None, None]) @ operator[batch]
        np.matmul(operator[batch].reshape(flat).mT, stressed.reshape(flat), out=matrices[batch])
    return matrices

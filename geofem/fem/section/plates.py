"""Walls, slabs and piles: Euler-Bernoulli beams between the nodes of a line.

An element has one set of section forces: the axial force, the moments at its two ends, and in axisymmetry the
hoop force and hoop moment at each end. Poisson's ratio is zero.
"""

from dataclasses import replace

import numpy as np

from geofem._arrays import Floats
from geofem.fem.section.model import Line, Model
from geofem.fem.section.parts import Part, PartState, Responder, times

AXIAL, MOMENTS, HOOP_MOMENTS = 0, slice(1, 3), slice(5, 7)


class Plate(Part):
    def __init__(self, model: Model, line: Line) -> None:
        self.line, keys = line, line.keys
        along = np.diff(line.points, axis=0)
        self.lengths = np.hypot(*along.T)
        tangent = along / self.lengths[:, None]
        chord = tangent[:, ::-1] * [-1, 1] / self.lengths[:, None]
        ends = np.column_stack([line.points[:-1, 0], line.points[1:, 0]])
        self.unknowns = np.hstack([line.unknowns[:-1], line.unknowns[1:]])
        self.weights = model.radius(ends.mean(axis=1))[:, None]

        operator = np.zeros((len(along), 7, 6))
        operator[:, AXIAL, 0:2], operator[:, AXIAL, 3:5] = -tangent, tangent
        operator[:, MOMENTS, 0:2], operator[:, MOMENTS, 3:5] = chord[:, None], -chord[:, None]
        operator[:, 1, 2] = operator[:, 2, 5] = 1.0
        # A pile's section acts at its shaft, and is held straight.
        axial, bending = (keys.E * keys.radius / 2, 0.0) if line.kind == "pile" else (keys.EA, keys.EI)
        modulus = np.zeros((len(along), 7, 7))
        modulus[:, AXIAL, AXIAL] = axial / self.lengths
        modulus[:, MOMENTS, MOMENTS] = np.multiply.outer(bending / self.lengths, [[4, 2], [2, 4]])
        self._hoop_length = self.lengths[:, None] / 2 * ends / self.weights
        if model.axisymmetric and line.kind != "pile":
            inverse = 1 / np.where(ends > 1e-9, ends, np.inf)
            operator[:, [3, 4], [0, 3]] = inverse
            operator[:, [5, 6], [2, 5]] = inverse * tangent[:, :1]
            modulus[:, [3, 4], [3, 4]] = axial * self._hoop_length
            modulus[:, [5, 6], [5, 6]] = bending * self._hoop_length
        self.operator, self.modulus = operator[:, None], modulus[:, None]
        self.plastic_moment = getattr(keys, "plastic_moment", None) if model.case.solver.plastic else None
        self.yields = self.plastic_moment is not None

    def responder(self, state: PartState, h: float) -> Responder:
        if not self.yields:
            return super().responder(state, h)
        return lambda strain: self._hinged(state, state.stress + times(self.modulus, strain))

    def _hinged(self, state: PartState, trial: Floats) -> tuple[PartState, Floats]:
        """The closest admissible end moments in the energy norm: a hinge at one end carries over half."""
        assert self.plastic_moment is not None
        limit, stress, tangent = self.plastic_moment * (1 + 1e-12), trial.copy(), self.modulus.copy()
        moments = trial[:, 0, MOMENTS]
        held = np.clip(moments, -self.plastic_moment, self.plastic_moment)
        other = np.clip(moments - (moments - held)[:, ::-1] / 2, -self.plastic_moment, self.plastic_moment)
        # The minimum lies on a side of the admissible square that the trial moments are beyond.
        candidates = np.stack([np.where(side, held, other) for side in np.eye(2, dtype=bool)])
        first, second = (candidates - moments).transpose(2, 0, 1)
        returned = candidates[(first**2 - first * second + second**2).argmin(axis=0), np.arange(len(moments))]
        hinge = np.abs(returned) >= self.plastic_moment
        hinge &= (np.abs(moments) > limit).any(axis=1, keepdims=True)
        stress[:, 0, MOMENTS] = returned
        some, propped = hinge.any(axis=1), 0.75 * self.modulus[:, 0, 1, 1, None] * ~hinge
        tangent[some, 0, MOMENTS, MOMENTS] = propped[some, :, None] * np.eye(2)

        capacity = limit * self._hoop_length
        stress[:, 0, HOOP_MOMENTS] = np.clip(trial[:, 0, HOOP_MOMENTS], -capacity, capacity)
        tangent[:, 0, [5, 6], [5, 6]] *= np.abs(trial[:, 0, HOOP_MOMENTS]) <= capacity
        return replace(state, stress=stress), tangent

    def damper(self, state: PartState) -> Floats:
        return 1e-4 * self.modulus

    def has_hinge(self, state: PartState) -> bool:
        limit = self.plastic_moment or np.inf
        return bool(np.abs(state.stress[:, 0, MOMENTS]).max() >= limit * (1 - 1e-6))

    def moment(self, state: PartState) -> Floats:
        """EI times the curvature at each node: d2ux/dz2 in a wall, sagging in a slab."""
        return _at_nodes(state.stress[:, 0, MOMENTS] * [-1, 1])

    def shear(self, state: PartState) -> Floats:
        """The slope of the moment along the line, at each node."""
        return smoothed(state.stress[:, 0, MOMENTS].sum(axis=1) / self.lengths)

    def compression(self, state: PartState) -> Floats:
        return smoothed(-state.stress[:, 0, AXIAL])


def smoothed(per_element: Floats, end_loads: Floats | None = None) -> Floats:
    """Nodal values of a force that is constant in each element, as the soil's loads come lumped on nodes.

    An edge of the mesh is two elements, and puts a sixth of an even load on each of its ends. `end_loads`
    (edge, 2) gives those shares where they are known.
    """
    first, second = per_element[::2], per_element[1::2]
    start, end = (np.outer(first - second, [0.25, 0.25]) if end_loads is None else end_loads).T
    middle = (first + second) / 2
    return _at_nodes(np.column_stack([first + start, middle, middle, second - end]).reshape(-1, 2))


def _at_nodes(ends: Floats) -> Floats:
    """From (element, 2). Where a point load makes the two sides of a node differ, the larger is kept."""
    before, after = np.append(0.0, ends[:, 1]), np.append(ends[:, 0], 0.0)
    return np.where(np.abs(before) > np.abs(after), before, after)

"""Contact of the soil with a wall, slab or pile: zero thickness, integrated at the nodes (Simpson's rule).

Strain is the opening and the slip; stress is the effective normal traction and the shear. Pore pressure acts
across the contact, so below the water table a gap opens only as water flows into it. A pile touches the
soil at its toe as well as on its shaft, so it can lift off.
"""

from copy import copy
from typing import Self

import numpy as np

from geofem._arrays import Floats
from geofem._errors import CaseError, Fault
from geofem.fem.section.layout import Layout
from geofem.fem.section.model import Line
from geofem.fem.section.parts import Part, PartState, Responder
from geofem.fem.section.soils import below_top, strength
from geofem.materials.friction import CoulombFriction

# Before it slips, a contact is as flexible as this share of the cell beside it.
_THICKNESS = 0.05
_NORMAL_OVER_SHEAR = 10.0


class Interface(Part):
    yields = True
    symmetric = False

    def __init__(self, layout: Layout, line: Line, shear_modulus: Floats) -> None:
        """`shear_modulus` is the soil's, per cell of the mesh."""
        model, faces = layout.model, layout.model.faces
        beside = np.flatnonzero(line.faces & layout.solid)
        under = np.flatnonzero(layout.pile_end(line, toe=True))
        self.line, self.faces, self.beside = line, np.append(beside, under), slice(len(beside))
        self.cells, count = faces.cell[self.faces], len(self.faces)
        self.points, self.positions = faces.points[self.faces], np.full((count, 3), len(line.nodes) - 1)
        self.positions[self.beside] = line.position(faces.nodes[beside])
        normal = faces.normal[self.faces]
        self.axes = np.stack([normal, normal[:, ::-1] * [-1, 1]], axis=1)
        both = model.soil_unknowns(self.faces), line.unknowns[self.positions, :2]
        self.unknowns = np.concatenate(both, axis=-1).reshape(count, 12)
        jump = np.concatenate([-self.axes, self.axes], axis=-1)
        self.operator = np.einsum("pn,fcu->fpcnu", np.eye(3), jump).reshape(count, 3, 2, 12)
        length = faces.length[self.faces]
        self.weights = np.outer(length, [1 / 6, 2 / 3, 1 / 6]) * model.radius(self.points[..., 0])

        shear = shear_modulus[self.cells] * length / (_THICKNESS * model.cells.size[self.cells] ** 2)
        self.modulus = np.multiply.outer(np.outer(shear, np.ones(3)), np.diag([_NORMAL_OVER_SHEAR, 1.0]))
        adhesion, friction = self._strength(layout)
        shear = shear.repeat(3)
        self.law = CoulombFriction(_NORMAL_OVER_SHEAR * shear, shear, adhesion.ravel(), friction.ravel())

    def _strength(self, layout: Layout) -> tuple[Floats, Floats]:
        model, keys = layout.model, self.line.keys
        adhesion, friction = np.zeros((2, *self.weights.shape))
        if keys.interface is None:
            return adhesion, friction + keys.friction_coefficient
        for index in np.unique(layout.soil[self.cells]):
            soil, here = model.case.soils[index], layout.soil[self.cells] == index
            if not soil.governing_strength:
                problem = f'it is a share of the soil\'s strength, and "{soil.name}" has none'
                fix = "Give that soil a friction_angle or an undrained_strength."
                raise CaseError(Fault(f'{self.line.kind}["{keys.name}"].interface', problem, fix))
            cohesion, angle = strength(soil, below_top(model, index, self.cells[here], self.points[here]))
            adhesion[here], friction[here] = cohesion, np.tan(np.radians(angle))
        return keys.interface * adhesion, keys.interface * friction

    def in_contact(self, stress: Floats) -> PartState:
        """The state that carries on the soil's `stress` (face, 3, 4) at the nodes."""
        tensor = stress[..., [[0, 3], [3, 1]]]
        traction = np.einsum("fci,fpij,fj->fpc", self.axes, tensor, self.axes[:, 0])
        traction[..., 0] = np.minimum(traction[..., 0], 0.0)
        return PartState(traction, np.zeros(self.weights.shape))

    def responder(self, state: PartState, h: float) -> Responder:
        def respond(strain: Floats) -> tuple[PartState, Floats]:
            traction, gap, tangent = self.law.update(
                state.stress.reshape(-1, 2), state.internal.ravel(), strain.reshape(-1, 2)
            )
            changed = PartState(traction.reshape(strain.shape), gap.reshape(self.weights.shape))
            return changed, tangent.reshape(self.modulus.shape)

        return respond

    def upward_friction(self, state: PartState) -> Floats:
        """The shear that supports a wall or a pile's shaft, (face, 3)."""
        return (-state.stress[..., 1] * self.axes[:, 1, 1:])[self.beside]

    def damper(self, state: PartState) -> Floats:
        return _THICKNESS * self.modulus[..., 1:, 1:] * np.eye(2)

    def weakened(self, factor: float, state: PartState) -> tuple[Self, PartState]:
        weak = copy(self)
        weak.law = self.law.weakened(factor)
        return weak, state

    def coupling(self) -> Floats:
        """The integral of opening times pressure, (face, unknown, end)."""
        return (self.operator[:, :, 0] * self.weights[..., None]).mT @ np.array([[1, 0], [0.5, 0.5], [0, 1]])

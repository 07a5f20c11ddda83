"""Biot's equations for one stage.

A vector holds every displacement, then every pressure. With Q the coupling, S the storage and H the
conductance, a backward Euler step of length h solves

    internal forces - Q p = applied forces - (1 - share) imbalance
    Q^T du + S dp + h H p = water owed

The imbalance is what digging, filling and loading leave out of equilibrium at the start of the stage. It is
released in proportion, so that the stage ends in balance in total stress over whatever then stands.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from scipy import sparse

from geofem._arrays import Floats, Ints
from geofem.case.stages import Stage
from geofem.fem.section.assembly import Block, Pattern, as_block, assemble, gather
from geofem.fem.section.cells import VOLUME
from geofem.fem.section.interfaces import Interface
from geofem.fem.section.loads import external_forces
from geofem.fem.section.parts import Part, times
from geofem.fem.section.restraints import Restraints
from geofem.fem.section.soil_zone import SoilZone
from geofem.fem.section.state import State
from geofem.ground.properties import confinement

Drainage = Literal["undrained", "flowing", "drained", "frozen"]


class Equations:
    """Prescribed values change by `jump` at once, and by `ramp` over the stage.

    `earlier` holds the pressures that drains and wells had before the stage, or NaN, at each cell corner.
    """

    def __init__(
        self, state: State, stage: Stage | None, drainage: Drainage, earlier: Floats | None = None
    ) -> None:
        self.water, self.layout, self.model = state.water, state.layout, state.layout.model
        self.size, self.drainage = self.model.size, drainage
        self.start = replace(state, parts={part: _admissible(part, old) for part, old in state.parts.items()})
        self.restraints = Restraints.of(self.layout, stage)
        name = {"undrained": "sudden", "flowing": "draining", "drained": "steady"}.get(drainage)
        target = getattr(self.water, name) if name else state.pressure
        prescribed, first = ~np.isnan(target), state.pressure.copy()
        if earlier is not None:
            first[self.water.unknowns[~np.isnan(earlier)]] = earlier[~np.isnan(earlier)]
        self.jump = np.append(np.zeros(self.size), np.where(prescribed, first - state.pressure, 0.0))
        self.ramp = np.append(self.restraints.movement, np.where(prescribed, target - first, 0.0))

        group = np.append(self.restraints.group, self.size + np.arange(self.water.size))
        self.free = np.append(~self.restraints.held, ~prescribed)
        numbers, equation = np.unique(group[self.free], return_inverse=True)
        self.count, self.pressures = len(numbers), int((~prescribed).sum())
        self.solids = self.count - self.pressures
        # Prescribed values share one spare equation, which is dropped.
        self.equation = np.full(len(group), self.count)
        self.equation[self.free] = equation
        self._pattern: Pattern | None = None

        self.applied = external_forces(self.layout) + self._rest_pressure_forces()
        self.imbalance = self.applied - self.resistance(self.start.parts, state.pressure)

    def restrict(self, vector: Floats) -> Floats:
        """Forces on all unknowns as the right side of the equations."""
        return gather(self.count + 1, self.equation[: len(vector)], vector)[:-1]

    def expand(self, solution: Floats) -> Floats:
        return np.append(solution, 0.0)[self.equation]

    def resistance(self, parts: Mapping[Part, Any], pressure: Floats) -> Floats:
        return sum(
            (part.forces(state.stress, self.size) for part, state in parts.items()), -self.coupling @ pressure
        )

    def loads(self, share: float) -> Floats:
        return self.applied - (1 - share) * self.imbalance

    def stored(self, change: Floats) -> Floats:
        """The water that a change of displacement and pressure takes in."""
        return self._divergence @ change[: self.size] + self.storage @ change[self.size :]

    def apply(self, tangents: Mapping[Part, Floats], h: float, change: Floats) -> Floats:
        """The tangent matrix times `change`, without assembling it."""
        pressure, forces = change[self.size :], -self.coupling @ change[self.size :]
        for part, tangent in tangents.items():
            forces += part.forces(times(tangent, part.strain(change)), self.size)
        return np.append(forces, -self.stored(change) - h * (self.conductance @ pressure))

    def stiffness(self, tangents: Mapping[Part, Floats]) -> sparse.csr_array:
        """K of these parts, in the equations of displacement."""
        blocks = _numbered(tangents, np.minimum(self.equation, self.solids))
        return assemble((self.solids + 1,) * 2, blocks)[:-1, :-1]

    def tangent(self, tangents: Mapping[Part, Floats], h: float) -> sparse.csr_array:
        """The `matrix` of all parts, made faster for when it is needed again and again."""
        *steady, flow = self._water_entries
        blocks = [*_numbered(tangents, self.equation), *steady, flow._replace(values=h * flow.values)]
        self._pattern = self._pattern or Pattern(self.count, blocks)
        return self._pattern.assemble(blocks)

    @cached_property
    def _water_entries(self) -> list[Block]:
        (coupling, storage, conductance), first = self.water_blocks, self.solids
        placed = (coupling, 0, first), (coupling.T, first, 0), (storage, first, first)
        return [as_block(-matrix, *at) for matrix, *at in (*placed, (conductance, first, first))]

    def matrix(self, stiffness: sparse.csr_array, h: float) -> sparse.csr_array:
        if not self.pressures:
            return stiffness
        coupling, storage, conductance = self.water_blocks
        rows = [[stiffness, -coupling], [-coupling.T.tocsr(), -(storage + h * conductance)]]
        return sparse.block_array(rows, format="csr")

    @cached_property
    def water_blocks(self) -> tuple[sparse.csr_array, sparse.csr_array, sparse.csr_array]:
        """Q, S and H in the equations."""
        moving, free = np.flatnonzero(self.free[: self.size]), np.flatnonzero(self.free[self.size :])
        merge = sparse.csr_array(
            (np.ones(len(moving)), (self.equation[moving], moving)), (self.solids, self.size)
        )
        return merge @ self.coupling[:, free], self.storage[free][:, free], self.conductance[free][:, free]

    @cached_property
    def coupling(self) -> sparse.csr_array:
        cells = np.flatnonzero(self.water.saturated)
        blocks = [
            Block(self.model.unknowns[cells], self.water.unknowns[cells], self.model.cells.coupling(cells))
        ]
        for part, _ in self.start.of_kind(Interface):
            blocks.append(Block(part.unknowns, self.water.on_face[part.faces], part.coupling()))
        return assemble((self.size, self.water.size), blocks)

    @cached_property
    def _divergence(self) -> sparse.csr_array:
        return self.coupling.T.tocsr()

    @cached_property
    def conductance(self) -> sparse.csr_array:
        return (
            self.water.conductance if self.drainage == "flowing" else sparse.csr_array((self.water.size,) * 2)
        )

    @cached_property
    def storage(self) -> sparse.csr_array:
        """Compressible water, and while water flows the term that lumps the skeleton's own storage.

        Lumping keeps the pressure beside a drain within its bounds in short steps, at an error of second
        order (Aguilar, Gaspar, Lisbona and Rodrigo, 2008).
        """
        case, cells = self.model.case, np.flatnonzero(self.water.consolidating)
        fluid, skeleton = np.zeros((2, *self.model.cells.weights.shape))
        for zone, state in self.start.of_kind(SoilZone):
            skeleton[zone.cells] = confinement(zone.law.nu) / zone.youngs_modulus(state)
            if case.water and case.water.bulk_modulus:
                fluid[zone.cells] = (zone.soil.porosity or 0.0) / case.water.bulk_modulus
        values = self.model.cells.mass(cells, fluid[cells])
        if self.drainage == "flowing" and case.solver.time != "backward-euler":
            mass = self.model.cells.mass(cells, (skeleton + fluid)[cells])
            values += mass.sum(axis=2, keepdims=True) * np.eye(mass.shape[1]) - mass
        return self.water.matrix(cells, values)

    def _rest_pressure_forces(self) -> Floats:
        forces, rest = np.zeros(self.size), self.model.rest_pressure
        for zone, _ in self.start.of_kind(SoilZone):
            forces += zone.forces(rest(self.model.cells.points[zone.cells])[..., None] * VOLUME, self.size)
        for part, _ in self.start.of_kind(Interface):
            forces += part.forces(rest(part.points)[..., None] * [1.0, 0.0], self.size)
        return forces

    def reactions(self, unbalanced: Floats, share: float) -> dict[str, Floats]:
        """The x and y force of each support, from the forces that the model leaves `unbalanced`."""
        group = self.restraints.group
        forces, axis = gather(self.size, group, -unbalanced), self.model.axis
        totals = {}
        for name, unknowns in self.restraints.supports.items():
            held = [np.unique(group[unknowns[axis[unknowns] == direction]]) for direction in (0, 1)]
            totals[name] = np.array([forces[groups].sum() for groups in held])
            totals[name] += (1 - share) * self.start.reactions.get(name, 0.0)
            forces[np.concatenate(held)] = 0.0  # A corner counts once.
        return totals


def _numbered(tangents: Mapping[Part, Floats], equation: Ints) -> list[Block]:
    blocks = (part.stiffness(tangent) for part, tangent in tangents.items())
    return [Block(equation[block.rows], equation[block.columns], block.values) for block in blocks]


def _admissible(part: Part, state: Any) -> Any:
    """A weaker material or a new interface may not carry the stress that it is handed."""
    return part.responder(state, 0.0)(np.zeros(part.operator.shape[:3]))[0] if part.yields else state

"""The cells of one soil: an elastic or plastic law in series with its creep units."""

from copy import copy
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from geofem._arrays import Floats, Ints
from geofem.case.soil import Soil
from geofem.fem.section.model import Model
from geofem.fem.section.parts import Part, PartState, Responder
from geofem.ground.properties import confinement
from geofem.materials.creep import KelvinChain
from geofem.materials.elastic import Elastic, unit_stiffness
from geofem.materials.law import Law, PerPoint


@dataclass(frozen=True)
class SoilState(PartState):
    """Arrays are (cell, point, component), and `delayed` has the creep units before those.

    `initial` is the stress at which the soil was placed, and `rest` the one that causes no creep. `crept` is
    the creep so far, as the strain that each component of stress would give under confinement.
    """

    initial: Floats
    rest: Floats
    delayed: Floats
    crept: Floats
    plastic: Floats

    def without_creep_history(self) -> Self:
        return replace(
            self, rest=self.stress, delayed=np.zeros(self.delayed.shape), crept=np.zeros(self.crept.shape)
        )


class SoilZone(Part):
    """`softness` scales the creep compliances at each point, where the stiffness grows with depth."""

    def __init__(
        self, model: Model, cells: Ints, soil: Soil, law: Law, chain: KelvinChain, softness: PerPoint = 1.0
    ) -> None:
        self.cells, self.soil, self.law, self.chain = cells, soil, law, chain
        self.unknowns = model.unknowns[cells]
        self.operator = model.cells.strain_operator(cells)
        self.weights = model.cells.weights[cells]
        self.yields = not isinstance(law, Elastic)
        self.symmetric = not self.yields or not getattr(law, "friction_angle", 0.0)
        self._creep_scale = softness / confinement(law.nu)
        self._unit_compliance = np.linalg.inv(unit_stiffness(law.nu))

    def fresh(self, stress: Floats) -> SoilState:
        """The state of soil that has rested for ever at `stress`."""
        internal = self.law.initial_internal(stress.reshape(-1, 4))
        internal = internal.reshape(*self.weights.shape, internal.shape[-1])
        delayed, nothing = np.zeros((len(self.chain), *stress.shape)), np.zeros(stress.shape)
        return SoilState(stress, internal, stress, stress, delayed, nothing, nothing)

    def creep_strain(self, crept: Floats) -> Floats:
        flat = crept.reshape(-1, 4) @ self._unit_compliance * np.reshape(self._creep_scale, (-1, 1))
        return flat.reshape(crept.shape)

    def responder(self, state: SoilState, h: float) -> Responder:
        drift: Floats | float = 0.0
        if len(self.chain) and h:
            # After an extrapolation, the units are ahead of the strain that has been taken up.
            ahead = self.chain.strain(state.delayed) - state.crept
            drift = self.creep_strain(ahead + self.chain.drift(state.delayed, state.stress - state.rest, h))
        compliance = self._creep_scale * self.chain.step_compliance(h)
        shape, points = state.stress.shape, self.weights.size
        stress, internal = (
            state.stress.reshape(-1, 4),
            state.internal.reshape(points, state.internal.shape[-1]),
        )

        def respond(strain: Floats) -> tuple[SoilState, Floats]:
            new = self.law.update(stress, internal, (strain - drift).reshape(-1, 4), compliance)
            changed = replace(state, stress=new.stress.reshape(shape))
            if self.yields:
                plastic = state.plastic + new.plastic_strain.reshape(shape)
                changed = replace(
                    changed, internal=new.internal.reshape(state.internal.shape), plastic=plastic
                )
            return changed, new.tangent.reshape(*shape, 4)

        return respond

    def youngs_modulus(self, state: SoilState) -> Floats:
        return self.law.modulus(state.stress.reshape(-1, 4)).reshape(self.weights.shape)

    def damper(self, state: SoilState) -> Floats:
        return self.youngs_modulus(state)[..., None, None] * unit_stiffness(self.law.nu)

    def settle(self, before: SoilState, after: SoilState, h: float) -> SoilState:
        if not (len(self.chain) and h):
            return after
        delayed = self.chain.advanced(before.delayed, after.stress - after.rest, h)
        return replace(after, delayed=delayed, crept=self.chain.strain(delayed))

    def extrapolate(self, start: SoilState, reached: SoilState, factor: float) -> SoilState:
        return replace(reached, delayed=start.delayed + factor * (reached.delayed - start.delayed))

    def weakened(self, factor: float, state: SoilState) -> tuple[Self, SoilState]:
        weak = copy(self)
        weak.law = self.law.weakened(factor, state.stress.reshape(-1, 4))
        return weak, replace(state, internal=weak.fresh(state.stress).internal)

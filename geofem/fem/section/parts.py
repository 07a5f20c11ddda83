"""What soils and structures have in common: strains from displacements, and stresses from strains."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from geofem._arrays import Floats, Ints
from geofem.fem.section.assembly import Block, gather
from geofem.fem.section.cells import nodal_forces, stiffness, strains

Responder = Callable[[Floats], tuple[Any, Floats]]
"""From a strain increment, the new state and the tangent at each point."""


@dataclass(frozen=True)
class PartState:
    """`stress` is (element, point, component): soil stress, section forces or contact tractions."""

    stress: Floats
    internal: Floats


class Part:
    """Like elements that resist displacement; elastic unless a subclass says otherwise.

    `operator` is B, as (element, point, component, unknown), and `modulus` the elastic tangent. A part that
    `yields` depends on its path, and so needs load steps.
    """

    unknowns: Ints
    operator: Floats
    weights: Floats
    modulus: Floats
    yields: bool = False
    symmetric: bool = True

    def responder(self, state: Any, h: float) -> Responder:
        """How the part answers to strain in a step of length `h` from `state`."""
        return lambda strain: (
            replace(state, stress=state.stress + times(self.modulus, strain)),
            self.modulus,
        )

    def damper(self, state: Any) -> Floats:
        """For a part that yields: a tangent about as stiff as elastic soil, to steady the iterations."""
        raise NotImplementedError

    def settle(self, before: Any, after: Any, h: float) -> Any:
        """Finish the state once the step has converged: work that iterations can do without."""
        return after

    def extrapolate(self, start: Any, reached: Any, factor: float) -> Any:
        """`reached`, with whatever evolves in time at start + factor (reached - start)."""
        return reached

    def weakened(self, factor: float, state: Any) -> tuple[Self, Any]:
        """The part with the soil's strength divided by `factor`, and its state."""
        return self, state

    def unstressed(self) -> PartState:
        return PartState(np.zeros(self.operator.shape[:3]), np.zeros(self.operator.shape[:3]))

    def strain(self, displacement: Floats) -> Floats:
        return strains(self.operator, displacement[self.unknowns])

    def forces(self, stress: Floats, size: int) -> Floats:
        return gather(size, self.unknowns, nodal_forces(self.operator, self.weights, stress))

    def stiffness(self, tangent: Floats) -> Block:
        return Block(self.unknowns, self.unknowns, stiffness(self.operator, self.weights, tangent))


def times(tangent: Floats, strain: Floats) -> Floats:
    """The stress that a tangent gives to a strain, point by point."""
    return np.einsum("...ij,...j->...i", tangent, strain)

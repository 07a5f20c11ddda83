"""Elastic-plastic springs: one at each end of every element of the shaft, and one under the toe.

Slip is the pile's settlement less the soil's, and a positive force supports the pile. Units: m, kN, kPa.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from geofem._arrays import Floats
from geofem.case.pile_keys import Pile
from geofem.fem.pile.soil import Body
from geofem.ground.shaft import ShaftLimits, limits_in


class Stretch(NamedTuple):
    """The elastic part of the slip. `shaft` is (2, elements); the toe's is negative across a gap."""

    shaft: Floats
    toe: float

    def moved(self, slip: Floats) -> "Stretch":
        """After this further slip of the nodes, before any yield."""
        return Stretch(self.shaft + np.stack([slip[:-1], slip[1:]]), self.toe + slip[-1])


class Forces(NamedTuple):
    """The springs' forces, their slopes against slip and effective stress, and the stretch that stays."""

    shaft: Floats
    per_slip: Floats
    per_stress: Floats
    toe: float
    toe_per_slip: float
    stretch: Stretch


@dataclass(frozen=True)
class Springs:
    """`stiffness` is per metre of shaft. With a `yield_slip`, it is the limit over that slip instead."""

    lengths: Floats
    limits: ShaftLimits
    stiffness: Floats
    yield_slip: float | None
    toe_stiffness: float
    toe_capacity: float

    @classmethod
    def of(cls, pile: Pile, bodies: Sequence[Body], edges: Floats, toe_capacity: float) -> "Springs":
        """For the elements between `edges`, with the stiffnesses of Randolph and Wroth (1978)."""
        centres = (edges[1:] + edges[:-1]) / 2
        limits, stiffness = [], []
        for body in bodies:
            depth = centres[(centres > body.edges[0]) & (centres < body.edges[-1])]
            if len(depth):
                limits.append(limits_in(pile, body.soil, body.top, depth))
                reach = _reach(pile, edges[-1] - edges[0], body.soil.nu)
                stiffness.append(0 * depth if pile.shaft_slip else 2 * np.pi * body.shear(depth) / reach)
        toe = pile.toe_stiffness
        if toe is None:
            under = next((body for body in bodies if body.edges[-1] > edges[-1] + 1e-6), bodies[-1])
            toe = (
                4 * pile.radius * under.shear(edges[-1:]).item() / (1 - under.soil.nu)
                if toe_capacity
                else 0.0
            )
        joined = ShaftLimits(*np.concatenate(limits, axis=1))
        return cls(np.diff(edges), joined, np.concatenate(stiffness), pile.shaft_slip, toe, toe_capacity)

    def strengths(self, stress: Floats) -> tuple[Floats, Floats]:
        """The greatest supporting and dragging friction per metre of each element."""
        coulomb = self.limits.grip * np.maximum(stress, 1e-12)
        return np.minimum(coulomb, self.limits.cap), np.minimum(coulomb, self.limits.drag_cap)

    def capacities(self, stress: Floats) -> tuple[float, float]:
        """Of the whole pile, in compression and in tension."""
        up, down = self.strengths(stress)
        toe = self.toe_capacity if self.toe_stiffness else 0.0
        return float(self.lengths @ up + toe), float(self.lengths @ down)

    def support(self, trial: Stretch, stress: Floats) -> Callable[[float], float]:
        """The sum of all the forces, against a further settlement of the whole pile."""
        up, down = self.strengths(stress)

        def total(shift: float) -> float:
            stretch = trial.shaft + shift
            stiffness = (
                np.where(stretch > 0, up, down) / self.yield_slip if self.yield_slip else self.stiffness
            )
            shaft = np.minimum(np.maximum(stiffness * stretch, -down), up) @ self.lengths
            toe = min(self.toe_stiffness * max(trial.toe + shift, 0.0), self.toe_capacity)
            return float(shaft.sum() / 2 + toe)

        return total

    def yielding(self, trial: Stretch, stress: Floats) -> Floats:
        """For every spring, the toe's last: 1 or -1 if it slips down or up, and 0 if it sticks."""
        limit = np.where(trial.shaft > 0, *self.strengths(stress))
        slips = np.abs(trial.shaft) > (self.yield_slip or limit / self.stiffness)
        bearing = self.toe_stiffness * trial.toe
        toe = -1.0 if bearing < 0 else float(bearing > self.toe_capacity or not self.toe_stiffness)
        return np.append(np.sign(trial.shaft) * slips, toe)

    def forces(self, trial: Stretch, stress: Floats, yielding: Floats | None = None) -> Forces:
        """With `yielding`, each spring is taken to slip or stick as that says, whatever its stretch."""
        yielding = self.yielding(trial, stress) if yielding is None else yielding
        sense, half = yielding[:-1].reshape(2, -1), self.lengths / 2
        sticks = sense == 0
        supports = np.where(sticks, trial.shaft, sense) > 0
        limit = np.where(supports, *self.strengths(stress))
        frictional = (limit < np.where(supports, self.limits.cap, self.limits.drag_cap)) & (stress > 0)
        stiffness = limit / self.yield_slip if self.yield_slip else self.stiffness
        stretch = np.where(sticks, trial.shaft, sense * (self.yield_slip or limit / stiffness))
        mobilised = np.clip(stretch / self.yield_slip, -1, 1) if self.yield_slip else sense
        toe = self.toe_capacity / self.toe_stiffness if yielding[-1] > 0 and self.toe_stiffness else trial.toe
        return Forces(
            shaft=half * stiffness * stretch,
            # A trace of stiffness keeps the tangent regular when every spring slips.
            per_slip=half * stiffness * np.where(sticks, 1.0, 1e-12),
            per_stress=half * mobilised * np.where(frictional, self.limits.grip, 0.0),
            toe=self.toe_stiffness * toe * (yielding[-1] >= 0),
            toe_per_slip=self.toe_stiffness * (yielding[-1] == 0),
            stretch=Stretch(stretch, toe),
        )


def _reach(pile: Pile, length: float, nu: float) -> float:
    """ln(r_m / r_0) for a single pile. In a group, slip counts from the mean settlement of the pile's bay."""
    single = math.log(max(2.5 * length * (1 - nu) / pile.radius, 2.0))
    if math.isinf(pile.soil_area):
        return single
    n2 = 1 + pile.soil_area / pile.section
    return min(single, (n2 / (n2 - 1)) ** 2 * math.log(n2) / 2 - (3 * n2 - 1) / (4 * (n2 - 1)))

"""One stage of the pile: Newton's method on its axial forces and the settlement of its toe.

Forces as unknowns keep a nearly rigid pile free of rounding. Compression and settlement are positive.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.linalg import solve_banded
from scipy.optimize import brentq

from geofem._arrays import Floats
from geofem.case.pile_keys import Pile
from geofem.fem.pile.soil import Surroundings, Tangent, shortening_below
from geofem.fem.pile.springs import Forces, Springs, Stretch
from geofem.fem.stepping import NotConverged

_MOST_ITERATIONS = 40
_TOLERANCE = 1e-6
_BAND = 7


@dataclass(frozen=True)
class PileState:
    """`force` is in each element. `toe` and `slip`, at the nodes, count from the stage's start."""

    soil: Any
    force: Floats
    toe: float
    slip: Floats
    stretch: Stretch
    yielding: Floats


@dataclass(frozen=True)
class Loads:
    """At the start and the end of the stage: the load on the head, and the force where the pile enters the
    soil. They differ while the friction of dug soil is released."""

    head: tuple[float, float]
    entering: tuple[float, float]
    length: float

    def at(self, time: float) -> tuple[float, float]:
        share = time / self.length
        head, entering = (start + share * (end - start) for start, end in (self.head, self.entering))
        return head, entering


def stress_from_pile(pile: Pile, cells: int, first: int, head_load: float, force: Floats) -> Floats:
    """What the pile adds to the total stress in each of `cells`, where its elements begin at `first`."""
    stress = np.zeros(cells)
    stress[first:] = head_load / (pile.soil_area + pile.section)
    stress[first : first + len(force)] = (head_load - force) / pile.soil_area
    return stress


class Balance:
    """The pile's elements are the cells of `soil` from `first` on. `initial` is their force at the start."""

    def __init__(
        self, pile: Pile, soil: Surroundings, first: int, springs: Springs, loads: Loads, initial: Floats
    ) -> None:
        self.pile, self.soil, self.springs, self.loads, self._initial = pile, soil, springs, loads, initial
        self.cells, self.nodes = slice(first, first + len(initial)), slice(first, first + len(initial) + 1)
        self._flexibility = springs.lengths / (pile.E * pile.section)

    def settlement(self, force: Floats, toe: float) -> Floats:
        """Of the nodes, since the stage began."""
        return toe + shortening_below((force - self._initial) * self._flexibility)

    def stress(self, state: PileState) -> Floats:
        return self.soil.effective_stress(state.soil)[self.cells]

    def extrapolate(self, start: PileState, reached: PileState, factor: float) -> PileState:
        return replace(reached, soil=self.soil.extrapolate(start.soil, reached.soil, factor))

    def step(self, state: PileState, time: float, h: float) -> PileState:
        """An active-set iteration. It starts with each spring as it was, and lets none reverse without first
        sticking, since a stiff spring would otherwise swing between its two limits."""
        (head, entering), springs = self.loads.at(time), self.springs
        force, toe, assumed, soil = state.force, state.toe, state.yielding, None

        def surplus(forces: Forces) -> Floats:
            return np.append(entering, force - forces.shaft[1]) - np.append(
                force + forces.shaft[0], forces.toe
            )

        for iteration in range(_MOST_ITERATIONS):
            if soil is None or self.pile.spacing:
                added = stress_from_pile(self.pile, len(self.soil.edges) - 1, self.cells.start, head, force)
                soil = self.soil.step(state.soil, time, h, added)
            stress = self.soil.effective_stress(soil)[self.cells]
            slip = self.settlement(force, toe) - self.soil.settlement(soil)[self.nodes]
            trial = state.stretch.moved(slip - state.slip)
            yielding = springs.yielding(trial, stress)
            forces = springs.forces(trial, stress, yielding)
            scale = max(abs(entering), np.abs(force).max(), 1.0)
            if np.abs(np.cumsum(surplus(forces))).max() <= _TOLERANCE * scale:
                return PileState(soil, force, toe, slip, forces.stretch, yielding)
            if iteration:
                assumed = np.where(assumed * yielding < 0, 0.0, yielding)
            if assumed.all():
                shift = self._rigid_shift(trial, stress, entering)
                toe, trial = toe + shift, Stretch(trial.shaft + shift, trial.toe + shift)
                yielding = springs.yielding(trial, stress)
                assumed = np.where(assumed * yielding < 0, 0.0, yielding)
            forces = springs.forces(trial, stress, assumed)
            more_force, more_toe = self._correction(self.soil.tangent(soil, h), forces, surplus(forces))
            force, toe = force + more_force, toe + more_toe
        raise NotConverged("the pile found no equilibrium")

    def _rigid_shift(self, trial: Stretch, stress: Floats, load: float) -> float:
        """The movement of the whole pile that balances its load, if any does.

        It makes some spring stick, without which nothing would fix the pile's position.
        """
        support = self.springs.support(trial, stress)

        def surplus(shift: float) -> float:
            return support(shift) - load

        here = surplus(0.0)
        pushed, pulled = self.springs.capacities(stress)
        if abs(here) <= 1e-3 * _TOLERANCE * max(abs(load), 1e-2) or not -pulled < load < pushed:
            return 0.0
        near, far = 0.0, -np.sign(here) * 1e-4
        while surplus(far) * here > 0 and abs(far) < 1e12:
            near, far = far, 30 * far
        return float(brentq(surplus, near, far, xtol=1e-15, disp=False)) if abs(far) < 1e12 else 0.0

    def _correction(self, soil: Tangent, forces: Forces, surplus: Floats) -> tuple[Floats, float]:
        """Solve the banded tangent of the pile and the soil together.

        Each level has four unknowns: the settlements of the pile and of the soil at a face, and the axial
        force and the pore pressure in the cell below it.
        """
        count = len(soil.softness)
        pile, ground, force, pressure = (4 * np.arange(count + 1) + offset for offset in range(4))
        bands, known = np.zeros((2 * _BAND + 1, 4 * (count + 1))), np.zeros(4 * (count + 1))
        bands[_BAND] = 1.0

        def add(rows: Any, columns: Any, values: Any) -> None:
            bands[_BAND + rows - columns, columns] += values

        cells, nodes, relief = self.cells, self.nodes, 1 / self.pile.soil_area
        add(ground[:-1], ground[1:], -1.0)
        add(ground[:-1], pressure[:-1], soil.softness)
        add(ground[cells], force[cells], soil.softness[cells] * relief)
        add(pressure[1:-1], pressure[:-2], -soil.above[1:])
        add(pressure[:-2], pressure[1:-1], -soil.below[:-1])
        add(pressure[cells], force[cells], soil.loading[cells] * relief)
        # The rows of the forces say that the elements fit, and those of the pile's nodes that they balance.
        bands[_BAND, force[cells]], bands[_BAND, pile[nodes]] = self._flexibility, 0.0
        for end, sign in enumerate((1.0, -1.0)):
            node = slice(cells.start + end, cells.stop + end)
            add(force[cells], pile[node], -sign)
            add(pile[node], force[cells], sign - forces.per_stress[end] * relief)
            add(pile[node], pressure[cells], -forces.per_stress[end])
            add(pile[node], pile[node], forces.per_slip[end])
            add(pile[node], ground[node], -forces.per_slip[end])
        toe = pile[cells.stop]
        add(toe, np.array([toe, ground[cells.stop]]), np.array([1, -1]) * forces.toe_per_slip)
        known[pile[nodes]] = surplus
        try:
            change = solve_banded((_BAND, _BAND), bands, known)
        except (np.linalg.LinAlgError, ValueError):
            raise NotConverged("nothing holds the pile") from None
        return change[force[cells]], float(change[toe])

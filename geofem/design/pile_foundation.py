"""Zeevaert's compensated foundation on friction piles: how many piles, and the stresses of each phase.

The piles are driven, the pit is dug in two stages, and the building is raised. Everything is for the middle
pile. Stresses are effective, and spread by Fröhlich's solution with factor 2. Units: m, kN, kPa.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from geofem._arrays import Floats
from geofem._errors import CaseError, Fault
from geofem.analytic.polygon import Polygon
from geofem.case.pile_keys import Pile, PileFoundation
from geofem.design.pile_group import build_shaft
from geofem.design.shaft_friction import Heaving, Shaft, Sinking, in_heaving_ground, in_sinking_ground
from geofem.ground.profile import Ground
from geofem.ground.properties import undrained_strength
from geofem.ground.shaft import toe_capacity


def piles_needed(net_load: float, load_ratio: float, capacity: float) -> float:
    """Piles at their capacity that carry `load_ratio` times what the slab does (188)."""
    return net_load * load_ratio / (1 + load_ratio) / capacity


def even_grid(count: int, length: float, width: float) -> tuple[int, int]:
    """The grid of nearly square bays with the fewest piles, and at least `count`."""
    ideal = math.sqrt(count * width / length)
    rows = {min(max(rounded(ideal), 1), count) for rounded in (math.floor, math.ceil)}
    return min(((math.ceil(count / across), across) for across in sorted(rows)), key=math.prod)


def floor_safety(ground: Ground, length: float, width: float, depth: float) -> float | None:
    """Nc cu over the weight dug out (96 to 100), with the mean cu to half a width below the floor.

    None where nothing is dug, or the floor is not in clay.
    """
    if depth <= 0 or ground.layers[int(ground.layer_at(depth))].undrained_strength is None:
        return None
    side = min(length, width)
    levels = np.linspace(depth, min(depth + side / 2, ground.depth), 100)
    strengths = [
        float(undrained_strength(ground.layers[index], level - ground.tops[index]))
        for level, index in zip(levels, ground.layer_at(levels), strict=True)
        if ground.layers[index].undrained_strength
    ]
    factor = bearing_factor(max(length, width), side, depth)
    return float(factor * np.mean(strengths) / ground.total_stress(depth))


def bearing_factor(length: float, width: float, depth: ArrayLike) -> Floats:
    """Skempton's Nc for a rectangular pit."""
    return 5 * (1 + 0.2 * width / length) * (1 + 0.2 * np.minimum(np.divide(depth, width), 2.5))


class PiledFoundation:
    """`first_relief` and `second_relief` are Zeevaert's p1 and p2; `net_pressure` is gross less uplift."""

    def __init__(self, building: PileFoundation, pile: Pile, ground: Ground) -> None:
        self.building, self.ground = building, ground
        self.plan = Polygon.rectangle(building.length, building.width)
        self.net_pressure = building.pressure - float(ground.pore_pressure(pile.top))
        if self.net_pressure <= 0:
            problem = "the uplift is greater, so the building floats"
            raise CaseError(Fault("pile_foundation.pressure", problem, "Give the gross pressure."))
        self.dug_stress = float(ground.effective_stress(pile.top))
        self.first_dig = pile.top if building.first_dig is None else building.first_dig
        self.first_relief = min(float(ground.effective_stress(self.first_dig)), self.dug_stress)
        self.second_relief = self.dug_stress - self.first_relief
        self.toe_capacity = toe_capacity(pile, ground)
        self.at_rest = build_shaft(pile.model_copy(update={"grid": None}), ground, ground.effective_stress)
        self._influence = self.influence(self.at_rest.depth - pile.top)
        self.piles_needed = self._piles_needed()
        self.pile = self._laid_out(pile)
        self.count = math.prod(self.pile.grid or ())
        self.at_rest = build_shaft(self.pile, ground, ground.effective_stress)
        self.slab_pressure = self._slab_pressure() if building.slab_contact else 0.0
        self.pile_load = (self.net_pressure - self.slab_pressure) * self.plan.area / self.count

    def influence(self, z: ArrayLike) -> Floats:
        """Under the middle of the plan, at z below the loaded level."""
        return self.plan.vertical_stress(0.0, 0.0, z, "frohlich-2")

    def under(self, pressure: float) -> Shaft:
        """The shaft when the soil at founding level carries this effective pressure."""
        change = (pressure - self.dug_stress) * self._influence
        return replace(self.at_rest, stress=np.maximum(self.at_rest.stress + change, 0.0))

    def capacity(self, slab_pressure: float) -> float:
        return self.under(slab_pressure).capacity() + self.toe_capacity

    @cached_property
    def dug(self) -> Heaving:
        """After the first stage of the dig. The second is exchanged for weight, and changes no stress."""
        return in_heaving_ground(self.under(self.second_relief), self.at_rest.stress)

    @cached_property
    def reloading_friction(self) -> Floats:
        """Positive friction from z1 down, once the building has restored the original stresses (199)."""
        depth = self.at_rest.depth
        if self.net_pressure <= self.dug_stress:
            return np.zeros_like(depth)
        lower = self.at_rest.below(self.dug.upper)
        return np.interp(depth, lower.depth, lower.positive_friction())

    @property
    def slab_increment(self) -> float:
        """What the slab adds to the original stress at founding level."""
        loaded = self.net_pressure > self.dug_stress
        return max(self.slab_pressure - self.second_relief, 0.0) if loaded else 0.0

    @cached_property
    def hanging(self) -> Sinking:
        """With the piles carrying the whole building in sinking ground. Raises `PileFails` if they cannot."""
        load = self.net_pressure * self.plan.area / self.count
        return in_sinking_ground(self.under(0.0), load, self.toe_capacity)

    @property
    def on_piles_alone(self) -> bool:
        return self.slab_pressure == 0

    @cached_property
    def final_stress(self) -> Floats:
        """At the shaft, under the finished building."""
        if self.on_piles_alone:
            return self.under(0.0).stress_with(self.hanging.drag)
        return self.at_rest.stress_with(-self.reloading_friction) + self.slab_increment * self._influence

    @property
    def balance(self) -> float:
        """The building's load beyond the soil dug out, over the load that the reloading rule adds (201).

        The rule mobilises the whole shaft below z1 whatever the building weighs, so this need not be 1.
        """
        added = self.slab_increment + self.reloading_friction[-1] * self.count / self.plan.area
        if self.on_piles_alone or added <= 0:
            return 1.0
        return float((self.net_pressure - self.dug_stress) / added)

    def spread(self, change: Floats) -> Callable[[Floats], Floats]:
        """A change of stress along the shaft, and its value at the toes spread over the depths below."""

        def at(depth: Floats) -> Floats:
            below = self.influence(np.maximum(depth - self.pile.toe, 0.0))
            return np.interp(depth, self.at_rest.depth, change) * np.where(depth > self.pile.toe, below, 1.0)

        return at

    def _piles_needed(self) -> int:
        building, load = self.building, self.net_pressure * self.plan.area
        contact = self.net_pressure / (1 + building.load_ratio) if building.slab_contact else 0.0
        self.design_capacity = self.capacity(contact)
        if self.design_capacity <= 0:
            raise CaseError(Fault("pile", "it has no capacity", "Check its friction_profile."))
        if building.slab_contact:
            return math.ceil(piles_needed(load, building.load_ratio, self.design_capacity))
        return math.ceil(load * building.pile_safety_factor / self.design_capacity)

    def _laid_out(self, pile: Pile) -> Pile:
        length, width = self.building.length, self.building.width
        grid = pile.grid or even_grid(self.piles_needed, length, width)
        spacing = pile.spacing or (length / grid[0], width / grid[1])
        if min(spacing) < 1.5 * pile.diameter:
            problem = f"{math.prod(grid)} piles do not fit under the building"
            raise CaseError(Fault("pile", problem, "Make them longer, or let the slab carry more."))
        return pile.model_copy(update={"grid": grid, "spacing": spacing})

    def _slab_pressure(self) -> float:
        """What is left of the net pressure when the piles that there are work at their capacity."""

        def surplus(pressure: float) -> float:
            return pressure + self.capacity(pressure) * self.count / self.plan.area - self.net_pressure

        return 0.0 if surplus(0.0) >= 0 else float(brentq(surplus, 0.0, self.net_pressure))

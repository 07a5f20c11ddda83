"""The areas of a case on its ground, through its stages. Units: m, kPa, s."""

import math
from collections.abc import Callable
from copy import copy
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats
from geofem._errors import CaseError, Fault
from geofem.case.area_keys import LoadedArea
from geofem.case.outline_shapes import region
from geofem.case.schema import Case
from geofem.design.areas.footprint import Footprint
from geofem.design.areas.timeline import Timeline
from geofem.design.compensation import net_pressure
from geofem.ground.profile import Ground

# Outlines that share an edge may overlap by this share of the smaller, from chords and rounded coordinates.
_SLIVER = 1e-3


class AreaLoad(NamedTuple):
    """An area with its net pressure. `switches` is 1 in a stage that activates it, and -1 in the reverse."""

    area: LoadedArea
    footprint: Footprint
    pressure: float
    switches: Floats


class Site:
    """Methods return one change for each stage, along the first axis. x, y and depth broadcast together."""

    def __init__(self, case: Case) -> None:
        self.case, self.ground, self.timeline = case, Ground(case), Timeline(case)
        self.loads: list[AreaLoad] = []
        # A dig and the building that follows it share a footprint, which is then worked once.
        known: dict[tuple[bytes, float], Footprint] = {}
        for area in case.area:
            shape = region(area)
            key = shape.wkb, area.depth
            if key not in known:
                known[key] = Footprint(shape, area.depth, case.half_space, _turn(area))
            gross = area.gross_pressure
            pressure = area.pressure if gross is None else net_pressure(self.ground, gross, area.depth)
            self.loads.append(AreaLoad(area, known[key], pressure or 0.0, self.timeline.switches(area.name)))
        _refuse_digging_twice(self.loads, self.timeline)

    def coarse(self) -> "Site":
        """The same site with fewer sides to its curves, for maps."""
        site = copy(self)
        site.loads = [load._replace(footprint=load.footprint.coarse) for load in self.loads]
        return site

    @property
    def main(self) -> AreaLoad:
        """The area with the greatest force."""
        return max(self.loads, key=lambda load: abs(load.pressure) * load.footprint.region.area)

    def superpose(self, unit_effect: Callable[[Footprint], Floats], shape: tuple[int, ...]) -> Floats:
        pressures: dict[Footprint, Floats] = {}
        for load in self.loads:
            pressures[load.footprint] = pressures.get(load.footprint, 0.0) + load.pressure * load.switches
        total = np.zeros((len(self.timeline.stages), *shape))
        for footprint, steps in pressures.items():
            if len(stages := np.flatnonzero(steps)):
                total[stages] += np.multiply.outer(steps[stages], unit_effect(footprint))
        return total

    def stress(self, x: ArrayLike, y: ArrayLike, depth: ArrayLike) -> Floats:
        """Changes of total vertical stress."""
        return self.superpose(lambda plan: plan.stress(x, y, depth), np.broadcast(x, y, depth).shape)

    def drawdown(self, x: Floats, y: Floats, depth: Floats) -> Floats:
        """Changes of the steady fall of pore pressure. Where pumped areas overlap, the lowest head holds."""
        held = np.zeros((len(self.timeline.stages), *np.broadcast(x, y, depth).shape))
        for load in self.loads:
            if load.area.drawdown:
                depths, falls = np.transpose(load.area.drawdown)
                fall = self.ground.water_weight * np.interp(depth, depths, falls, left=0.0, right=0.0)
                fall = np.minimum(fall, self.ground.pore_pressure(depth)) * load.footprint.covers(x, y)
                held = np.maximum(held, np.multiply.outer(np.cumsum(load.switches), fall))
        return np.diff(held, axis=0, prepend=0.0)

    def floors(self, x: Floats, y: Floats) -> Floats:
        """Not a change: the deepest founding level so far at each point. The soil above it is gone."""
        floors = np.zeros((len(self.timeline.stages), *np.shape(x)))
        for load in self.loads:
            if load.area.depth:
                begun = np.logical_or.accumulate(load.switches > 0)
                level = load.area.depth * load.footprint.covers(x, y)
                floors = np.maximum(floors, np.multiply.outer(begun, level))
        return floors


def _refuse_digging_twice(loads: list[AreaLoad], timeline: Timeline) -> None:
    """A gross pressure includes its dig, so two that overlap at one time would take the soil off twice."""
    dug = [load for load in loads if load.area.gross_pressure is not None and load.area.depth]
    for first, second in combinations(dug, 2):
        together = np.flatnonzero(np.cumsum(first.switches) * np.cumsum(second.switches))
        one, other = first.footprint.region, second.footprint.region
        if len(together) and one.intersection(other).area > _SLIVER * min(one.area, other.area):
            problem = (
                f'it overlaps "{first.area.name}" in stage "{timeline.stages[together[0]].name}", and each '
                "takes off the weight of the soil above it"
            )
            fix = "Swap them in one stage, cut a hole in one, or give the added load as pressure."
            raise CaseError(Fault(f'area["{second.area.name}"].gross_pressure', problem, fix))


def _turn(area: LoadedArea) -> float:
    shapes = (area, *(area.union or ()), *area.holes)
    curved = any(s.circle or s.ring or s.arcs or (s.rectangle and s.rectangle.corner_radius) for s in shapes)
    return 2 * math.pi / area.segments if curved else 0.0

"""The effective stress in level ground once the water has settled after a list of stages. Units: m, kPa."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import label

from geofem._arrays import Floats
from geofem.case.schema import Case
from geofem.case.stages import Stage
from geofem.ground.profile import Ground
from geofem.ground.properties import permeability
from geofem.ground.shaft import subdivided

_SAND_PERMEABILITY = 1e-5
_GAP = 1e-4  # Nodes this far apart carry a jump in pressure at a boundary.


class SettledGround:
    """Loads, fills, digs and pumping all cover the whole ground. `floor` is the depth that has been dug."""

    def __init__(self, case: Case, stages: Sequence[Stage]) -> None:
        self.case, self.ground = case, Ground(case)
        self.floor, self._surface, self._pit_level = 0.0, 0.0, np.inf
        self._fills: list[tuple[float, float, float]] = []
        self.active: set[str] = set()
        for stage in stages:
            self._apply(stage)

    def effective_stress(self, depth: Floats) -> Floats:
        ground = self.ground
        change = np.zeros_like(depth) + sum((bottom - top) * weight for top, bottom, weight in self._fills)
        if self.floor > 0:
            pond = ground.water_weight * max(self._surface - self._pit_level, 0.0)
            change += pond - ground.total_stress(self.floor)
        for load in self.case.load:
            if load.name in self.active:
                change += load.pressure * (depth >= (load.depth or 0.0))
        return ground.effective_stress(depth) + change - self._excess_pressure(depth)

    def _apply(self, stage: Stage) -> None:
        self.active = (self.active - set(stage.deactivate)) | set(stage.activate)
        for cut in stage.excavate:
            level = self._surface = max(self._surface, cut.depth or 0.0)
            self.floor = max(self.floor, level)
            self._fills = [(max(top, level), low, weight) for top, low, weight in self._fills if low > level]
        for fill in stage.fill:
            weight = next(soil.unit_weight for soil in self.case.soils if soil.name == fill.material)
            if fill.top is not None and fill.top < self._surface:
                self._fills.append((fill.top, self._surface, weight))
                self._surface = fill.top
        if stage.water_level is not None:
            self._pit_level = stage.water_level

    def _excess_pressure(self, depth: Floats) -> Floats:
        """Steady vertical seepage: linear in the resistance between the depths where the head is held."""
        ground = self.ground
        top = max(self.floor, ground.water_table)
        if top >= ground.depth:
            return np.zeros_like(depth)
        ends = [end for pumping in self.case.pumping for end in pumping.depths or ()]
        levels = np.array([*ground.levels, *ends])
        nodes = subdivided(top, ground.depth, [*levels, *(levels - _GAP), *(levels + _GAP)], 0.25)
        held = self._held_pressure(nodes)
        known = ~np.isnan(held)
        if not held[known].any():
            return np.zeros_like(depth)
        index = ground.layer_at((nodes[1:] + nodes[:-1]) / 2)
        conductivity = {number: self._permeability(number) for number in set(index)}
        resistance = np.concatenate([[0.0], np.cumsum(np.diff(nodes) / [conductivity[i] for i in index])])
        excess = np.interp(resistance, resistance[known], held[known])
        return np.interp(depth, nodes, excess, left=0.0 if top > self.floor else None)

    def _held_pressure(self, nodes: Floats) -> Floats:
        """The excess pressure where it is prescribed, and NaN elsewhere."""
        case, ground, at_rest = self.case, self.ground, self.ground.pore_pressure(nodes)
        held = np.full_like(nodes, np.nan)
        if self.floor > max(ground.water_table, 0.0):
            held[0] = ground.water_weight * max(self.floor - self._pit_level, 0.0) - at_rest[0]
        elif case.boundary.top == "drained" or ground.water_table > 0:
            held[0] = 0.0
        if case.boundary.bottom == "drained":
            held[-1] = 0.0
        pumped = np.full_like(nodes, np.nan)
        for pumping in (pumping for pumping in case.pumping if pumping.name in self.active):
            index = ground.index(pumping.layer) if pumping.layer else 0
            upper, lower = pumping.depths or ground.levels[index : index + 2]
            excess = np.full_like(nodes, -ground.water_weight * (pumping.drawdown or 0.0))
            if pumping.water_level is not None:
                excess = ground.water_weight * (nodes - pumping.water_level) - at_rest
            inside = (nodes > upper - 1e-9) & (nodes < lower + 1e-9)
            pumped = np.fmin(pumped, np.where(inside, np.maximum(excess, -at_rest), np.nan))
        held = np.where(np.isnan(pumped), held, pumped)
        free = np.array([layer.free_draining for layer in ground.layers])
        beds, count = label(free[ground.layer_at(nodes)] | free[ground.layer_at(nodes, above=True)])
        for bed in range(1, count + 1):
            if np.isnan(held[beds == bed]).all():  # A bed that nothing drains is fed from the side.
                held[beds == bed] = 0.0
        return held

    def _permeability(self, index: int) -> float:
        ground, layer = self.ground, self.ground.layers[index]
        if layer.free_draining and layer.permeability is None:
            return _SAND_PERMEABILITY
        middle = float(ground.effective_stress((ground.tops[index] + ground.bottoms[index]) / 2))
        return permeability(layer, ground.water_weight, middle)

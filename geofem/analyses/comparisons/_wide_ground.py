"""A case as the closed forms of consolidation see it: uniform strata, and wide changes that come on in turn.

This reads the case afresh and shares nothing with the mesh solvers but the description of the ground.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from geofem.analyses.column import drain_factor
from geofem.analytic.layered_column import Change, LayeredColumn, Stratum
from geofem.case.actions import Pumping
from geofem.case.schema import Case
from geofem.ground import properties
from geofem.ground.profile import Ground


class Unsuited(Exception):
    """The case breaks an assumption of a formula. The message says which."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Unsuited(reason)


def require_one_dimensional(case: Case) -> None:
    if case.analysis == "column":
        return
    require(case.domain and not case.mesh.file, "the mesh comes from a file, so its layers may not be level")
    assert case.domain
    used = {name for stage in case.stage for name in stage.activate}
    wide = [load for load in case.load if load.name in used] + [p for p in case.pumping if p.name in used]
    require(len(wide) == len(used), "structures or prescribed movements make the case two-dimensional")
    earth = [item for stage in case.stage for item in (*stage.excavate, *stage.fill, *stage.change)]
    for item in (*wide, *earth):
        left, right = getattr(item, "x", None) or case.domain.x
        uneven = any(getattr(item, key, None) for key in ("side", "drawdown_profile"))
        spans = left <= case.domain.x[0] and right >= case.domain.x[1] and not uneven
        require(spans, "a load, dig, fill or drawdown does not span the whole width")
    require(case.supports.left == case.supports.right == "roller", "the sides are not on rollers")
    require(case.boundary.left == case.boundary.right == "impermeable", "water flows out sideways")
    strong = any(soil.governing_strength for soil in case.soils)
    require(not (case.solver.plastic and strong), "the soil can yield")
    require(all(stage.response != "safety" for stage in case.stage), "a stage seeks the factor of safety")


class WideGround:
    """The soil below `floor`, cut at `levels` into pieces of one layer, and one `Change` for each stage."""

    def __init__(self, case: Case) -> None:
        require_one_dimensional(case)
        require(not any(stage.change for stage in case.stage), "a layer changes its material")
        later = [dig.depth or 0.0 for stage in case.stage[1:] for dig in stage.excavate]
        require(max(later, default=0.0) <= 0, "the ground is dug after the first stage")
        self.case, self.ground = case, Ground(case)
        ground = self.ground
        self.floor = max((dig.depth or 0.0 for dig in case.stage[0].excavate), default=0.0)
        self.top_drained = bool(self.floor) or case.boundary.top == "drained"
        cuts = [*ground.levels, ground.water_table, (case.drains.depth if case.drains else None) or 0.0]
        inside = [cut for cut in cuts if self.floor + 1e-9 < cut <= ground.depth]
        self.levels = np.unique(np.round([self.floor, *inside], 10))
        self.middles = (self.levels[:-1] + self.levels[1:]) / 2
        self.indices: list[int] = ground.layer_at(self.middles).tolist()
        self.layers = [case.layer[index] for index in self.indices]
        self.wet = self.middles > ground.water_table
        self.free = ~self.wet | [layer.free_draining for layer in self.layers]
        self.changes = list(self._changes())

    @property
    def heads_change(self) -> bool:
        return any(change.top_pressure or any(change.pressures.values()) for change in self.changes)

    def column(self) -> LayeredColumn:
        """Raises `Unsuited` unless every layer is linear and uniform."""
        case = self.case
        for layer in self.layers:
            require(not layer.stress_dependent, f'the stiffness of "{layer.name}" changes with its stress')
            require(not layer.Ck, f'the permeability of "{layer.name}" changes as it is compressed')
            require(not layer.E_gradient, f'the stiffness of "{layer.name}" grows with depth')
        require(any(stage.duration for stage in case.stage), "no stage takes time")
        require(all(stage.response != "drained" for stage in case.stage), "a drained stage skips time")
        creeps = any(layer.kelvin or layer.z for layer in self.layers)
        require(
            not (creeps and any(stage.reset_creep for stage in case.stage[1:])), "a stage resets the creep"
        )
        if case.drains:
            require(not case.drains.discharge_capacity, "the resistance of the drains varies with depth")
            require(case.drains.from_stage in (None, case.stage[0].name), "the drains are installed later")
            require(not any(change.top_pressure for change in self.changes), "the head in the drains changes")
        strata = [self._stratum(piece) for piece in range(len(self.layers))]
        bottom = case.boundary.bottom == "drained"
        return LayeredColumn(
            strata, self.top_drained, bottom, self.ground.water_weight, case.creep == "coupled"
        )

    def _stratum(self, piece: int) -> Stratum:
        layer, weight, water = self.layers[piece], self.ground.water_weight, self.case.water
        permeability, storage, drain_rate = math.inf, 0.0, 0.0
        if not self.free[piece]:
            permeability = properties.permeability(layer, weight)
            drain_rate = (layer.horizontal_permeability or permeability) / weight
            drain_rate *= drain_factor(self.case, 0, self.middles)[piece]
            if water and water.bulk_modulus:
                storage = properties.porosity(layer) / water.bulk_modulus
        return Stratum(
            self.levels[piece + 1] - self.levels[piece],
            properties.compressibility(layer),
            permeability,
            [(unit.mv, unit.tau) for unit in layer.kelvin],
            properties.z_parameters(layer, self.ground.drainage_path(self.indices[piece]), weight),
            storage,
            drain_rate,
        )

    def _changes(self) -> Iterator[Change]:
        totals = [np.zeros(2 + len(self.layers)), *self._totals()]
        start = 0.0
        for stage, (before, after) in zip(self.case.stage, pairwise(totals), strict=True):
            load, top, *pressures = (after - before).round(10).tolist()
            end = start + (stage.duration or 0.0)
            yield Change(start, end, load, top, {at: value for at, value in enumerate(pressures) if value})
            start = end

    def _totals(self) -> Iterator[np.ndarray]:
        """After each stage, the changes from rest of the load, the top's pore pressure and each piece's."""
        case, ground = self.case, self.ground
        level = ground.water_table if ground.water_table < 0 and not self.floor else math.inf
        exposed = self.top_drained & np.logical_and.accumulate(self.free & self.wet)
        active: set[str] = set()
        crests, weights = np.zeros(1), np.zeros(0)  # The lifts of fill, from the ground up.
        soils = {soil.name: soil for soil in case.soils}
        for stage in case.stage:
            active = active.difference(stage.deactivate).union(stage.activate)
            level = level if stage.water_level is None else stage.water_level
            for dig in stage.excavate:
                crests = np.maximum(crests, min(dig.depth or 0.0, 0.0))
            for fill in sorted(stage.fill, key=lambda fill: -(fill.top or 0.0)):
                require(self.top_drained and not self.floor, "fill is placed in a pit or on sealed ground")
                crests = np.append(crests, fill.top or 0.0)
                weights = np.append(weights, soils[fill.material].unit_weight)
            require(not (len(weights) and level < 0), "the fill stands in water")
            fill_weight = -weights @ np.diff(crests)
            loads = [load for load in case.load if load.name in active]
            require(all((load.depth or 0.0) <= self.floor for load in loads), "a load acts below the surface")
            water = ground.water_weight * max(self.floor - level, 0.0)
            load = (
                sum(load.pressure for load in loads) + fill_weight + water - ground.total_stress(self.floor)
            )
            top = float(water - ground.pore_pressure(self.floor)) * self.top_drained
            pressures = np.where(exposed, top, np.inf)
            for pumping in (pumping for pumping in case.pumping if pumping.name in active):
                pressures = np.minimum(pressures, self._pumped(pumping))
            pressures[np.isinf(pressures)] = 0.0
            left = ground.pore_pressure([self.levels[:-1], self.levels[1:]]) + pressures
            require(left.min() > -1e-9, "pumping drains part of a layer dry")
            yield np.array([load, top, *pressures])

    def _pumped(self, pumping: Pumping) -> np.ndarray:
        inside = np.array([layer.name == pumping.layer for layer in self.layers])
        require(pumping.layer and self.free[inside].all(), "the pumped soil is not a free-draining layer")
        ends = np.array([self.levels[:-1], self.levels[1:]])
        excess = np.full_like(ends, -self.ground.water_weight * (pumping.drawdown or 0.0))
        if pumping.water_level is not None:
            excess = self.ground.water_weight * (ends - pumping.water_level) - self.ground.pore_pressure(ends)
        require(np.allclose(*excess[:, inside]), "the drawdown varies within the pumped layer")
        return np.where(inside, excess[0], np.inf)

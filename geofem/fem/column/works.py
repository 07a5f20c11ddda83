"""What each stage leaves standing: the soil, the total stress, and where the pore pressure is held."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from geofem._arrays import Bools, Floats
from geofem.case.actions import Pumping
from geofem.case.schema import Case
from geofem.case.stages import Stage
from geofem.fem.column.zones import Placement, Stack
from geofem.ground.profile import Ground


@dataclass(frozen=True)
class Site:
    """The site at the end of a stage.

    `placements` has an entry for each pair of levels, None where there is no soil. `loads` holds (depth,
    pressure) pairs. `water_level` is the depth of free water, infinite if there is none.
    """

    placements: tuple[Placement | None, ...]
    surface: float
    top_drained: bool
    water_level: float
    loads: tuple[tuple[float, float], ...] = ()
    pumping: tuple[Pumping, ...] = ()

    def free_water_pressure(self, ground: Ground, depth: Floats | float) -> Floats:
        return ground.water_weight * np.maximum(np.subtract(depth, self.water_level), 0.0)


def sites(case: Case, ground: Ground, levels: Floats) -> Iterator[Site]:
    """The site at rest, and after each stage. Within a stage, digging comes first, then fill, then loads."""
    middles = (levels[:-1] + levels[1:]) / 2
    placements: list[Placement | None] = [
        Placement(case.layer[layer], ground.tops[layer], layer) if middle > 0 else None
        for middle, layer in zip(middles, ground.layer_at(middles).tolist(), strict=True)
    ]
    standing = ground.water_table if ground.water_table < 0 else math.inf
    surface, dug, pit_level = 0.0, False, None
    yield Site(tuple(placements), surface, case.boundary.top == "drained", standing)
    loads: dict[str, tuple[float, float]] = {}
    active: set[str] = set()
    for stage in case.stage:
        _move_earth(case, stage, placements, middles)
        surface = float(levels[next(index for index, placed in enumerate(placements) if placed)])
        dug = dug or bool(stage.excavate)
        pit_level = pit_level if stage.water_level is None else stage.water_level
        level = pit_level if pit_level is not None else math.inf if dug else standing
        active = active.difference(stage.deactivate).union(stage.activate)
        for load in case.load:
            if load.name in stage.activate:
                loads[load.name] = (surface if load.depth is None else load.depth, load.pressure)
        yield Site(
            tuple(placements),
            surface,
            dug or case.boundary.top == "drained",
            level,
            tuple(load for name, load in loads.items() if name in active),
            tuple(pumping for pumping in case.pumping if pumping.name in active),
        )


def _move_earth(case: Case, stage: Stage, placements: list[Placement | None], middles: Floats) -> None:
    soils = {soil.name: soil for soil in case.soils}
    floor = max((dig.depth for dig in stage.excavate if dig.depth is not None), default=-math.inf)
    changes = {change.layer: soils[change.material] for change in stage.change}
    for index, (placed, middle) in enumerate(zip(placements, middles, strict=True)):
        if placed is None or middle < floor:
            fills = (
                Placement(soils[fill.material], fill.top, None)
                for fill in stage.fill
                if fill.top is not None and fill.top < middle
            )
            placements[index] = next(fills, None)
        elif placed.layer is not None and (name := case.layer[placed.layer].name) in changes:
            placements[index] = Placement(changes[name], placed.top, placed.layer)


@dataclass(frozen=True)
class Actions:
    """Changes from rest: of the total stress, of the pore pressure in `held` cells, and on the top."""

    stress: Floats
    held: Bools
    pressure: Floats
    top_pressure: float


def total_stress_at_rest(stack: Stack, ground: Ground) -> Floats:
    """The total stress from which changes count. In a fill it is the pore pressure at rest."""
    return stack.rest + ground.pore_pressure(stack.centres)


def actions(site: Site, stack: Stack, ground: Ground) -> Actions:
    depth, on_surface = stack.centres, float(site.free_water_pressure(ground, site.surface))
    # Written as differences from rest, so that a stage that changes nothing gives exactly zero.
    fill = stack.each([zone.placement.layer is None for zone in stack.zones])
    weights_at_rest = np.array([layer.unit_weight for layer in ground.layers])[ground.layer_at(depth)]
    heavier = (stack.unit_weight - weights_at_rest) * stack.thickness
    stress = on_surface - ground.total_stress(site.surface) + np.cumsum(heavier) - heavier / 2
    stress += fill * (ground.total_stress(depth) - ground.pore_pressure(depth))
    for level, load in site.loads:
        stress += load * (depth > level)

    top_pressure = on_surface - float(ground.pore_pressure(site.surface))
    exposed = site.top_drained & np.logical_and.accumulate(stack.free & (depth > ground.water_table))
    held, pressure = stack.free.copy(), np.where(exposed, top_pressure, 0.0)
    pumped = np.full_like(depth, math.inf)
    for pumping in site.pumping:
        inside = _pumped_cells(pumping, stack, ground)
        pumped[inside] = np.minimum(pumped, _pumped_excess(pumping, depth, ground))[inside]
    pressure = np.where(np.isinf(pumped), pressure, np.where(exposed, np.minimum(pressure, pumped), pumped))
    pressure = np.maximum(pressure, -ground.pore_pressure(depth))
    return Actions(stress, held | np.isfinite(pumped), pressure, top_pressure)


def _pumped_cells(pumping: Pumping, stack: Stack, ground: Ground) -> Bools:
    if pumping.depths is not None:
        return (stack.centres > pumping.depths[0]) & (stack.centres < pumping.depths[1])
    layer = ground.index(pumping.layer or "")
    return stack.each([zone.placement.layer == layer for zone in stack.zones])


def _pumped_excess(pumping: Pumping, depth: Floats, ground: Ground) -> Floats:
    if pumping.water_level is not None:
        return ground.water_weight * (depth - pumping.water_level) - ground.pore_pressure(depth)
    assert pumping.drawdown is not None
    return np.full_like(depth, -ground.water_weight * pumping.drawdown)

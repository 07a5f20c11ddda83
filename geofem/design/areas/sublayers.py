"""The slices over which settlement is summed, and each one's soil. Units: m, kPa, s."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from geofem._arrays import Bools, Floats, Ints
from geofem.case.soil import Layer
from geofem.design.areas.site import Site
from geofem.ground.profile import Ground
from geofem.ground.properties import confined_strain

# A slice is this share of its depth below the nearest foundation: the sums are then within about 0.1 %.
_GROWTH = 0.1
# A logarithmic law would swell without limit as the effective stress, in kPa, neared zero.
_LEAST_STRESS = 1.0


def consolidates(soil: Layer) -> bool:
    return bool(soil.given("E", "mv")) or soil.stress_dependent


def rebounds(soil: Layer) -> bool:
    """Whether Zeevaert's factors govern the soil below its stress at rest."""
    return bool(soil.given("mv_unloading", "rebound_compliance"))


def strains(soil: Layer) -> bool:
    creeps = bool(soil.z or soil.kelvin)
    return consolidates(soil) or rebounds(soil) or creeps or bool(soil.given("E_undrained", "E_unloading"))


class Sublayers:
    """Arrays run over the slices from the top down. None crosses a founding level or the water table."""

    def __init__(self, site: Site) -> None:
        ground = self.ground = site.ground
        self.levels = _levels(site)
        self.top, self.bottom = self.levels[:-1], self.levels[1:]
        self.thickness, self.middle = np.diff(self.levels), (self.top + self.bottom) / 2
        self.layer: Ints = ground.layer_at(self.middle)
        self.below_top = self.middle - ground.tops[self.layer]
        self.at_rest = ground.effective_stress(self.middle)

    def __len__(self) -> int:
        return len(self.middle)

    def soils(self) -> Iterator[tuple[Layer, slice]]:
        for index, soil in enumerate(self.ground.layers):
            yield soil, slice(*np.searchsorted(self.layer, [index, index + 1]))

    def each(self, value: Callable[[Layer], float | bool]) -> Floats:
        """One value of its soil for every slice."""
        return np.array([value(soil) for soil in self.ground.layers], dtype=float)[self.layer]

    def final_strain(self, increase: Floats) -> Floats:
        """Confined strain without creep, for a one-way change of effective stress along the last axis."""
        strain = np.zeros(increase.shape)
        for soil, part in self.soils():
            if consolidates(soil):
                at_rest = self.at_rest[part]
                final = at_rest + increase[..., part]
                if soil.stress_dependent:
                    final = np.maximum(final, np.minimum(at_rest, _LEAST_STRESS))
                strain[..., part] = confined_strain(soil, at_rest, final, self.below_top[part])
        return strain

    def sum_below(self, strain: Floats, depth: Floats) -> Floats:
        """Shortening of all below each depth. `strain` is (points, slices) and `depth` is (points, any)."""
        below = np.cumsum((strain * self.thickness)[:, ::-1], axis=1)[:, ::-1]
        depth = np.clip(depth, 0.0, self.levels[-1])
        index = np.minimum(np.searchsorted(self.bottom, depth, side="right"), len(self) - 1)
        above = np.take_along_axis(strain, index, axis=1) * (depth - self.top[index])
        return np.where(depth < self.levels[-1], np.take_along_axis(below, index, axis=1) - above, 0.0)


def drains_at_once(ground: Ground, depth: Floats) -> Bools:
    free = np.array([soil.free_draining for soil in ground.layers])
    return free[ground.layer_at(depth)] | (depth < ground.water_table)


def _levels(site: Site) -> Floats:
    ground = site.ground
    # Each founding level, and the depth over which stress changes little below the narrowest area on it.
    planes = {0.0: ground.depth / 4}
    for load in site.loads:
        planes[load.area.depth] = min(planes.get(load.area.depth, np.inf), load.footprint.width / 4)
    pumped = [depth for load in site.loads for depth, _ in load.area.drawdown or ()]
    levels = [ground.levels]
    for soil, top, bottom in zip(ground.layers, ground.tops, ground.bottoms, strict=True):
        cuts = sorted({top, bottom, *(d for d in [*planes, ground.water_table, *pumped] if top < d < bottom)})
        if soil.sublayers or not strains(soil):
            levels += [np.array(cuts), np.linspace(top, bottom, (soil.sublayers or 1) + 1)]
            continue
        for upper, lower in pairwise(cuts):
            origin = max(plane - scale for plane, scale in planes.items() if plane <= upper + 1e-9)
            if soil.stress_dependent:  # Its stiffness falls to nothing at the surface.
                origin = max(origin, -0.02)
            count = int(np.ceil(np.log((lower - origin) / (upper - origin)) / _GROWTH))
            levels.append(origin + np.geomspace(upper - origin, lower - origin, max(count, 1) + 1))
    return np.unique(np.round(np.concatenate(levels), 9)) + 0.0

"""The soil between two levels, and the stack of such zones that stands in one stage. Units: m, kPa, s."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofem._arrays import Floats
from geofem._errors import CaseError, Fault
from geofem.case.schema import Case
from geofem.case.soil import Soil
from geofem.ground import properties
from geofem.ground.compression import Compression
from geofem.ground.profile import Ground
from geofem.materials.creep import KelvinChain


class Placement(NamedTuple):
    """A soil and the body that it forms: `layer` indexes the case's layers, or is None for a fill."""

    soil: Soil
    top: float
    layer: int | None


@dataclass(frozen=True)
class Zone:
    """Cells of one soil. `rest` is the effective stress from which the column counts changes, and `origin`
    the change at which this soil was put in place. `creep` has the units that drive out water, and
    `uncoupled` the Z unit of Zeevaert's model; `softness` scales both.
    """

    placement: Placement
    edges: Floats
    rest: Floats
    origin: Floats
    law: Compression | None
    mv: Floats
    softness: Floats
    creep: KelvinChain
    uncoupled: KelvinChain
    permeability: float
    storage: float

    @property
    def soil(self) -> Soil:
        return self.placement.soil

    @classmethod
    def of(cls, case: Case, ground: Ground, placement: Placement, edges: Floats, origin: Floats) -> "Zone":
        soil, top, layer = placement
        centres = (edges[:-1] + edges[1:]) / 2
        rest = np.zeros_like(centres) if layer is None else ground.effective_stress(centres)
        path = middle = law = None
        if layer is not None:
            path = ground.drainage_path(layer)
            middle = float(ground.effective_stress((ground.tops[layer] + ground.bottoms[layer]) / 2))
        if soil.stress_dependent:
            law = _compression(soil, rest + origin, centres)
        # The mean of E(top) / E over each cell, which a midpoint value misses where E starts near zero.
        softness = np.ones_like(centres)
        if soil.E_gradient and law is None:
            modulus = properties.youngs_modulus(soil, edges - top)
            softness = properties.youngs_modulus(soil) * np.log1p(np.diff(modulus) / modulus[:-1])
            softness /= np.diff(modulus)
        mv = softness * (0.0 if law else properties.compressibility(soil))

        duration = sum(stage.duration or 0.0 for stage in case.stage)
        z = properties.z_parameters(soil, path, ground.water_weight, middle) if duration else None
        coupled = case.creep == "coupled"
        creep = KelvinChain.of(
            [(unit.mv, unit.tau) for unit in soil.kelvin], z if coupled else None, duration
        )
        uncoupled = KelvinChain.of([], None if coupled else z, duration)

        permeability, storage = math.inf, 0.0
        if case.water and not soil.free_draining and centres[0] > ground.water_table:
            flows = any(stage.response != "undrained" for stage in case.stage)
            permeability = properties.permeability(soil, ground.water_weight, middle) if flows else 1.0
            if case.water.bulk_modulus:
                storage = properties.porosity(soil) / case.water.bulk_modulus
        return cls(placement, edges, rest, origin, law, mv, softness, creep, uncoupled, permeability, storage)


def _compression(soil: Soil, stress: Floats, depths: Floats) -> Compression:
    if stress.min() <= 0:
        problem = f"the effective stress at {depths[stress.argmin()]:.3g} m is not above zero"
        fix = "An e-log p curve needs that. Check the unit weights and the pore pressures."
        raise CaseError(Fault(properties.soil_key(soil, "unit_weight"), problem, fix))
    return Compression.of(soil, stress)


class Stack:
    """Zones from the surface down, with their properties as arrays over all cells."""

    def __init__(self, zones: Sequence[Zone], water_weight: float) -> None:
        self.zones = zones
        self._counts = [len(zone.rest) for zone in zones]
        ends = np.cumsum(self._counts).tolist()
        self.cells = [slice(end - count, end) for end, count in zip(ends, self._counts, strict=True)]
        self.edges = np.concatenate([zones[0].edges[:1], *(zone.edges[1:] for zone in zones)])
        self.centres, self.thickness = (self.edges[:-1] + self.edges[1:]) / 2, np.diff(self.edges)
        self.rest = np.concatenate([zone.rest for zone in zones])
        self.origin = np.concatenate([zone.origin for zone in zones])
        self.mv = np.concatenate([zone.mv for zone in zones])
        self.softness = np.concatenate([zone.softness for zone in zones])
        self.storage = self.each([zone.storage for zone in zones])
        self.unit_weight = self.each([zone.soil.unit_weight for zone in zones])
        permeability = self.each([zone.permeability for zone in zones])
        self.free = np.isinf(permeability)
        self.conductivity = np.where(self.free, 0.0, permeability) / water_weight
        horizontal = self.each([zone.soil.horizontal_permeability or 0.0 for zone in zones]) / water_weight
        self.horizontal_conductivity = np.where(horizontal > 0, horizontal, self.conductivity)
        self.laws = [(cells, zone.law) for cells, zone in zip(self.cells, zones, strict=True) if zone.law]
        self.void_ratio = self.each([zone.soil.void_ratio or 0.0 for zone in zones])
        for cells, law in self.laws:
            self.void_ratio[cells] = law.void_ratio
        self._per_void_ratio = self.each([1 / (zone.soil.Ck or math.inf) for zone in zones]) * ~self.free
        self.tightens = bool(self._per_void_ratio.any())
        self.linear = not (self.laws or self.tightens)

    def each(self, values: Sequence[float]) -> NDArray[Any]:
        """One value for each zone, spread over its cells."""
        return np.repeat(values, self._counts)

    def primary(self, stress: Floats, largest: Floats) -> Floats:
        """Strain without creep, for the change of effective stress and its greatest value so far."""
        strain = self.mv * (stress - self.origin)
        for cells, law in self.laws:
            strain[cells] = law.strain(self.rest[cells] + stress[cells], self.rest[cells] + largest[cells])
        return strain

    def tangent(self, stress: Floats, largest: Floats) -> Floats:
        mv = self.mv.copy()
        for cells, law in self.laws:
            mv[cells] = law.tangent(self.rest[cells] + stress[cells], self.rest[cells] + largest[cells])
        return mv

    def permeability_share(self, strain: Floats) -> Floats:
        """k / k0 = 10^((e - e0) / Ck) (Taylor, 1948), with the void ratio kept between 0 and 2 e0."""
        fall = np.clip((1 + self.void_ratio) * strain, -self.void_ratio, self.void_ratio)
        return 10.0 ** np.clip(-fall * self._per_void_ratio, -30, 30)

"""Heave, recompression and compression of a compensated foundation on friction piles (Zeevaert).

Sums over thin slices under the middle of the plan, along the piles and below them. Units: m, kPa, s.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from geofem._arrays import Floats
from geofem.analytic import zeevaert
from geofem.design import compensation
from geofem.design.pile_foundation import PiledFoundation
from geofem.design.shaft_friction import elongation
from geofem.ground import properties
from geofem.ground.profile import Ground
from geofem.ground.shaft import subdivided


class Settlement(NamedTuple):
    """Under the middle of the plan; `profile` is the part below the toes, for each strip along x."""

    recompression_beside: float
    recompression_below: float
    compression_beside: float
    compression_below: float
    profile: Floats

    @property
    def recompression(self) -> float:
        return self.recompression_beside + self.recompression_below

    @property
    def compression(self) -> float:
        return self.compression_beside + self.compression_below


class Slices:
    """The ground from the slab down, with the relief of the dig and the increment of the building."""

    def __init__(self, foundation: PiledFoundation) -> None:
        self.foundation, self.ground = foundation, foundation.ground
        ground, pile, shaft = self.ground, foundation.pile, foundation.at_rest
        edges = shaft.depth
        if ground.depth > pile.toe + 1e-6:
            deep = subdivided(pile.toe, ground.depth, ground.levels, (ground.depth - pile.toe) / 120)
            edges = np.concatenate([edges, deep[1:]])
        self.depth, self.thickness = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
        self.layer, self.below = ground.layer_at(self.depth), self.depth > pile.toe
        self.at_rest = ground.effective_stress(self.depth)
        relief = np.maximum(shaft.stress - foundation.dug.stress, 0.0)
        increment = np.maximum(foundation.final_stress - shaft.stress, 0.0)
        self._at_toes = relief[-1], increment[-1]
        self.relief = foundation.spread(relief)(self.depth)
        self.increment = foundation.spread(increment)(self.depth)
        building, z = foundation.building, self.depth[self.below] - pile.toe
        self._strips = compensation.strip_influences(building.length, building.width, building.strips, z)
        self._exponent = np.array([layer.expansion_exponent for layer in ground.layers])[self.layer]
        rebound = {i: compensation.expansion_compressibility(ground.layers[i]) for i in set(self.layer)}
        self._rebound = np.array([rebound[index] for index in self.layer])

    def heave(self) -> Floats:
        """Of each slice (194)."""
        factor = compensation.expansion_factor(self.relief, self.at_rest, self._exponent)
        return factor * self._rebound * self.relief * self.thickness

    def pile_elongation(self) -> float:
        """Between z1 and z2, where the soil stretches with the pile and so takes part of its tension."""
        dug, pile, shaft = self.foundation.dug, self.foundation.pile, self.foundation.at_rest
        zone = (self.depth > dug.upper) & (self.depth < dug.lower)
        if not zone.any() or dug.tension <= 0:
            return 0.0
        area = np.interp(self.depth[zone], shaft.depth, shaft.area)

        def stretched(share: float) -> tuple[float, float]:
            factor = compensation.expansion_factor(share / area, self.at_rest[zone], self._exponent[zone])
            compliance = np.average(factor * self._rebound[zone] / area, weights=self.thickness[zone])
            return elongation(dug.tension, dug.lower - dug.upper, pile.E * pile.section, 1 / compliance)

        # The soil's stiffness in rebound depends on the relief that its share causes.
        return stretched(brentq(lambda share: stretched(share)[1] - share, 1e-12 * dug.tension, dug.tension))[
            0
        ]

    def settlement(self, time: float) -> Settlement:
        """At this time from the start of construction (198, 202)."""
        foundation = self.foundation
        primary, creep = np.zeros((2, len(self.depth)))
        for index in np.unique(self.layer):
            inside = self.layer == index
            primary[inside], creep[inside] = self._compressibility(index, self.depth[inside], time)
        virgin = (primary + creep) * self.thickness
        factor = compensation.recompression_factor(self.relief, self.at_rest, self._exponent, creep / primary)
        # A building that weighs less than the soil dug out gives back only part of the relief.
        reloading = factor * virgin * min(foundation.net_pressure / max(foundation.dug_stress, 1e-12), 1.0)
        recompression, compression = reloading * self.relief, virgin * self.increment
        below, beside = self.below, ~self.below
        movements = (reloading * self._at_toes[0] + virgin * self._at_toes[1])[below]
        # Piles that carry everything stand clear of the soil above their neutral point.
        moving = beside & (not foundation.on_piles_alone)
        parts = recompression[moving], recompression[below], compression[moving], compression[below]
        first, second, third, fourth = (float(part.sum()) for part in parts)
        return Settlement(
            first, second, third, fourth, compensation.settlement_profile(self._strips, movements, 1.0)
        )

    def _compressibility(self, index: int, depth: Floats, time: float) -> tuple[Floats, Floats]:
        """The primary and the viscous strain per unit of the final load."""
        ground, layer = self.ground, self.ground.layers[index]
        built = self.foundation.building.construction_time
        at_top = properties.compressibility(layer)
        softness = properties.youngs_modulus(layer) / properties.youngs_modulus(
            layer, depth - ground.tops[index]
        )
        degree = min(time / built, 1.0)
        if not ground.drains_freely(index):
            scale = consolidation_time(ground, index, self.foundation.pile.top)
            degree = float(zeevaert.published_ramp_terms(time / scale, built / scale, 0.0)[0])
        creep = sum(unit.mv * _kelvin_ramp(time, built, unit.tau) for unit in layer.kelvin)
        if z := properties.z_parameters(layer, ground.drainage_path(index), ground.water_weight):
            beta = z.mt / at_top
            scale = 4.6 * z.tau / beta
            creep += at_top * float(zeevaert.published_ramp_terms(time / scale, built / scale, beta)[1])
        return at_top * degree * softness, creep * softness


def consolidation_time(ground: Ground, index: int, floor: float) -> float:
    """H^2 / cv of the run of clay layers, below `floor`, that drain together with this one."""
    first = last = index
    while not ground.drained_faces(first)[0] and ground.tops[first] > floor:
        first -= 1
    while not ground.drained_faces(last)[1] and last + 1 < len(ground.layers):
        last += 1
    layer = ground.layers[index]
    if first == last and layer.z and layer.z.drainage_path:
        return layer.z.drainage_path**2 / properties.consolidation_coefficient(layer, ground.water_weight)
    root = 0.0
    for number in range(first, last + 1):
        wet = ground.bottoms[number] - max(ground.tops[number], floor, ground.water_table)
        root += wet / math.sqrt(
            properties.consolidation_coefficient(ground.layers[number], ground.water_weight)
        )
    return (root / (2 if ground.drained_faces(last)[1] else 1)) ** 2


def _kelvin_ramp(time: float, built: float, tau: float) -> float:
    loading = min(time, built)
    return (loading + tau * math.expm1(-loading / tau) * math.exp(-(time - loading) / tau)) / built

"""How far each slice has consolidated and crept, by Terzaghi's and Zeevaert's formulas for a single layer."""

import numpy as np
from scipy.special import exprel

from geofem._arrays import Floats
from geofem.analytic import kelvin, terzaghi
from geofem.design.areas.sublayers import Sublayers, consolidates, drains_at_once
from geofem.design.areas.timeline import Ages
from geofem.ground.profile import Ground
from geofem.ground.properties import consolidation_coefficient, youngs_modulus, z_parameters

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)


def _wet_path(ground: Ground, index: int) -> float:
    """The drainage path of the part of a layer below the water table, unless the layer states its own."""
    path, z = ground.drainage_path(index), ground.layers[index].z
    if (z and z.drainage_path) or not ground.tops[index] < ground.water_table < ground.bottoms[index]:
        return path
    return float(path * (ground.bottoms[index] - ground.water_table) / ground.thickness[index])


class Delays:
    """Results are (stages so far, slices). Unless the case is `timed`, no layer needs cv or tau."""

    def __init__(self, slices: Sublayers, *, timed: bool) -> None:
        ground = self.ground = slices.ground
        self.slices, self.free = slices, drains_at_once(ground, slices.middle)
        self.rate = np.zeros(len(ground.layers))  # Tv per second.
        self.mt, self.tau = np.zeros(len(slices)), np.ones(len(slices))
        most = max(len(soil.kelvin) for soil in ground.layers)
        self.kelvin_mv, self.kelvin_tau = np.zeros((len(slices), most)), np.ones((len(slices), most))
        for index, (soil, part) in enumerate(slices.soils() if timed else ()):
            stress = float(ground.effective_stress((ground.tops[index] + ground.bottoms[index]) / 2))
            path = ground.drainage_path(index)
            if consolidates(soil) and not ground.drains_freely(index):
                cv = consolidation_coefficient(soil, ground.water_weight, stress)
                self.rate[index] = cv / _wet_path(ground, index) ** 2
            shrink = np.ones_like(slices.middle[part])
            if soil.given("E", "mv"):
                shrink = youngs_modulus(soil) / youngs_modulus(soil, slices.below_top[part])
            if z := z_parameters(soil, path, ground.water_weight, stress):
                self.mt[part], self.tau[part] = z.mt * shrink, z.tau
            for column, unit in enumerate(soil.kelvin):
                self.kelvin_mv[part, column], self.kelvin_tau[part, column] = unit.mv * shrink, unit.tau

    def degree(self, ages: Ages) -> Floats:
        """The layer's average degree of consolidation, for each stage's change."""
        degree = terzaghi.ramp_degree(np.outer(ages.age, self.rate), np.outer(ages.ramp, self.rate))
        return np.where(ages.drained[:, None] | self.free, 1.0, degree[:, self.slices.layer])

    def creep(self, ages: Ages) -> Floats:
        """Strain per stress of the Z and Kelvin units, which feel each change in full as it comes on."""
        age, ramp = ages.creep[:, None], ages.ramp[:, None]
        since = np.maximum(age - ramp, 0.0)[..., None]
        left = np.exp(-since / self.kelvin_tau) * exprel(-ramp[..., None] / self.kelvin_tau)
        viscous = kelvin.z_unit_ramp(age, ramp, self.mt, self.tau)
        return (age > 0) * (viscous + (self.kelvin_mv * (1 - left)).sum(axis=-1))

    def pressure_left(self, ages: Ages, depth: Floats) -> Floats:
        """(stages so far, *depth.shape): the share of each change that the water still carries."""
        ground = self.ground
        layer, distance = ground.layer_at(depth), np.zeros(depth.shape)
        for index in np.unique(layer):
            here, (top, bottom) = layer == index, ground.drained_faces(index)
            down = depth[here] - max(ground.tops[index], ground.water_table)
            up = ground.bottoms[index] - depth[here]
            nearest = np.minimum(down, up) if top and bottom else up if bottom else down
            distance[here] = np.clip(nearest / _wet_path(ground, index), 0.0, 1.0)
        # A ramp is the mean of sudden changes. In the square root of their age, the mean is smooth.
        oldest, newest = np.sqrt(ages.age)[:, None], np.sqrt(np.maximum(ages.age - ages.ramp, 0.0))[:, None]
        roots = newest + (oldest - newest) * (_NODES + 1) / 2
        weights = _WEIGHTS * np.where(oldest > 0, roots, 1.0)
        left = terzaghi.isochrone(distance, np.multiply.outer(roots**2, self.rate[layer]))
        mean = np.einsum("sq,sq...->s...", weights / weights.sum(axis=1, keepdims=True), left)
        slow = np.array([consolidates(soil) for soil in ground.layers])[layer] & ~drains_at_once(
            ground, depth
        )
        return mean * np.multiply.outer(~ages.drained, slow)

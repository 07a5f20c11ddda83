"""The yield surfaces of the Soft Soil model, and the stress on them at a given mean pressure.

At a mean pressure p, flow on the cap divides the trial deviator by 1 + shrink, and `pyramid` returns what is
left to Mohr-Coulomb failure in closed form.
"""

import math
from dataclasses import dataclass, fields, replace

import numpy as np

from geofem._arrays import Floats, Ints
from geofem.materials.pyramid import deviatoric_returns, excess
from geofem.materials.swelling import floored, level_of


@dataclass(frozen=True)
class Surfaces:
    """The cap q^2 / M^2 + (p + attraction) (p - size) = 0 and the failure surface, at (n,) points."""

    size: Floats
    hardening: Floats
    """lambda* - kappa*."""
    roundness: Floats
    """1 / M^2."""
    attraction: Floats
    cohesion: Floats
    cut_off: Floats
    friction_angle: float
    dilation_angle: float

    def __getitem__(self, rows: Ints) -> "Surfaces":
        if len(rows) == len(self.size):
            return self
        arrays = {field.name: getattr(self, field.name) for field in fields(self)}
        return replace(self, **{name: array[rows] for name, array in arrays.items() if np.ndim(array)})

    def corner_pressures(self) -> tuple[Floats, Floats, Floats]:
        """Mean pressures at the corners that have one, two and three principal stresses at the cut-off."""
        root = math.tan(math.radians(45 + self.friction_angle / 2))
        spread = 2 * self.cohesion * root - self.cut_off * (root**2 - 1)
        return 2 * spread / 3 - self.cut_off, spread / 3 - self.cut_off, -self.cut_off


class CapState:
    """The stress for given p, G, principal trial deviator (3, n) and shrink, with its derivatives.

    `compaction` (cap) and `dilation` (failure) are plastic volume strains. `cap_miss` is the compaction less
    that which hardens the cap out to this stress: 0 on an active cap, and positive inside the cap.
    """

    def __init__(
        self, surfaces: Surfaces, pressure: Floats, shear_modulus: Floats, trial: Floats, shrink: Floats
    ):
        self.surfaces, self.shear_modulus, self.shrink = surfaces, shear_modulus, shrink
        self.kept = 1 / (1 + shrink)
        self.shrunk = trial * self.kept
        self.stress = self.shrunk - pressure
        self.dilation = np.zeros(len(pressure))
        over = excess(
            self.stress[0], self.stress[2], surfaces.cohesion, surfaces.cut_off, surfaces.friction_angle
        )
        self.failing = rows = np.flatnonzero(over > 0)
        if len(rows):
            results, self.return_slopes = deviatoric_returns(
                surfaces.friction_angle, surfaces.dilation_angle
            ).returned(self.stress[:, rows], surfaces.cohesion[rows], surfaces.cut_off[rows])
            self.stress[:, rows] = results[:3]
            self.dilation[rows] = results[3] / (2 * shear_modulus[rows] * self.kept[rows])
        self.deviator = self.stress + pressure
        self.shifted = pressure + surfaces.attraction
        self.bulge = (
            1.5 * surfaces.roundness * np.einsum("in,in->n", self.deviator, self.deviator) / self.shifted
        )
        self.size = pressure + self.bulge
        self.flow_per_shrink = 1 / (6 * shear_modulus * surfaces.roundness)
        self.compaction = shrink * self.flow_per_shrink * (self.shifted - self.bulge)
        self.cap_miss = self.compaction - surfaces.hardening * (level_of(self.size) - level_of(surfaces.size))

    def varied(
        self, trial: Floats | float, pressure: float, log_modulus: Floats | float, shrink: Floats | float
    ) -> tuple[Floats, Floats, Floats]:
        """The changes of stress, `cap_miss` and plastic compression for these small changes."""
        stress = self.kept * (trial - self.shrunk * shrink) - pressure
        dilation = self.dilation * (self.kept * shrink - log_modulus)
        if len(rows := self.failing):
            results = np.einsum("ijn,jn->in", self.return_slopes, stress[:, rows])
            stress[:, rows] = results[:3]
            dilation[rows] += results[3] / (2 * self.shear_modulus[rows] * self.kept[rows])
        squares = 3 * self.surfaces.roundness * np.einsum("in,in->n", self.deviator, stress)
        bulge = (squares - self.bulge * pressure) / self.shifted
        compaction = self.flow_per_shrink * (
            shrink * (self.shifted - self.bulge) + self.shrink * (pressure - bulge)
        )
        compaction -= self.compaction * log_modulus
        cap_miss = compaction - self.surfaces.hardening * (pressure + bulge) / floored(self.size)
        return stress, cap_miss, compaction - dilation

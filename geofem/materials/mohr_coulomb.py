"""Linear elasticity with perfectly plastic Mohr-Coulomb or Tresca failure, and a tension cut-off."""

import math
from dataclasses import dataclass, replace

import numpy as np

from geofem._arrays import Bools, Floats
from geofem.materials.elastic import Elastic, in_series, per_point, unit_stiffness
from geofem.materials.law import PerPoint, Response, ReturnFailed
from geofem.materials.principal import PrincipalAxes, extremes
from geofem.materials.pyramid import elastic_returns, excess

YIELD_TOLERANCE = 1e-10
"""Relative overstress that is still elastic, so that rounding does not make a returned stress yield again."""


@dataclass(frozen=True)
class MohrCoulomb:
    """Moduli and strengths in kPa, angles in degrees. No friction gives Tresca, with cu as cohesion.

    Shear flow follows the dilation angle, and flow at the cut-off is normal to it. A tensile strength beyond
    the apex, c / tan(phi), acts at the apex. The return in principal stresses is exact (see `pyramid`).
    """

    E: PerPoint
    nu: float
    cohesion: PerPoint
    friction_angle: float
    dilation_angle: float
    tensile_strength: PerPoint

    @property
    def cut_off(self) -> PerPoint:
        """The largest tension that the soil can carry."""
        if self.friction_angle == 0:
            return self.tensile_strength
        return np.minimum(self.tensile_strength, self.cohesion / math.tan(math.radians(self.friction_angle)))

    def initial_internal(self, stress: Floats) -> Floats:
        return np.empty((len(stress), 0))

    def modulus(self, stress: Floats) -> Floats:
        return per_point(self.E, stress)

    def update(self, stress: Floats, internal: Floats, strain: Floats, compliance: PerPoint) -> Response:
        if not np.isfinite(strain).all():
            raise ReturnFailed("the strain increment is not finite")
        response = Elastic(self.E, self.nu).update(stress, internal, strain, compliance)
        rows = np.flatnonzero(self.fails(response.stress))
        if not len(rows):
            return response
        trial, unit = response.stress[rows], unit_stiffness(self.nu)
        modulus = in_series(self.modulus(stress), compliance)[rows]
        axes = PrincipalAxes.of(trial)
        results, derivatives = elastic_returns(self.friction_angle, self.dilation_angle, self.nu).returned(
            axes.values, per_point(self.cohesion, stress)[rows], per_point(self.cut_off, stress)[rows]
        )
        returned = axes.stress(results[:3])
        stiffness = unit[:3, :3] @ derivatives[:3] * modulus
        response.stress[rows] = returned
        response.tangent[rows] = axes.tangent(results[:3], stiffness, unit[3, 3] * modulus)
        response.plastic_strain[rows] = (trial - returned) @ np.linalg.inv(unit) / modulus[:, None]
        return response

    def overstress(self, stress: Floats) -> Floats:
        return self._excess(*extremes(stress))

    def fails(self, stress: Floats) -> Bools:
        """Whether each stress lies outside the surface by more than rounding."""
        largest, smallest = extremes(stress)
        return self._excess(largest, smallest) > YIELD_TOLERANCE * (1 + np.abs(largest) + np.abs(smallest))

    def weakened(self, factor: float, stress: Floats) -> "MohrCoulomb":
        friction_angle = math.degrees(math.atan(math.tan(math.radians(self.friction_angle)) / factor))
        return replace(
            self,
            cohesion=self.cohesion / factor,
            friction_angle=friction_angle,
            dilation_angle=min(self.dilation_angle, friction_angle),
            tensile_strength=self.tensile_strength / factor,
        )

    def _excess(self, largest: Floats, smallest: Floats) -> Floats:
        return excess(
            largest, smallest, np.asarray(self.cohesion), np.asarray(self.cut_off), self.friction_angle
        )

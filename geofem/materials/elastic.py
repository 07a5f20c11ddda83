"""Linear isotropic elasticity."""

from dataclasses import dataclass

import numpy as np

from geofem._arrays import Floats
from geofem.materials.law import PerPoint, Response


def unit_stiffness(nu: float) -> Floats:
    """The (4, 4) matrix of stress from strain for E = 1."""
    shear = 1 / (2 * (1 + nu))
    stiffness = np.diag([2 * shear, 2 * shear, 2 * shear, shear])
    stiffness[:3, :3] += nu / ((1 + nu) * (1 - 2 * nu))
    return stiffness


def per_point(value: PerPoint, stress: Floats) -> Floats:
    """A read-only (n,) view of `value`, one entry for each row of `stress`."""
    return np.broadcast_to(np.asarray(value, dtype=float), len(stress))


def in_series(modulus: Floats, compliance: PerPoint) -> Floats:
    """The modulus of a spring in series with an extra compliance."""
    return modulus / (1 + modulus * compliance)


@dataclass(frozen=True)
class Elastic:
    """Hooke's law, with Young's modulus in kPa. It never fails."""

    E: PerPoint
    nu: float

    def initial_internal(self, stress: Floats) -> Floats:
        return np.empty((len(stress), 0))

    def modulus(self, stress: Floats) -> Floats:
        return per_point(self.E, stress)

    def update(self, stress: Floats, internal: Floats, strain: Floats, compliance: PerPoint) -> Response:
        modulus, unit = in_series(self.modulus(stress), compliance), unit_stiffness(self.nu)
        tangent = np.outer(modulus, unit).reshape(-1, 4, 4)
        return Response(
            stress + modulus[:, None] * (strain @ unit), internal, tangent, np.zeros(stress.shape)
        )

    def overstress(self, stress: Floats) -> Floats:
        return np.full(len(stress), -np.inf)

    def weakened(self, factor: float, stress: Floats) -> "Elastic":
        return self

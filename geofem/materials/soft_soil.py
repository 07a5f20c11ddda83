"""The Soft Soil model: a Cam-clay cap inside Mohr-Coulomb failure, calibrated to the oedometer.

The model is that of Brinkgreve (1994), with a cap that is round in the deviatoric plane. Its constants come
from Cc, Cr and the vertical preconsolidation pressure; docs/soil-models.md gives the equations.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geofem._arrays import Floats
from geofem.materials.cap import Surfaces
from geofem.materials.cap_return import PlasticStep
from geofem.materials.elastic import per_point, unit_stiffness
from geofem.materials.law import PerPoint, Response, ReturnFailed
from geofem.materials.mohr_coulomb import YIELD_TOLERANCE, MohrCoulomb
from geofem.materials.swelling import ISOTROPIC, Swelling, floored, mean_pressure

_LARGEST_KAPPA_SHARE = 0.95
_LARGEST_M = 5.0


@dataclass(frozen=True)
class SoftSoil:
    """Stresses in kPa and angles in degrees; the friction angle must be above 0.

    `preconsolidation` is the vertical pressure at which oedometer loading from rest yields, y being vertical,
    and `k0` the stress ratio at rest. The one internal variable is the cap's size, an isotropic pressure.
    """

    Cc: PerPoint
    Cr: PerPoint
    void_ratio: PerPoint
    nu: float
    cohesion: PerPoint
    friction_angle: float
    dilation_angle: float
    tensile_strength: PerPoint
    preconsolidation: PerPoint
    k0: PerPoint

    def __post_init__(self) -> None:
        if not self.friction_angle > 0:
            raise ValueError(
                "The Soft Soil model needs a friction_angle above 0: it sets the shape of the cap."
            )

    @cached_property
    def lambda_star(self) -> PerPoint:
        """Virgin volumetric strain per unit of ln p."""
        return self.Cc / (math.log(10) * (1 + self.void_ratio))

    @cached_property
    def kappa_star(self) -> PerPoint:
        """Elastic volumetric strain per unit of ln p, giving the confined modulus of Cr at rest."""
        # A crust soon loses a K0 above 1 under load: matching it would make reloading up to twice too soft.
        share = self.Cr / self.Cc * (1 + 2 * np.minimum(self.k0, 1)) * (1 - self.nu) / (1 + self.nu)
        return self.lambda_star * np.minimum(share, _LARGEST_KAPPA_SHARE)

    @cached_property
    def M(self) -> PerPoint:
        """The cap's aspect ratio, at which virgin oedometer loading keeps K0 = 1 - sin(phi)."""
        sin = math.sin(math.radians(self.friction_angle))
        ratio = 3 * sin / (3 - 2 * sin)  # q / p
        elastic_share = self.kappa_star / self.lambda_star
        # Confined, shear strain is 2/3 of volume strain; the cap supplies what elasticity does not.
        plastic_shear = 2 / 3 - elastic_share * ratio * 2 * (1 + self.nu) / (9 * (1 - 2 * self.nu))
        exact = np.sqrt(ratio**2 + 2 * ratio * (1 - elastic_share) / np.maximum(plastic_shear, 1e-12))
        # The crest of the cap stays beyond failure, so the soil never softens.
        return np.clip(exact, 1.02 * 6 * sin / (3 - sin), _LARGEST_M)

    def initial_internal(self, stress: Floats) -> Floats:
        """The cap through the stress that confined reloading reaches at the preconsolidation pressure."""
        rise = np.maximum(self.preconsolidation + stress[:, 1], 0)
        lateral = self.nu / (1 - self.nu)
        loaded = stress - np.outer(rise, [lateral, 1, lateral, 0])
        active = math.tan(math.radians(45 - self.friction_angle / 2)) ** 2
        least_support = active * loaded[:, 1] + 2 * self.cohesion * math.sqrt(active)
        loaded[:, [0, 2]] = np.minimum(loaded[:, [0, 2]], least_support[:, None])
        return np.maximum(self._cap_through(stress), self._cap_through(loaded))[:, None]

    def modulus(self, stress: Floats) -> Floats:
        return 3 * (1 - 2 * self.nu) * floored(mean_pressure(stress)) / self.kappa_star

    def update(self, stress: Floats, internal: Floats, strain: Floats, compliance: PerPoint) -> Response:
        if not np.isfinite(strain).all():
            raise ReturnFailed("the strain increment is not finite")
        bulk_share = 3 * (1 - 2 * self.nu)
        unit, size = unit_stiffness(self.nu) * bulk_share, internal[:, 0].copy()
        swelling = Swelling(
            mean_pressure(stress),
            per_point(self.kappa_star, stress),
            per_point(bulk_share * compliance, stress),
        )
        pressure = swelling.pressure_after(-(strain @ ISOTROPIC), highest=2 * floored(size))
        bulk_modulus, stiffening = swelling.secant(pressure)
        change = bulk_modulus[:, None] * (strain @ unit)
        tangent = np.outer(bulk_modulus, unit).reshape(-1, 4, 4)
        tangent[:, :, :3] -= (change * (stiffening / swelling.compressibility(pressure))[:, None])[:, :, None]
        new, plastic_strain = stress + change, np.zeros(stress.shape)
        beyond_cap = self._cap_through(new) > size + YIELD_TOLERANCE * floored(size)
        rows = np.flatnonzero(beyond_cap | self._failure.fails(new))
        if len(rows):
            step = PlasticStep.of(
                self._surfaces(size)[rows], swelling[rows], self.nu, stress[rows], strain[rows]
            )
            new[rows], size[rows], tangent[rows], secant = step.solve()
            plastic_strain[rows] = (
                strain[rows] - (new[rows] - stress[rows]) @ np.linalg.inv(unit) / secant[:, None]
            )
        return Response(new, size[:, None], tangent, plastic_strain)

    def overstress(self, stress: Floats) -> Floats:
        return self._failure.overstress(stress)

    def weakened(self, factor: float, stress: Floats) -> MohrCoulomb:
        return self._mohr_coulomb(self.modulus(stress)).weakened(factor, stress)

    def _mohr_coulomb(self, modulus: PerPoint) -> MohrCoulomb:
        return MohrCoulomb(
            modulus, self.nu, self.cohesion, self.friction_angle, self.dilation_angle, self.tensile_strength
        )

    @property
    def _failure(self) -> MohrCoulomb:
        return self._mohr_coulomb(1.0)

    @property
    def _attraction(self) -> PerPoint:
        return self.cohesion / math.tan(math.radians(self.friction_angle))

    def _cap_through(self, stress: Floats) -> Floats:
        """The size of the cap on which each stress lies."""
        pressure = mean_pressure(stress)
        squares = (stress + np.outer(pressure, ISOTROPIC)) ** 2 @ [1.5, 1.5, 1.5, 3.0]
        return pressure + squares / (self.M**2 * np.maximum(pressure + self._attraction, 1e-12))

    def _surfaces(self, size: Floats) -> Surfaces:
        constants = (
            self.lambda_star - self.kappa_star,
            self.M**-2,
            self._attraction,
            self.cohesion,
            self._failure.cut_off,
        )
        hardening, roundness, attraction, cohesion, cut_off = (per_point(value, size) for value in constants)
        return Surfaces(
            size,
            hardening,
            roundness,
            attraction,
            cohesion,
            cut_off,
            self.friction_angle,
            self.dilation_angle,
        )

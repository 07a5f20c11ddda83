"""What the 2-D solver asks of a soil law.

Stress and strain are (n, 4) arrays of xx, yy, zz, xy, with tension positive and engineering shear strain.
Stress is effective, in kPa, and angles are in degrees. A law never changes its arguments.
"""

from typing import NamedTuple, Protocol

from geofem._arrays import Floats

PerPoint = float | Floats
"""One value for all points, or an (n,) array."""


class Response(NamedTuple):
    """The end of a step: `tangent` (n, 4, 4) is d stress / d strain, and `plastic_strain` an increment."""

    stress: Floats
    internal: Floats
    tangent: Floats
    plastic_strain: Floats


class ReturnFailed(Exception):
    """The law found no admissible stress for this strain increment: take a smaller one."""


class Law(Protocol):
    @property
    def nu(self) -> float:
        """Elastic Poisson's ratio."""

    def initial_internal(self, stress: Floats) -> Floats:
        """The (n, k) internal variables of points that start at `stress`; k may be 0."""

    def modulus(self, stress: Floats) -> Floats:
        """The (n,) elastic Young's modulus at `stress`."""

    def update(self, stress: Floats, internal: Floats, strain: Floats, compliance: PerPoint) -> Response:
        """A backward Euler step by the increment `strain`.

        `compliance` (1/kPa) is a linear isotropic 1/E in series, with the same nu: the creep of the step.
        """

    def overstress(self, stress: Floats) -> Floats:
        """How far (n,) each stress lies outside the failure surface, in kPa; at most 0 inside it."""

    def weakened(self, factor: float, stress: Floats) -> "Law":
        """The law with its strength divided by `factor` and its stiffness frozen at `stress`."""

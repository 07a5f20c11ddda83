"""Contact between soil and a structure: Coulomb friction with adhesion, slip and opening."""

from dataclasses import dataclass, replace

import numpy as np

from geofem._arrays import Floats
from geofem.materials.law import PerPoint

ADHESION_RANGE = 1e-3
"""The gap (m) at which no adhesion is left."""


@dataclass(frozen=True)
class CoulombFriction:
    """Stiffnesses in kPa/m and adhesion in kPa. The contact carries no tension, and slips without dilating.

    The shear strength is adhesion + friction_coefficient * pressure. Adhesion fades linearly while a gap
    opens to `ADHESION_RANGE`, and comes back as it closes, so the traction is continuous in the jump.
    """

    normal_stiffness: PerPoint
    shear_stiffness: PerPoint
    adhesion: PerPoint
    friction_coefficient: PerPoint

    def update(self, traction: Floats, gap: Floats, jump_increment: Floats) -> tuple[Floats, Floats, Floats]:
        """The traction, gap and (n, 2, 2) d traction / d jump after a step.

        Traction (n, 2) is effective normal stress (tension positive) and shear; jump (n, 2) is opening and
        slip; `gap` (n,) is the opening that must close before there is contact.
        """
        normal = traction[:, 0] + self.normal_stiffness * (gap + jump_increment[:, 0])
        closed = normal <= 0
        gap = np.maximum(normal, 0) / self.normal_stiffness
        normal = np.minimum(normal, 0)
        apart = gap >= ADHESION_RANGE
        strength = (
            self.adhesion * np.maximum(1 - gap / ADHESION_RANGE, 0) - self.friction_coefficient * normal
        )
        strength_by_opening = np.where(
            closed,
            -self.friction_coefficient * self.normal_stiffness,
            -(self.adhesion * ~apart) / ADHESION_RANGE,
        )
        trial = traction[:, 1] + self.shear_stiffness * jump_increment[:, 1]
        slips = (np.abs(trial) > strength * (1 + 1e-10)) | (~closed & (strength == 0))
        tangent = np.zeros((len(gap), 2, 2))
        tangent[:, 0, 0] = self.normal_stiffness * closed
        tangent[:, 1, 0] = np.sign(trial) * strength_by_opening * slips
        tangent[:, 1, 1] = self.shear_stiffness * ~slips
        return np.column_stack([normal, np.clip(trial, -strength, strength)]), gap, tangent

    def weakened(self, factor: float) -> "CoulombFriction":
        """The contact with its strength divided by `factor`."""
        return replace(
            self, adhesion=self.adhesion / factor, friction_coefficient=self.friction_coefficient / factor
        )

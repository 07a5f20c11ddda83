"""Zeevaert's shaft friction in closed form, for a uniform soil and a constant tributary area.

The whole shaft slips, and what the pile takes from the soil the soil no longer carries:
stress = stress without the pile - friction / area. Units: any consistent set. Depths count from the head.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from geofem._arrays import Floats


@dataclass(frozen=True)
class UniformShaft:
    """`grip` is the slip perimeter times K_phi; the stress without the pile is surcharge + weight * depth."""

    grip: float
    area: float
    surcharge: float
    weight: float

    @property
    def rate(self) -> float:
        return self.grip / self.area

    def negative_friction(self, depth: ArrayLike) -> Floats:
        """The force that sinking soil hangs on the shaft above `depth`."""
        return self._friction(np.asarray(depth, dtype=float), -self.rate)

    def positive_friction(self, depth: ArrayLike, cap: float = math.inf) -> Floats:
        """The force that the shaft above `depth` passes to the soil, at most `cap` per length."""
        depth = np.asarray(depth, dtype=float)
        if math.isinf(cap):
            return self._friction(depth, self.rate)
        growth = max(cap / self.grip - self.surcharge, 0.0) / (self.weight + self.rate * self.surcharge)
        capped_from = math.log1p(self.rate * growth) / self.rate if self.rate else growth
        above = np.minimum(depth, capped_from)
        return self._friction(above, self.rate) + cap * (depth - above)

    def negative_friction_above(self, depth: ArrayLike, length: float, at_toe: float) -> Floats:
        """Negative friction accumulated at `depth`, given its value at the toe."""
        to_toe = length - np.asarray(depth)
        return self.negative_friction(depth) + (at_toe - self.negative_friction(length)) * np.exp(
            self.rate * to_toe
        )

    def negative_friction_estimate(self, length: float) -> float:
        """Zeevaert's estimate in one step, with a parabolic relief of stress."""
        unrelieved = self.grip * length * (self.surcharge + self.weight * length / 2)
        return unrelieved / (1 + self.rate * length / 3)

    def neutral_depth(self, length: float, shaft_load: float) -> float:
        """Where the friction changes sign, when the head load exceeds the toe load by `shaft_load`."""
        limit, decay = self.weight / self.rate, math.exp(-self.rate * length)
        known = (self.surcharge + self.weight * length + limit + shaft_load / self.area) * decay
        discriminant = limit**2 + (self.surcharge - limit) * known
        root = known / (limit + math.sqrt(discriminant)) if discriminant >= 0 else math.inf
        if not decay <= root <= 1:
            raise ValueError("the shaft cannot carry this load, so there is no neutral point.")
        return -math.log(root) / self.rate

    def _friction(self, depth: Floats, rate: float) -> Floats:
        x = rate * depth
        small = np.abs(x) < 1e-4
        second = np.where(small, 1 / 2 + x / 6 + x**2 / 24, (exprel(x) - 1) / np.where(small, 1.0, x))
        return self.grip * depth * (self.surcharge * exprel(x) + self.weight * depth * second)

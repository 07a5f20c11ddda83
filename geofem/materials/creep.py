"""Linear creep of the skeleton: a chain of Kelvin units, some of which stand for Zeevaert's Z unit.

Unit k holds a delayed stress s_k that follows the change of effective stress from rest,
tau_k s_k' = stress - s_k, and strains by m_k s_k. Memory is one array per unit, however long the history.
The law is linear, so it serves any array of stresses: scalars in a column, tensors in 2-D, or forces.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geofem._arrays import Floats

_UNITS_PER_DECADE = 2.5


@dataclass(frozen=True)
class KelvinChain:
    """Confined compliances m_k (1/kPa) and retardation times tau_k (s). `delayed` has the units first.

    A step of length `h` is a backward Euler step; the schemes in `fem.stepping` combine such steps into
    accurate ones. `h` may be complex, and h = 0 means no creep.
    """

    compliances: Floats
    times: Floats

    @classmethod
    def of(
        cls, kelvin: Iterable[tuple[float, float]], z: tuple[float, float] | None, longest_time: float
    ) -> "KelvinChain":
        """From (mv, tau) pairs and a Z unit (mt, tau), for use up to `longest_time`."""
        units = [*kelvin, *(_z_as_kelvin(*z, longest_time) if z else [])] if longest_time > 0 else []
        compliances, times = np.reshape(units, (-1, 2)).T
        return cls(compliances, times)

    def __len__(self) -> int:
        return len(self.times)

    def catch_up(self, h: complex) -> NDArray[Any]:
        """The share of its lag behind the stress that each unit makes up in the step."""
        return h / (self.times + h)

    def step_compliance(self, h: complex) -> Any:
        """Creep strain in the step per unit of stress added in it."""
        return self.compliances @ self.catch_up(h)

    def drift(self, delayed: NDArray[Any], stress: NDArray[Any], h: complex) -> NDArray[Any]:
        """Creep strain in the step if the stress change stays at `stress`."""
        weights = self.compliances * self.catch_up(h)
        return weights.sum() * stress - np.tensordot(weights, delayed, axes=1)

    def advanced(self, delayed: NDArray[Any], stress: NDArray[Any], h: complex) -> NDArray[Any]:
        """The delayed stresses after a step that ends at the stress change `stress`."""
        share = self.catch_up(h).reshape(-1, *[1] * np.ndim(stress))
        return delayed + share * (stress - delayed)

    def strain(self, delayed: NDArray[Any]) -> NDArray[Any]:
        """Creep strain under confinement."""
        return np.tensordot(self.compliances, delayed, axes=1)


def _z_as_kelvin(mt: float, tau: float, longest_time: float) -> list[tuple[float, float]]:
    """ln(1 + t / tau) is the integral of (1 - exp(-x t / tau)) exp(-x) over ln x: sum it by trapezoids.

    Units too slow to leave their linear range merge into one with the same first two derivatives at t = 0.
    The relative error is under 0.03 % up to `longest_time`.
    """
    step = math.log(10) / _UNITS_PER_DECADE
    slowest = min(0.1 * tau / longest_time, 0.1)
    rates = 10.0 * np.exp(-step * np.arange(math.ceil(math.log(1e10 / slowest) / step)))
    compliances = mt / math.log(10) * step * np.exp(-rates)
    kept = rates > slowest
    slope, curvature = (compliances[~kept] @ rates[~kept] ** power for power in (1, 2))
    merged = (slope**2 / curvature, tau * slope / curvature)
    return [*zip(compliances[kept], tau / rates[kept], strict=True), merged]

"""The ground between two depths as the hand methods see it. Units: m, kPa.

A soil with an undrained strength is a clay, with phi = 0 and c = cu. Any other has its effective strength.
"""

import numpy as np

from geofem._errors import CaseError, Fault
from geofem.case.soil import Soil
from geofem.design.diagram import Diagram
from geofem.ground.profile import Ground
from geofem.ground.properties import soil_key

# Sands and gravels are above this permeability (m/s), and intact clays far below it.
_PERVIOUS = 1e-7


def is_aquifer(soil: Soil) -> bool:
    if soil.aquifer is not None:
        return soil.aquifer
    if soil.free_draining or (soil.permeability or 0.0) >= _PERVIOUS:
        return True
    return bool(soil.friction_angle) and not soil.given("undrained_strength", "permeability", "cv")


def require(soils: list[Soil], *keys: str) -> None:
    """Raise one error that names every one of these keys that any of the soils lacks."""
    lacking = [soil_key(soil, key) for key in keys for soil in soils if getattr(soil, key) is None]
    if lacking:
        raise CaseError(Fault(key, "missing") for key in lacking)


class Strata:
    """Pieces from `top` to `bottom` within each of which the soil is one and every stress is linear."""

    def __init__(self, ground: Ground, top: float, bottom: float) -> None:
        if bottom > ground.depth + 1e-9:
            problem = f"the layers end at {ground.depth:g} m, and the method reads them to {bottom:g} m"
            raise CaseError(Fault("layer", problem))
        readings = [depth for depth, _ in (ground.water and ground.water.profile) or ()]
        kinks = np.unique([*ground.levels, ground.water_table, *readings])
        self.levels = np.concatenate([[top], kinks[(kinks > top + 1e-9) & (kinks < bottom - 1e-9)], [bottom]])
        self.thickness = np.diff(self.levels)
        self.middles = self.levels[:-1] + self.thickness / 2
        index = ground.layer_at(self.middles)
        self.soils: list[Soil] = [ground.layers[i] for i in index]
        self.total = Diagram.through(self.levels, ground.total_stress(self.levels))
        self.water = Diagram.through(self.levels, ground.pore_pressure(self.levels))
        self.effective = self.total - self.water
        self._layer_tops = ground.tops[index]

    @property
    def clay(self) -> np.ndarray:
        """Which pieces are clay. A soil with no strength at all is an error, not a sand."""
        unknown = [s for s in self.soils if not s.given("undrained_strength", "friction_angle", "cohesion")]
        if unknown:
            raise CaseError(
                Fault(soil_key(s, "undrained_strength or friction_angle"), "missing") for s in unknown
            )
        return np.array([soil.undrained_strength is not None for soil in self.soils])

    @property
    def undrained_strength(self) -> Diagram:
        """cu, and zero in sand."""
        at_top = np.array([soil.undrained_strength or 0.0 for soil in self.soils]) * self.clay
        growth = np.array([soil.undrained_strength_gradient for soil in self.soils])
        ends = (at_top + growth * (ends - self._layer_tops) for ends in (self.levels[:-1], self.levels[1:]))
        return Diagram(self.levels, *ends)

    @property
    def cohesion(self) -> Diagram:
        """cu in clay, c' elsewhere."""
        return self.undrained_strength.plus(~self.clay * [soil.cohesion or 0.0 for soil in self.soils])

    @property
    def ka(self) -> np.ndarray:
        """Rankine's active coefficient; the passive one is its inverse."""
        angles = ~self.clay * [soil.friction_angle or 0.0 for soil in self.soils]
        return np.tan(np.radians(45 - angles / 2)) ** 2

    @property
    def clay_strength(self) -> float:
        """The mean of cu over the clay alone; zero if there is none."""
        thickness = float(self.thickness @ self.clay)
        return self.undrained_strength.thrust / thickness if thickness else 0.0

    def mean(self, values: Diagram | list[float] | np.ndarray) -> float:
        """Weighted by thickness."""
        integral = values.thrust if isinstance(values, Diagram) else self.thickness @ np.asarray(values)
        return float(integral / self.thickness.sum())

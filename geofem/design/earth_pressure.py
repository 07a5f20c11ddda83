"""Earth pressures on a strutted wall, as in Domínguez Alfaro (UNAM), section IV.1.

Units: m, kPa. `surcharge` is uniform, unbounded and at ground level. Each function reads `strata` from the
surface down, and each pressure is a total one unless it says otherwise.
"""

from typing import NamedTuple

import numpy as np

from geofem.design.diagram import Diagram
from geofem.design.strata import Strata
from geofem.ground.properties import earth_pressure_at_rest


def rankine_effective(strata: Strata, surcharge: float) -> Diagram:
    """ka (s'v + q) - 2 c sqrt(ka): without water, and with its tension."""
    return strata.effective.plus(surcharge) * strata.ka - strata.cohesion * (2 * np.sqrt(strata.ka))


def rankine_active(strata: Strata, surcharge: float) -> Diagram:
    """With water, and no tension. Undrained clay can hold suction; drained soil passes the whole water on."""
    total = rankine_effective(strata, surcharge) + strata.water
    return total.at_least(strata.water * ~strata.clay)


def rankine_passive(strata: Strata, surcharge: float) -> Diagram:
    """A negative `surcharge` is the weight that was dug away. The pore pressure stays as it was at rest."""
    kp = 1 / strata.ka
    vertical = strata.total.plus(surcharge)
    friction = ((vertical - strata.water) * (kp - 1)).positive()
    return vertical + friction + strata.cohesion * (2 * np.sqrt(kp))


def trapezoid(pressure: float, ramp: float, bottom: float) -> Diagram:
    return Diagram.through([0.0, ramp, bottom], [0.0, pressure, pressure])


class PeckClay(NamedTuple):
    stability_number: float
    m: float
    coefficient: float
    """KA by the formula, which may be negative."""
    pressure: float


def peck_clay(stress: float, surcharge: float, cu: float, m: float | None, least: float) -> PeckClay:
    """Terzaghi and Peck's apparent pressure. `stress` is gamma D, and KA counts as no less than `least`."""
    number = (stress + surcharge) / cu
    m = m or (1.0 if number < 4 else 0.4)
    coefficient = 1 - m * 4 * cu / stress
    return PeckClay(number, m, coefficient, max(coefficient, least) * (stress + surcharge))


def peck_sand(strata: Strata, surcharge: float) -> tuple[float, Diagram]:
    """The mean ka of the sand, and 0.65 ka s'v(D) + ka q + u. `strata` end at the floor."""
    ka = float(np.average(strata.ka, weights=strata.thickness * ~strata.clay))
    return ka, strata.water.plus(ka * (0.65 * strata.effective.lower[-1] + surcharge))


class Redistributed(NamedTuple):
    thrust: float
    """The thrust that is redistributed."""
    pressure: float
    """The ordinate of the trapezoid."""
    diagram: Diagram


def zeevaert(strata: Strata, surcharge: float, depth: float) -> Redistributed:
    """The soil's own effective thrust above the floor, raised by a tenth and spread as a trapezoid."""
    thrust = 1.10 * rankine_effective(strata, 0.0).between(0.0, depth).positive().thrust
    pressure = 1.14 * thrust / depth
    from_surcharge = Diagram(strata.levels, surcharge * strata.ka, surcharge * strata.ka)
    spread = trapezoid(pressure, 0.25 * depth, strata.levels[-1]) + from_surcharge
    effective = spread.at_least(rankine_effective(strata, surcharge))
    return Redistributed(thrust, pressure, effective + strata.water)


def tamez(strata: Strata, surcharge: float) -> Redistributed:
    """1.28 times the total active thrust on the whole wall, as a trapezoid. `strata` end at the toe."""
    height = float(strata.levels[-1])
    thrust = rankine_active(strata, surcharge).thrust
    pressure = 1.28 * thrust / (0.85 * height)
    return Redistributed(thrust, pressure, trapezoid(pressure, 0.30 * height, height))


def wedge_weight(strata: Strata) -> float:
    """Per metre of wall, of the soil above a plane that rises at 45 degrees from the toe."""
    return strata.total.thrust


def at_rest(strata: Strata, surcharge: float, inertia: float = 0.0) -> Diagram:
    """k0 (s'v + q) + u, with the `inertia` a0 W of the wedge spread evenly. k0 is taken at mid-piece."""
    stresses = strata.effective.at(strata.middles)
    k0 = [earth_pressure_at_rest(soil, stress) for soil, stress in zip(strata.soils, stresses, strict=True)]
    return (strata.effective.plus(surcharge) * k0 + strata.water).plus(inertia / strata.levels[-1])

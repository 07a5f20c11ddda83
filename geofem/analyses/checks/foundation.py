"""Bearing, sliding and tilt of the box."""

import numpy as np

from geofem._errors import CaseError, Fault
from geofem.analyses.checks.building import DIRECTIONS, Building, Response
from geofem.analyses.checks.ledger import Entry, Ledger, Method
from geofem.design import box_capacity
from geofem.design.earth_pressure import rankine_passive
from geofem.design.scope import OutOfScope
from geofem.design.strata import Strata

GROUP = "Foundation"
STATIC = Method(
    GROUP,
    "Bearing, static",
    "Q / A <= cu Nc FR + sv(D); Nc = 5.14 (1 + 0.25 D / B + 0.25 B / L); cu is the mean from the surface to "
    "D + 0.7 B, with sand as zero.",
)
SEISMIC = Method(
    GROUP,
    "Bearing, seismic",
    "The whole base shear in one direction acts with 30 % in the other; each side shortens by twice the "
    "eccentricity along it; Q / (B' L') <= cu Nc(B', L') (1 - tan(theta))^2 FR + sv(D); tan(theta) = V / Q.",
)
SLIDING = Method(
    GROUP,
    "Sliding",
    "Vd <= FR slab + FR walls + FR passive; adhesion is a cu, with a = 0.5 sqrt(s'v / cu); the slab's is "
    "taken at the wall's toe; the passive thrust is Rankine's, with water and surcharge. No active thrust "
    "is taken off.",
)
TILT = Method(
    GROUP,
    "Permanent tilt",
    "Tilt = 3 (1 - nu) M (G / Gep - 1) / (8 G Rr^3), with the founding layer's G, Gep and nu; "
    "M = a W0 (D + 2 H / 3), with the unreduced ordinate at Te~; the limit is 100 / (100 + 3 (H + D)) %.",
)


def check_foundation(ledger: Ledger, building: Building) -> None:
    with ledger.check(STATIC) as entry:
        load = entry.show("Q", building.load("maximum"), "kN", "Dead and maximum live load, factored")
        _judge_bearing(entry, _footing(entry, building).bearing(load))
    responses: list[Response] = []
    with ledger.check(SEISMIC) as lack:
        responses = building.responses
        ledger.entries.remove(lack)
    if not responses:
        ledger.skip([SLIDING, TILT], lack.needs, lack.note)
    for response in responses:
        for method, work in ((SEISMIC, _seismic_bearing), (SLIDING, _sliding), (TILT, _tilt)):
            with ledger.check(method, response.condition.name, f"along {response.direction}") as entry:
                work(entry, building, response)


def _clay_below(building: Building, depth: float) -> Strata:
    below = Strata(building.ground, depth, depth + 1e-3)
    if not below.clay[0]:
        raise OutOfScope(
            f'it needs clay at {depth:g} m, and "{below.soils[0].name}" has no undrained_strength'
        )
    return below


def _footing(entry: Entry, building: Building) -> box_capacity.Footing:
    ground, reach = building.ground, building.depth + 0.7 * min(building.sides)
    base = _clay_below(building, building.depth)
    if reach > ground.depth:
        entry.note = (
            f"The failure zone reaches {reach:.3g} m, below the layers; cu is the mean of those given."
        )
    zone = Strata(
        ground, 0.0, entry.show("D + 0.7 B", min(reach, ground.depth), "m", "Depth of the failure zone")
    )
    return box_capacity.Footing(
        building.sides,
        building.depth,
        entry.show("cu", zone.mean(zone.undrained_strength), "kPa", "Mean strength"),
        entry.show("sv", base.total.upper[0], "kPa", "Total vertical stress at the base"),
        entry.show("FR", building.checks.factors.bearing, "", "Resistance factor"),
    )


def _judge_bearing(entry: Entry, bearing: box_capacity.Bearing) -> None:
    entry.show("side x", bearing.sides[0], "m", "Effective side along x")
    entry.show("side y", bearing.sides[1], "m", "Effective side along y")
    entry.show("Nc", bearing.Nc, "", "Bearing factor")
    entry.judge(bearing.pressure, bearing.resistance, "kPa")


def _seismic_bearing(entry: Entry, building: Building, response: Response) -> None:
    pair = [other for other in building.responses if other.condition == response.condition]
    along_x, along_y = (other.shear.design * (1.0 if other is response else 0.3) for other in pair)
    load = entry.show("Q", building.load("seismic"), "kN", "Dead and instantaneous live load, factored")
    eccentricity, inclination = box_capacity.resultant(load, (along_x, along_y), building.arm)
    for direction, shear, offset in zip(DIRECTIONS, (along_x, along_y), eccentricity, strict=True):
        entry.show(f"V{direction}", shear, "kN", f"Shear along {direction}")
        entry.show(f"e{direction}", offset, "m", f"Eccentricity along {direction}")
    entry.show("tan(theta)", inclination, "", "Inclination of the load")
    footing = _footing(entry, building)
    try:
        bearing = footing.bearing(load, eccentricity, inclination)
    except OutOfScope as error:
        entry.note = f"There is no capacity: {error}."
        return entry.judge(load / building.area, 0.0, "kPa")
    entry.show("f theta", bearing.inclination_factor, "", "Reduction for inclination")
    _judge_bearing(entry, bearing)


def _sliding(entry: Entry, building: Building, response: Response) -> None:
    pit, factors = building.pit, building.checks.factors
    toe = max(building.depth, min((wall.toe or 0.0 for wall in pit.walls), default=0.0))
    entry.show("Ht", toe, "m", "Depth of the wall's toe, or of the box if it has no wall")
    below, base = _clay_below(building, toe), _clay_below(building, building.depth)
    cu = min(below.undrained_strength.upper[0], base.undrained_strength.upper[0])
    entry.show("cu", cu, "kPa", "The lower of the strengths under the slab and the toe")
    slab = entry.show(
        "a cu", box_capacity.adhesion(below.effective.upper[0], cu), "kPa", "Adhesion under the slab"
    )
    if building.keys.adhesion_from >= toe:
        raise CaseError(Fault("checks.foundation.adhesion_from", f"it must be above {toe:g} m"))
    sides = Strata(building.ground, building.keys.adhesion_from, toe)
    grip = box_capacity.adhesion(
        sides.effective.at(sides.middles), sides.undrained_strength.at(sides.middles)
    )
    wall = entry.show("sum a cu h", sides.thickness @ grip, "kN/m", "Adhesion on a metre of side wall")
    surcharge = (
        min(pit.surcharge(pit.states[-1], each) for each in pit.walls) if pit.walls and pit.states else 0.0
    )
    entry.show("q", surcharge, "kPa", "Factored surcharge beside the wall")
    thrust = rankine_passive(Strata(building.ground, 0.0, toe), surcharge).thrust
    entry.show("Ep", thrust, "kN/m", "Passive thrust on a metre of the facing wall")
    parts = box_capacity.sliding(building.box(response.direction), slab, wall, thrust)
    reductions = box_capacity.Sliding(factors.sliding_slab, factors.sliding_wall, factors.sliding_passive)
    for name, part, factor in zip(parts._fields, parts, reductions, strict=True):
        entry.show(name, part, "kN", "Resistance before its factor")
        entry.show(f"FR {name}", factor, "", "Resistance factor")
    entry.judge(response.shear.design, parts.factored(reductions), "kN")


def _tilt(entry: Entry, building: Building, response: Response) -> None:
    founding = int(np.searchsorted(building.deposit.levels, building.depth + 1e-9)) - 1
    ordinate = entry.show(
        "a", response.fixed.site.elastic(response.oscillator.period), "", "Unreduced ordinate"
    )
    tilt = box_capacity.permanent_tilt(
        building.box(response.direction),
        entry.show("M", ordinate * building.load("seismic") * building.arm, "kNm", "Overturning moment"),
        entry.show("G", building.moduli[founding], "kPa", "Shear modulus at small strain"),
        entry.show("Gep", building.degraded.modulus[founding], "kPa", "Shear modulus in the earthquake"),
        entry.show("nu", building.poisson_ratios[founding], "", "Poisson's ratio"),
    )
    entry.judge(
        100 * tilt, 100 * box_capacity.allowable_tilt(building.depth + (building.keys.height or 0.0)), "%"
    )

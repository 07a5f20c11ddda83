"""Rigid piers: the worked cases"""

import math
from dataclasses import replace

import numpy as np

from geofem._validation import Evidence, Value, validation_case
from geofem.analyses import analyse
from geofem.case.schema import Case
from geofem.design import pier
from geofem.design.pier_site import PierSite
from geofem.ground.profile import Ground

from ._steps import TONNE, printed, worked

PAPER = '"Restricción lateral del suelo en fundaciones rígidas", Revista del IDIEM'
CLAY = {"name": "clay", "unit_weight": "1.8 t/m3", "E": "1500 t/m2", "undrained_strength": "5 t/m2"}
SAND = {"name": "sand", "unit_weight": "2 t/m3", "E": "1500 t/m2", "E_gradient": "750 t/m3"}
SAND |= {"cohesion": "0.5 t/m2", "friction_angle": "36 deg"}
GRAVEL = {"name": "gravel", "unit_weight": "2 t/m3", "E": "10000 t/m2", "thickness": 20}
LOADS = {"toe": 2, "vertical": "1.2 t", "moment": "15 t*m", "horizontal": "1.5 t", "unit_weight": "2.4 t/m3"}
IN_SAND = {"base_friction_angle": 30, "allowable_pressure": "25 t/m2"}
SITES = {
    "1": ([CLAY | {"thickness": 20}], {"size": "no-tension"}),
    "2": ([SAND | {"thickness": 20}], IN_SAND | {"size": "no-tension"}),
    "2a": ([SAND | {"thickness": 20}], IN_SAND | {"size": "allowable-pressure"}),
    "3": ([CLAY | {"thickness": 2}, GRAVEL], {"base_friction_angle": 35, "size": "no-tension"}),
}


def _case(number: str, **keys: object) -> Case:
    layers, own = SITES[number]
    return Case(format=1, analysis="pier", layer=layers, pier=LOADS | own | keys)


def _trial(number: str, side: float, contact: float, **keys: object) -> tuple[PierSite, pier.Block]:
    case = _case(number, **keys)
    assert case.pier is not None
    site = PierSite(case.pier, Ground(case))
    return site, site.block(side).narrowed(contact)


# Side and contact width as printed; then for each quantity, the printed and the recalculated figure.
RESTRAINED = {"1": (1.85, 1.85), "2": (2.4, 2.4), "2a": (1.3, 0.6), "3": (2.55, 2.55)}
RESTRAINED_RESULTS = {
    "I_theta": ([0.52, 0.60, 3.9, 1.30], [0.531, 0.63016, 3.9321, 1.2784]),
    "rotation (rad)": ([0.0036, 0.0011, 0.0041, 0.00054], [0.0034919, 0.0010658, 0.0041114, 0.00055385]),
    "base moment (t m)": ([5.37, 11.6, 1.02, 14.1], [5.2068, 11.103, 1.0422, 14.418]),
    "mean pressure (t/m2)": ([5.1, 5.0, 12.0, 5.0], [5.1506, 5.0083, 11.938, 4.9845]),
    "bending pressure (t/m2)": ([5.1, 5.0, 13.0, 5.0], [4.9341, 4.819, 13.362, 5.2172]),
    "base shear (t)": ([1.57, 2.0, 2.9, 2.16], [1.5217, 1.9281, 2.8958, 2.2179]),
    "front pressure at the top (t/m2)": ([5.9, None, None, 0.89], [5.7559, 1.7568, 6.777, 0.91294]),
    "beta": ([None, 2.53, 1.82, 6.7], [1.0, 2.5306, 1.8189, 6.6667]),
    "sliding resistance (t)": ([None, 16.6, 5.4, 22.7], [17.1125, 16.655, 5.3763, 22.695]),
}


@validation_case(f"{PAPER}, annex and Table V")
def restrained() -> Evidence:
    """Cases 1, 2, 2a and 3 by the design equation at their printed sizes. The paper reads I_theta from a
    chart, up to 5 % out, and its other figures inherit that."""
    for column, (number, sizes) in enumerate(RESTRAINED.items()):
        site, block = _trial(number, *sizes)
        found = pier.design_equation(block)
        forces = [found.base_moment, found.mean_pressure, found.bending_pressure, found.base_shear]
        forces.append(float(found.front_pressure(np.zeros(1))[0]))
        computed = [pier.rotation_factor(block), found.rotation, *np.divide(forces, TONNE)]
        computed += [pier.base_ratio(block), site.sliding_resistance(found) / TONNE]
        for (name, (source, reference)), result in zip(RESTRAINED_RESULTS.items(), computed, strict=True):
            yield from worked(f"Case {number}: {name}", reference[column], result, source[column])
    site, block = _trial("2", 2.4, 2.4)
    passive = site.passive_pressure(np.array([0.0, 1.0])) / TONNE
    yield from printed("Case 2: passive pressure at the top (t/m2)", 1.96, passive[0], 0.005)
    yield from printed("Case 2: its gradient (t/m3)", 7.7, passive[1] - passive[0], 0.05)
    yield from printed("Case 2: equivalent modulus (t/m2)", 1900, pier.equivalent_modulus(block) / TONNE, 50)
    yield from printed("Case 2: back modulus (t/m2)", 2900, block.back_modulus(1.74) / TONNE, 50)


@validation_case(f"{PAPER}, annex and Table V")
def unrestrained() -> Evidence:
    """The same piers with the sides ignored. The printed size of case 2a is not in equilibrium."""
    for number, rotation, digit in (("1", 0.0035, 1e-4), ("2", 0.001, 1e-4), ("3", 0.00052, 1e-5)):
        found = pier.base_alone(_trial(number, 2.8, 2.8, side_restraint=False)[1])
        yield from printed(f"Case {number}: rotation (rad)", rotation, found.rotation, digit / 2)
    yield from printed("Base moment (t m)", 18.0, found.base_moment / TONNE, 0.05)
    pressures = np.array([found.mean_pressure, found.bending_pressure]) / TONNE
    yield from printed("Mean and bending pressure (t/m2)", [4.95, 4.95], pressures, 0.04)
    site, block = _trial("2a", 2.15, 0.8, side_restraint=False)
    found = pier.base_alone(block)
    yield from worked("Case 2a: rotation (rad)", 0.0028456, found.rotation, 0.003)
    yield from printed("Case 2a: sliding resistance (t)", 13.5, site.sliding_resistance(found) / TONNE, 0.05)
    yield from printed("Case 2a: overturning", 1.4, pier.overturning_safety(site.block(2.15)), 0.005)


# Side, contact width, rotation and greatest pressure (t/m2) at the root; then the printed side.
SIZES = {
    ("1", True): ([1.7956, 1.7956, 0.0036604, 10.344], 1.85),
    ("2", True): ([2.355, 2.355, 0.0011173, 10.033], 2.4),
    ("2a", True): ([1.3443, 0.58762, 0.0038567, 25.0], 1.3),
    ("3", True): ([2.5957, 2.5957, 0.00052846, 9.9562], 2.55),
    ("1", False): ([2.7936, 2.7936, 0.0035058, 9.9075], 2.8),
    ("2", False): ([2.7936, 2.7936, 0.0010321, 9.9075], 2.8),
    ("2a", False): ([2.1356, 0.86504, 0.0036367, 25.0], 2.15),
    ("3", False): ([2.7936, 2.7936, 0.00052588, 9.9075], 2.8),
}


@validation_case(f"{PAPER}, annex; the roots of its sizing conditions")
def sizing() -> Evidence:
    """Each pier sized from its case file. The paper stops after a few trials, up to 3.4 % from the root."""
    for (number, restraint), ((side, contact, rotation, pressure), trial) in SIZES.items():
        found = analyse(_case(number, side_restraint=restraint)).summary
        name = f"Case {number}, {'restrained' if restraint else 'unrestrained'}"
        yield from worked(f"{name}: side (m)", side, found["width_m"], trial)
        yield from worked(f"{name}: contact (m)", contact, found["contact_ratio"] * found["width_m"])
        yield from worked(f"{name}: rotation (rad)", rotation, found["rotation_rad"])
        yield from worked(f"{name}: pressure (t/m2)", pressure, found["max_base_pressure_kPa"] / TONNE)
    found = analyse(_case("1", size=None, width=1.5)).summary
    yield from worked("A 1.5 m pier in the clay: contact (m)", 1.211707, 1.5 * found["contact_ratio"])
    yield from worked("Its rotation (rad)", 0.00467251, found["rotation_rad"])
    yield from worked("Its greatest pressure (t/m2)", 13.20451, found["max_base_pressure_kPa"] / TONNE)


FULL_SYSTEM = {
    "1": [0.7639242, 0.003504504, 9.319865, 5.045794, 2.77407, 5.225087],
    "2": [0.8698918, 0.00106345, 5.54425, 2.118273, 1.925977, 11.07778],
    "2a": [0.8313023, 0.004054441, 10.82202, 5.615388, 3.706629, 1.027677],
    "3": [0.9513536, 0.0005645059, 2.576983, 0.2308551, 0.8461282, 14.69432],
}


@validation_case(f"{PAPER}, equations 2 and 3")
def full_system() -> Evidence:
    """The worked cases with both forces and moments balanced. The base shear is then 2.77 t in case 1, where
    the design equation gives 1.52 t."""
    names = ["centre over depth", "rotation (rad)", "front (t)", "back (t)", "shear (t)", "moment (t m)"]
    for number, references in FULL_SYSTEM.items():
        found = pier.full_system(_trial(number, *RESTRAINED[number])[1])
        forces = np.array([found.front, found.back, found.base_shear, found.base_moment]) / TONNE
        computed = [found.centre / 2, found.rotation, *forces]
        for name, reference, result in zip(names, references, computed, strict=True):
            yield from worked(f"Case {number}: {name}", reference, result)


@validation_case(f"{PAPER}, equations 15 to 17 and 20")
def soil_weight() -> Evidence:
    """A pier with a widened base in cohesionless soil, below and above the rotation of the active state."""
    light = pier.Block(4.0, 1.5, 1.5, 2.0, 0.0, 750.0, lambda _: 4125.0, 0.0, 15.0, 1.5, soil_weight=2.0)
    heavy = replace(light, moment=90.0, shear=9.0)
    for block, (bare, design, centre, full) in (
        (light, [0.001948866, 0.001711345, 0.9189041, 0.001801676]),
        (heavy, [0.0116932, 0.01134622, 0.9307684, 0.01220353]),
    ):
        name, found = f"M = {block.moment:g} t m", pier.full_system(block)
        weightless = pier.design_equation(replace(block, soil_weight=0.0))
        yield from worked(f"{name}: rotation without the soil's weight", bare, weightless.rotation)
        yield from worked(f"{name}: design equation", design, pier.design_equation(block).rotation)
        yield from worked(f"{name}: full system, centre over depth", centre, found.centre / 4)
        yield from worked(f"{name}: full system, rotation", full, found.rotation)
    drops = [1 - math.sin(phi) - math.tan(math.pi / 4 - phi / 2) ** 2 for phi in np.radians([30, 35, 40])]
    reason = "One value stands for Jaky's K0 less Rankine's KA, which falls from 0.167 to 0.140."
    for angle, drop in zip((30, 35, 40), drops, strict=True):
        yield Value(f"K0 - KA at {angle} degrees", drop, pier.PRESSURE_DROP, 0.017, reason, 0.16)

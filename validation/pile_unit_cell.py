"""A pile in axisymmetry: the unit cell, the elastic pile and cavity expansion"""

import math
from dataclasses import replace

import numpy as np

from geofem._charts import Chart, Series
from geofem._results import Results
from geofem._validation import Evidence, Value, validation_case, values
from geofem.analyses import analyse
from geofem.analytic import pile_driving
from geofem.analytic.elastic_pile import ElasticPile
from geofem.case.schema import Case

from ._pile_site import AREA, LENGTH, RANDOLPH, SLIP_RADIUS, SURCHARGE, WEIGHT, ZEEVAERT, closed_form

AUVINET = (
    'Auvinet (1968), "Desplazamientos horizontales producidos en un subsuelo arcilloso por cargas '
    'superficiales y por hinca de pilotes", equation 1'
)
_ANGLE = math.radians(26)
_K0 = (1 - math.sin(_ANGLE) ** 2) / (1 + math.sin(_ANGLE) ** 2)
_MATCHED_NU = _K0 / (1 + _K0)


def _slid_past(area: float, sense: int, nu: float = _MATCHED_NU) -> tuple[Results, float]:
    """The soil is moved down (1) or up (-1) past a pile that stands on the base, so its whole shaft slips.

    Also returns the friction gathered above the level that is moved.
    """
    outer = math.sqrt(area / math.pi + SLIP_RADIUS**2)
    soil = {"unit_weight": WEIGHT, "nu": nu, "k0": _K0}
    pile = {"name": "pile", "diameter": 2 * SLIP_RADIUS, "toe": LENGTH + 1, "E": 1e10}
    case = Case(
        format=1,
        analysis="axisymmetric",
        domain={"x": [0, outer]},
        layer=[
            soil | {"name": "clay", "thickness": LENGTH, "E": 1e5},
            soil | {"name": "cushion", "thickness": 1, "E": 10},
        ],
        pile=[pile | {"friction_coefficient": math.tan(_ANGLE)}],
        load=[{"name": "fill", "pressure": SURCHARGE}],
        displacement=[
            {"name": "slide", "x": [SLIP_RADIUS, outer], "depth": LENGTH, "settlement": 0.1 * sense}
        ],
        stage=[
            {"name": "fill", "response": "drained", "activate": "fill"},
            {"name": "slide", "response": "drained", "activate": ["pile", "slide"]},
        ],
    )
    results = analyse(case)
    rows = results["piles"]
    return results, sense * float(np.interp(LENGTH, rows["depth_m"], rows["axial_force_kN"]))


@validation_case(ZEEVAERT)
def full_slip() -> Evidence:
    """A rigid shaft with Coulomb friction in elastic soil, whose K0 and Poisson's ratio both give Zeevaert's
    ratio of horizontal to vertical stress. Soil areas of 3, 11.07 and 40 m2 give kL = 2.9, 0.79 and 0.22."""
    series = []
    for area, share in ((3.0, 0.05), (AREA, 0.02), (40.0, 0.02)):
        exact = closed_form(area)
        for name, sense, formula in (
            ("Negative", 1, exact.negative_friction),
            ("Positive", -1, exact.positive_friction),
        ):
            results, friction = _slid_past(area, sense)
            reference = float(formula(LENGTH))
            reason = f"{share:.0%}: Zeevaert takes the stress at the shaft to be the mean over the cell."
            yield Value(f"{name} friction, {area:g} m2 (kN)", reference, friction, share * reference, reason)
            if area == AREA:
                rows = results["piles"]
                z = rows["depth_m"][rows["depth_m"] <= LENGTH]
                force = sense * rows["axial_force_kN"][: len(z)]
                series.append(Series(f"{name}, closed form", formula(z), z))
                series.append(Series(f"{name}, unit cell", force[::4], z[::4], "points"))
    yield Chart("friction", "Accumulated friction", "Force (kN)", "Depth (m)", series, y_down=True)


@validation_case(ZEEVAERT)
def other_poisson_ratio() -> Evidence:
    """With nu = 0.3, a change of vertical stress brings less horizontal stress than Zeevaert assumes, and the
    friction is 12 % above his. The reference is his closed form with that weaker feedback."""
    weaker = 0.3 / 0.7 / _K0
    exact = replace(closed_form(AREA / weaker), surcharge=weaker * SURCHARGE)
    reference = float(exact.negative_friction(LENGTH))
    yield Value("Negative friction (kN)", reference, _slid_past(AREA, 1, 0.3)[1], 0.02 * reference, "2 %.")


@validation_case(RANDOLPH)
def elastic_pile() -> Evidence:
    """A bonded pile, 40 radii long, under 1000 kN in uniform soil whose boundaries are 50 lengths away."""
    length, radius, shear, nu, series = 10.0, 0.25, 1e4, 0.4, []
    for ratio in (300, 1000, 10_000):
        case = Case(
            format=1,
            analysis="axisymmetric",
            domain={"x": [0, 50 * length]},
            layer=[
                {
                    "name": "soil",
                    "thickness": 50 * length,
                    "unit_weight": 0,
                    "E": 2 * shear * (1 + nu),
                    "nu": nu,
                }
            ],
            pile=[
                {"name": "pile", "diameter": 2 * radius, "toe": length, "E": ratio * shear, "head_load": 1000}
            ],
            stage=[{"name": "load", "response": "drained", "activate": "pile"}],
        )
        rows = analyse(case)["piles"]
        z = rows["depth_m"]
        settlement, force = ElasticPile.randolph_wroth(length, radius, ratio * shear, shear, nu).response(
            z, 1000
        )
        reason = "5 %: the formula is an approximation, which its authors fitted to finite elements."
        name = f"E/G = {ratio}"
        yield Value(
            f"Head settlement, {name} (m)",
            settlement[0],
            rows["settlement_m"][0],
            0.05 * settlement[0],
            reason,
        )
        middle = [float(np.interp(length / 2, z, along)) for along in (force, rows["axial_force_kN"])]
        yield Value(f"Force at mid-length, {name} (kN)", *middle, 50.0, "5 % of the load, likewise.")
        series.append(Series(f"Randolph and Wroth, {name}", force, z))
        series.append(Series(f"Mesh, {name}", rows["axial_force_kN"][::4], z[::4], "points"))
    yield Chart("axial-force", "Elastic pile", "Compression (kN)", "Depth (m)", series, y_down=True)


@validation_case(AUVINET)
def cavity_expansion() -> Evidence:
    """The volume of a pile of radius 0.226 m is forced into a slice of saturated clay, with no drainage or
    vertical strain. Equation 1 is for large strain, so it is compared from ten radii outward."""
    radius, inner, outer = 0.226, 0.5, 60.0
    radii = np.array([1.0, 2.5, 5.0, 10.0, 20.0, 40.0])
    case = Case(
        format=1,
        analysis="axisymmetric",
        domain={"x": [inner, outer]},
        mesh={"size": 0.1, "graded": False},
        supports={"left": "free", "right": "free", "bottom": "roller"},
        water={"table": 0},
        layer=[{"name": "clay", "thickness": 0.1, "unit_weight": 12, "k0": 0.7, "E": 3000, "nu": 0.3}],
        displacement=[
            {"name": "pile", "side": "left", "ux": radius**2 / (2 * inner)},
            {"name": "plane strain", "settlement": 0},
        ],
        stage=[{"name": "drive", "response": "undrained", "activate": ["pile", "plane strain"]}],
        probe=[{"name": f"{r:g} m", "x": r, "depth": 0.05} for r in radii],
    )
    moved, small_strain = analyse(case)["probes"]["ux_m"], radius**2 / (2 * radii)
    names = [f"Small-strain solution at {r:g} m (m)" for r in radii]
    yield from values(names, small_strain, moved, 1e-3 * small_strain, "0.1 %.")
    auvinet, far = pile_driving.single_pile(radius, radii), radii >= 10 * radius
    names = [f"Equation 1 at {r:g} m (m)" for r in radii[far]]
    reason = "0.5 %: small strain overstates it by 0.25 % at ten radii."
    yield from values(names, auvinet[far], moved[far], 5e-3 * auvinet[far], reason)
    series = [Series("Equation 1", radii, auvinet), Series("Mesh", radii, moved, "points")]
    labels = "Distance from the axis (m)", "Movement (m)"
    yield Chart("movement", "Clay pushed aside by a pile", *labels, series, log_x=True, log_y=True)

"""A pile in axisymmetry: the unit cell and the elastic pile"""

import math
from dataclasses import replace

import numpy as np

from geofem._charts import Chart, Series
from geofem._results import Results
from geofem._validation import Evidence, Value, validation_case
from geofem.analyses import analyse
from geofem.analytic.elastic_pile import ElasticPile
from geofem.case.schema import Case

from ._pile_site import AREA, LENGTH, RANDOLPH, SLIP_RADIUS, SURCHARGE, WEIGHT, ZEEVAERT, closed_form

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
    """With nu = 0.3, the fill and the relief each change the horizontal stress less than Zeevaert assumes.
    The friction is 10 % below his 575 kN. The reference is his closed form with both scaled to match."""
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
        reason = "5 %: the formula is an approximation, with independent slices of soil along the shaft."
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

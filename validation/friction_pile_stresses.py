"""Friction piles: capacity and stresses in the worked example"""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats
from geofem._validation import Evidence, validation_case
from geofem.analytic.polygon import Polygon
from geofem.case.schema import Case
from geofem.design import tributary_area
from geofem.design.pile_foundation import PiledFoundation, bearing_factor, piles_needed
from geofem.design.shaft_friction import Shaft, first_crossing, in_heaving_ground
from geofem.ground.profile import Ground
from geofem.ground.shaft import ShaftLimits, friction_factor, shaft_limits, toe_capacity

from ._steps import Example

THESIS = "UNAM thesis on compensated foundations with friction piles (about 1988, after Zeevaert), chapter V"
EXAMPLE = Example("_friction_pile_stresses.toml")
GRIP = 2 * math.pi * 0.21 * 0.326
CAP_PERIMETER = 2 * math.pi * 0.22
PILE = {"name": "pile", "diameter": 0.4, "top": 6.4, "toe": 30.0, "E": 1e7}


def _site(
    levels: ArrayLike, pile: dict | None = None, rest: dict | None = None, **columns: ArrayLike
) -> Case:
    """Layers down to each of `levels`, with a value of each column. The numbers keep the thesis's units."""
    layers = [
        {"name": str(row), "thickness": bottom - top, "unit_weight": 1.0, "remoulded_friction_angle": 26}
        | {key: float(np.ravel(column)[row]) for key, column in columns.items()}
        for row, (top, bottom) in enumerate(pairwise([0.0, *np.ravel(levels).tolist()]))
    ]
    return Case(format=1, analysis="friction-piles", layer=layers, pile=[PILE | (pile or {})], **(rest or {}))


def _shaft(
    depth: ArrayLike, area: ArrayLike, stress: ArrayLike, grip: float = np.inf, cap: ArrayLike = np.inf
) -> Shaft:
    """`area` and `stress` start at the second node: at the first, the march is given its stress."""
    depth = np.asarray(depth, dtype=float)
    steps = np.ones(len(depth) - 1)
    limits = ShaftLimits(grip * steps, cap * steps, np.inf * steps)
    return Shaft(depth, np.append(np.inf, area * steps), np.append(0.0, stress * steps), limits)


def _capacity(resistance: Floats, lengths: Floats) -> float:
    return _shaft(np.append(0.0, np.cumsum(lengths)), np.inf, 0.0, cap=resistance).capacity() / 1000


@validation_case(f"{THESIS}, 5.3, 5.4 and 5.11")
def capacity() -> Evidence:
    """The capacity of a pile and the number of piles. The thesis's K_phi is that of 25.2 degrees, and its
    sums cover only 18.8 m and 22.1 m of a 23.6 m shaft."""
    yield from EXAMPLE.check("k-phi", K_phi=friction_factor(EXAMPLE.inputs("k-phi").phi_r_deg))

    given = EXAMPLE.inputs("mean-shaft-strength")
    case = _site(given.boundaries_m, undrained_strength=np.append(1.0, given.qu_kgcm2 / 2))
    middles = (given.boundaries_m[1:] + given.boundaries_m[:-1]) / 2
    caps = shaft_limits(case.pile[0], Ground(case), middles).cap
    summed = _shaft(given.boundaries_m, np.inf, 0.0, cap=caps).positive_friction()
    groups = given.group_boundaries_m
    means = np.diff(np.interp(groups, given.boundaries_m, summed)) / np.diff(groups) / CAP_PERIMETER
    yield from EXAMPLE.check("mean-shaft-strength", c_kgcm2=means)

    given = EXAMPLE.inputs("shaft-resistance-per-length")
    case = _site(4.0 * np.arange(1, 9), undrained_strength=given.c_kgcm2 / 0.6)
    limits = shaft_limits(case.pile[0], Ground(case), 4.0 * np.arange(8) + 2)
    yield from EXAMPLE.check(
        "shaft-resistance-per-length",
        omega1_cm=100 * limits.grip[0] / friction_factor(26),
        omega2_cm=100 * limits.cap[0] / given.c_kgcm2[0],
        cap_kgcm=100 * limits.cap,
    )
    for step in ("preliminary-shaft-capacity", "final-pile-capacity"):
        given = EXAMPLE.inputs(step)
        short, whole = (
            _capacity(given.resistance_kgcm, row) for row in (given.length_cm, given.full_length_cm)
        )
        point = getattr(given, "point_t", 0.0)
        yield from EXAMPLE.check(
            step,
            shaft_t=short,
            total_t=short + point,
            corrected_shaft_t=whole,
            corrected_total_t=whole + point,
        )
    critical = EXAMPLE.inputs("point-capacity").critical_stress_kgcm2
    case = _site([30.0, 35.5], preconsolidation=1e4 * critical)
    yield from EXAMPLE.check("point-capacity", point_kg=toe_capacity(case.pile[0], Ground(case)))

    given, building = EXAMPLE.inputs("pile-count"), {"length": 60, "width": 16, "construction_time": "2 year"}
    rest = {"pile_foundation": building | {"pressure": given.gross_pressure_tm2}}
    rest["water"] = {"table": 6.4 - given.uplift_tm2, "unit_weight": 1.0}
    found = _foundation(_site([55.5], rest=rest, unit_weight=[2.0]))
    weight, net = given.gross_pressure_tm2 * found.plan.area, found.net_pressure * found.plan.area
    piles = piles_needed(net, given.load_ratio, given.pile_capacity_t)
    slab = net - piles * given.pile_capacity_t
    yield from EXAMPLE.check("pile-count", weight_t=weight, uplift_t=weight - net, slab_t=slab, piles=piles)


@validation_case(f"{THESIS}, 5.5")
def pit_floor() -> Evidence:
    """The weight of the dig against the floor's strength. The thesis reads Nc from a chart."""
    given = EXAMPLE.inputs("bearing-factor")
    factors = bearing_factor(given.length_m, given.width_m, given.depth_cm / 100)
    yield from EXAMPLE.check("bearing-factor", Nc=factors)
    given = EXAMPLE.inputs("bottom-stability")
    ground = Ground(_site([given.unit_weight_change_cm, 1000], unit_weight=given.unit_weight_kgcm3))
    allowable, overburden = given.Nc * given.c_mean_kgcm2 / given.Fs, ground.total_stress(given.depth_cm)
    yield from EXAMPLE.check("bottom-stability", allowable_kgcm2=allowable, overburden_kgcm2=overburden)


class _ChartFoundation(PiledFoundation):
    """With the influence factors that the thesis reads from a chart."""

    def influence(self, z: ArrayLike) -> Floats:
        chart = EXAMPLE.inputs("relief-below-tips")
        return np.interp(z, chart.z_m, chart.Iz)


def _foundation(case: Case) -> PiledFoundation:
    assert case.pile_foundation is not None
    return _ChartFoundation(case.pile_foundation, case.pile[0], Ground(case))


@validation_case(f"{THESIS}, 5.3, 5.6, 5.7, 5.9 and 5.10")
def spreading() -> Evidence:
    """The stresses of the slab, the dig and the pile toes, spread by the thesis's influence factors."""
    given = EXAMPLE.inputs("influence-centre-60x16")
    exact = Polygon.rectangle(given.length_m, given.width_m).vertical_stress(0, 0, given.z_m, "frohlich-2")
    yield from EXAMPLE.check("influence-centre-60x16", Iz=exact)

    given = EXAMPLE.inputs("stress-under-slab-pressure")
    levels, at_rest = np.append(6.4, given.depth_m), np.append(given.sigma_o_base_kgcm2, given.sigma_o_kgcm2)
    weights = np.diff(at_rest, prepend=0.0) / np.diff(levels, prepend=0.0)
    building = {"length": 60, "width": 16, "pressure": 0.94, "construction_time": "2 year"}
    found = _foundation(_site(levels, {"toe": 30.1}, {"pile_foundation": building}, unit_weight=weights))
    shaft = found.at_rest

    def change(pressure: float, depth: Floats) -> Floats:
        return np.interp(depth, shaft.depth, found.under(found.dug_stress + pressure).stress - shaft.stress)

    stress = np.interp(given.depth_m, shaft.depth, found.under(given.slab_pressure_kgcm2).stress)
    yield from EXAMPLE.check("stress-under-slab-pressure", sigma_kgcm2=stress)
    given = EXAMPLE.inputs("excavation-relief")
    yield from EXAMPLE.check("excavation-relief", relief_kgcm2=-change(-given.relief_kgcm2, given.depth_m))
    given = EXAMPLE.inputs("slab-stress-increment")
    added = change(given.slab_pressure_kgcm2 - given.second_stage_relief_kgcm2, given.depth_m)
    yield from EXAMPLE.check("slab-stress-increment", increment_kgcm2=added)

    given = EXAMPLE.inputs("relief-below-tips")
    one_area = replace(shaft, area=np.full_like(shaft.area, given.area_m2))
    relief = shaft.stress - one_area.stress_with(np.full_like(shaft.area, given.NF_t))
    below = found.spread(relief / 10)(30.1 + given.z_m)
    yield from EXAMPLE.check("relief-below-tips", tip_relief_tm2=relief[-1], relief_kgcm2=below)
    given = EXAMPLE.inputs("stress-increment-below-tips")
    at_toes = given.PF_t / given.area_m2 / 10 + change(given.slab_increment_kgcm2, shaft.depth)
    yield from EXAMPLE.check(
        "stress-increment-below-tips", increment_kgcm2=found.spread(at_toes)(30.1 + given.z_m)
    )


@validation_case(f"{THESIS}, 5.6 and figure 53")
def areas() -> Evidence:
    """Equivalent tributary areas. The thesis reads its influence values from a chart, up to 19 % out, and
    leaves the neighbours out of its deepest row."""
    given = EXAMPLE.inputs("westergaard-own-pile")
    own = tributary_area.line_influences(given.z_m, given.r_m)
    yield from EXAMPLE.check("westergaard-own-pile", I_zK=own[0], I_zc=own[1])
    given = EXAMPLE.inputs("equivalent-area-published")
    area = tributary_area.equivalent_area(given.z_m, given.he_m, given.I_zK, given.I_zc, published=True)
    yield from EXAMPLE.check("equivalent-area-published", a_ez_m2=area)
    given = EXAMPLE.inputs("equivalent-area-group")
    others = tributary_area.line_influences(
        given.z_m, tributary_area.neighbour_distances(given.grid, given.spacing_m)
    )
    published, conserving = (
        tributary_area.equivalent_area(given.z_m, given.he_m, *np.add(own, others), published=form)
        for form in (True, False)
    )
    yield from EXAMPLE.check(
        "equivalent-area-group",
        sum_I_rK=others[0],
        sum_I_rc=others[1],
        a_ez_m2=published,
        corrected_a_ez_m2=conserving,
    )


def _downward(shaft: Shaft, start: float = 0.0, start_stress: float = 0.0) -> dict[str, Floats]:
    friction = shaft.positive_friction(start, start_stress)
    return {"PF_t": friction[1:], "sigma_tm2": shaft.stress_with(-friction)[1:]}


@validation_case(f"{THESIS}, 5.6")
def lifting_zone() -> Evidence:
    """Positive friction as the piles hold the dug soil down. Against its own rule, the thesis takes the
    larger of the friction and the cap in each step; with the smaller, z1 is 17.8 m instead of 14.6 m."""
    given = EXAMPLE.inputs("positive-friction-capped")
    shaft = _shaft(
        [given.start_depth_m, *given.depth_m], given.area_m2, given.sigma_start_tm2, cap=given.cap_tm
    )
    yield from EXAMPLE.check("positive-friction-capped", **_downward(shaft))
    given = EXAMPLE.inputs("positive-friction-recurrence")
    shaft = _shaft([given.start_depth_m, *given.depth_m], given.area_m2, given.sigma_start_tm2, GRIP)
    marched = _downward(shaft, given.start_PF_t, given.start_sigma_tm2)
    yield from EXAMPLE.check("positive-friction-recurrence", m_m=shaft.limits.grip[0] / 2, **marched)
    given = EXAMPLE.inputs("excavation-branch-rule")
    depth = np.append(given.start_depth_m, given.depth_m)
    shaft = _shaft(depth, given.area_m2, given.sigma_start_tm2, GRIP, given.cap_tm)
    shaft = replace(shaft, stress=np.append(given.start_sigma_tm2, given.sigma_start_tm2))
    original = np.interp(depth, given.sigma_o_depth_m, given.sigma_o_tm2)
    # The table stops at 23 m; one more step to the toe gives the tension its anchorage.
    longer = _shaft(
        [*depth, 30.0], [*given.area_m2, 18.763], [*given.sigma_start_tm2, 6.8], GRIP, [*given.cap_tm, 3.0]
    )
    longer = replace(longer, stress=np.append(shaft.stress, 6.8))
    found = in_heaving_ground(longer, np.append(original, 7.845))
    marched = _downward(shaft, 0.0, given.start_sigma_tm2)
    yield from EXAMPLE.check("excavation-branch-rule", z1_m=found.upper, tension_t=found.tension, **marched)


def _upward(depth: ArrayLike, area: ArrayLike, stress: ArrayLike, cap: ArrayLike = np.inf) -> Shaft:
    """From rows that run upward from the toe."""
    steps = np.ones(np.size(depth) - 1)
    limits = ShaftLimits(GRIP * steps, np.inf * steps, (cap * steps)[::-1])
    return Shaft(np.flip(depth), np.flip(area), np.flip(stress), limits)


@validation_case(f"{THESIS}, 5.6")
def anchor_zone() -> Evidence:
    """Negative friction marched up from the toe. The thesis's step lengths are one row out of phase."""
    given, results = vars(EXAMPLE.inputs("negative-friction-upward-steps")), {}
    for run in ("run1", "run2"):
        depth = 30 - np.append(0.0, np.cumsum(given[f"{run}_step_m"]))
        shaft = _upward(depth, [np.inf, *given[f"{run}_area_m2"]], [0.0, *given[f"{run}_sigma_o_tm2"]])
        friction = shaft.negative_friction_from_toe(
            given[f"{run}_start_NF_t"], given[f"{run}_start_sigma_tm2"]
        )
        results |= {f"{run}_NF_t": friction[-2::-1], f"{run}_sigma_tm2": shaft.stress_with(friction)[-2::-1]}
    yield from EXAMPLE.check("negative-friction-upward-steps", **results)

    zone, results = EXAMPLE.inputs("negative-friction-anchor-zone"), {}
    rows = [zone.tip_depth_m, *zone.depth_m], [zone.tip_area_m2, *zone.area_m2]
    for prefix, cap, count in (("", np.inf, 5), ("corrected_", zone.cap_tm, 6)):
        shaft = _upward(*rows, [zone.tip_sigma_o_tm2, *zone.sigma_o_tm2], cap)
        friction = shaft.negative_friction_from_toe(zone.tension_t)
        results[f"{prefix}NF_t"] = friction[-2::-1][:count]
        results[f"{prefix}z2_m"] = first_crossing(shaft.depth, friction)
    yield from EXAMPLE.check(
        "negative-friction-anchor-zone", tip_sigma_tm2=shaft.stress_with(friction)[-1], **results
    )


@validation_case(f"{THESIS}, 5.8")
def reloading() -> Evidence:
    """Capped friction from z1 to the toe under the building. The thesis enters one 2.5 m step as 1.5 m."""
    given = EXAMPLE.inputs("reloading-friction-steps")
    caps = CAP_PERIMETER * given.c_tm2
    shaft = _shaft(np.append(0.0, np.cumsum(given.step_m)), given.area_m2, given.sigma_o_tm2, cap=caps)
    yield from EXAMPLE.check("reloading-friction-steps", **_downward(shaft))
    given = EXAMPLE.inputs("reloading-friction-true-length")
    shaft = _shaft([given.start_depth_m, *given.depth_m], given.tip_area_m2, given.tip_sigma_o_tm2, cap=caps)
    at_toe = {f"tip_{key}": row[-1] for key, row in _downward(shaft).items()}
    yield from EXAMPLE.check("reloading-friction-true-length", **at_toe)

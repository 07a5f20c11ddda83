"""Friction piles: heave and settlement in the worked example"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats
from geofem._validation import Evidence, validation_case
from geofem.analytic import terzaghi, zeevaert
from geofem.design import compensation
from geofem.design.shaft_friction import elongation
from geofem.ground.properties import confinement

from ._steps import Example

THESIS = "UNAM thesis on compensated foundations with friction piles (about 1988, after Zeevaert), chapter V"
EXAMPLE = Example("_friction_pile_movements.toml")


def _heave(given: Any, confined: ArrayLike) -> Floats:
    factor = compensation.expansion_factor(given.sigma_r_kgcm2, given.sigma_o_kgcm2, given.c)
    return factor * confined * given.M_e_cm2kg * given.sigma_r_kgcm2 * given.thickness_cm


@validation_case(f"{THESIS}, 5.12")
def heave() -> Evidence:
    """Heave of the strata and stretch of the pile. The thesis squares the factor of stratum 7."""
    given = EXAMPLE.inputs("expansion-factor")
    factor = compensation.expansion_factor(given.sigma_r_kgcm2, given.sigma_o_kgcm2, given.c)
    yield from EXAMPLE.check("expansion-factor", rho_e=factor)
    given = EXAMPLE.inputs("heave-by-stratum")
    yield from EXAMPLE.check("heave-by-stratum", heave_cm=_heave(given, given.nu_c))
    given = EXAMPLE.inputs("heave-total")
    rounded, exact = _heave(given, given.nu_c), _heave(given, confinement(given.nu))
    yield from EXAMPLE.check(
        "heave-total",
        stratum7_cm=rounded[7],
        soil_cm=rounded.sum(),
        total_cm=rounded.sum() + given.pile_elongation_cm,
        corrected_nu_c=confinement(given.nu),
        corrected_soil_cm=exact.sum(),
        corrected_total_cm=exact.sum() + given.pile_elongation_cm,
    )
    given = EXAMPLE.inputs("pile-elongation")
    soil = given.area_cm2 / (given.rho_e * given.nu_c * given.M_e_cm2kg)
    pile = given.tension_kg, given.z2_cm - given.z1_cm, given.E_kgcm2 * given.section_cm2
    published, exact = elongation(*pile, soil, published=True), elongation(*pile, soil)
    yield from EXAMPLE.check(
        "pile-elongation",
        elongation_cm=published[0],
        dT_kg=published[1],
        corrected_elongation_cm=exact[0],
        corrected_dT_kg=exact[1],
    )


def _creep(beta: Floats, since: ArrayLike) -> Floats:
    """The viscous term at the time factor `since` after construction; just after it, for 0."""
    return zeevaert.published_ramp_terms(1.0 + np.maximum(since, 1e-12), 1.0, beta)[1]


def _recompression(given: Any, beta: Floats, degree: ArrayLike, since: ArrayLike) -> dict[str, Floats]:
    creep, relief, stress = _creep(beta, since), given.sigma_r_kgcm2, given.sigma_o_kgcm2
    # Where the thesis gives rho_e itself, take the exponent that gives it.
    exponent = given.c if hasattr(given, "c") else 1 + np.log(given.rho_e) / np.log(relief / stress)
    factor = compensation.recompression_factor(relief, stress, exponent, creep / degree)
    compliance = given.m_ep_cm2kg * (degree + creep)
    alpha = factor * compliance * given.thickness_cm
    results = {"K_vp": creep / degree, "rho_c": factor, "m_v_cm2kg": compliance, "alpha_cm3kg": alpha}
    return results | {"settlement_cm": alpha * relief, "total_cm": alpha @ relief}


def _matrix(step: str) -> Evidence:
    given = EXAMPLE.inputs(step)
    influence = np.pad(given.influence, ((0, 0), (0, given.strips - 6)))
    one_strip = compensation.settlement_profile(influence, given.alpha_cm3kg, np.eye(given.strips)[0])
    profile = compensation.settlement_profile(influence, given.alpha_cm3kg, given.pressure_kgcm2)
    return EXAMPLE.check(step, unit_settlement_cm3kg=one_strip[:6], settlement_cm=profile[:6])


@validation_case(f"{THESIS}, 5.13")
def recompression() -> Evidence:
    """Recompression after 2 and 10 years. The thesis takes a time factor for a degree in stratum 6, and
    drops a zero from the compliance of stratum 7, which turns 1.47 cm into 3.81 cm."""
    ramps = EXAMPLE.inputs("ramp-time-shift").Tvc
    shifts = zeevaert.equivalent_time_factor(ramps)
    yield from EXAMPLE.check(
        "ramp-time-shift", degree=terzaghi.ramp_degree(ramps, ramps), Tvc_minus_T01=shifts
    )
    for period in ("2y", "2y-total", "10y-factors", "10y-total"):
        given = EXAMPLE.inputs(step := f"recompression-shallow-{period}")
        found = _recompression(given, given.beta, given.F, getattr(given, "Tv_minus_Tvc", 0.0))
        sixth = {f"stratum6_{key}": found[key][2] for key in ("K_vp", "m_v_cm2kg")}
        yield from EXAMPLE.check(step, **found, **sixth)
    for period in ("2y", "10y"):
        given = EXAMPLE.inputs(step := f"recompression-deep-{period}-factors")
        since = given.cv_cm2s * (given.time_s - given.construction_time_s) / given.drainage_length_cm**2
        yield from EXAMPLE.check(
            step, **_recompression(given, given.m_t_cm2kg / given.m_ep_cm2kg, 1.0, since)
        )
        yield from _matrix(f"recompression-deep-{period}-matrix")
    given = EXAMPLE.inputs("influence-strips")
    strips = compensation.strip_influences(6 * given.strip_width_m, given.strip_length_m, 6, given.z_m)
    yield from EXAMPLE.check("influence-strips", I=strips)


@validation_case(f"{THESIS}, 5.14")
def compression() -> Evidence:
    """Compression after 2 and 10 years. The thesis enters stratum 3 with half its thickness."""
    given = vars(EXAMPLE.inputs("drainage-group-averages"))
    means = {
        key: [np.average(given[f"group{n}_{key}"], weights=given[f"group{n}_thickness_cm"]) for n in (1, 2)]
        for key in ("m_ep_cm2kg", "beta")
    }
    yield from EXAMPLE.check("drainage-group-averages", **means)
    for step in ("compression-mv-2y", "compression-mv-10y-shallow", "compression-mv-10y-stratum-11"):
        strata = EXAMPLE.inputs(step)
        creep = _creep(strata.beta, strata.Tvc * (strata.time_over_construction_time - 1))
        yield from EXAMPLE.check(step, m_v_cm2kg=strata.m_ep_cm2kg * (strata.F + creep))
    for step in ("compression-shallow-2y", "compression-shallow-10y"):
        strata = EXAMPLE.inputs(step)
        increments, found = strata.stress_increment_kgcm2, {}
        for prefix, thickness in (("", strata.thickness_used_cm), ("corrected_", strata.thickness_cm)):
            alpha = strata.m_v_cm2kg * thickness
            found[f"{prefix}settlement_cm"] = alpha * increments
            found[f"{prefix}total_cm"] = compensation.settlement_profile(increments[:, None], alpha, 1.0)
        yield from EXAMPLE.check(step, **found)
    yield from _matrix("compression-deep-2y-matrix")

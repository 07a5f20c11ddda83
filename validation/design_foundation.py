"""Design of a box foundation: bearing, sliding and tilt"""

from math import hypot

import numpy as np

from geofem._validation import Evidence, Value, validation_case
from geofem.design import box_capacity as box
from geofem.design import spectrum
from geofem.design.compensation import net_pressure
from geofem.design.earth_pressure import rankine_passive
from geofem.design.interaction import Box
from geofem.design.pit_stability import adhesion_factor

from ._design import CONDITIONS, FIGURES, SURCHARGE, WORK, against, ground, ordinates, pressure_chart, strata

FOOTING = box.Footing((36.0, 44.0), 5.0, 3.704, 6.98, 0.65)
BOXES = Box(36.0, 44.0, 5.0), Box(44.0, 36.0, 5.0)
SEISMIC_LOAD = 12402.53


@validation_case(f"{WORK}, Tables I.1 to I.3, III.4.2.3 and III.4.2.4")
def compensation() -> Evidence:
    """Two column loads differ from their mirror images, so two tables miss their printed totals; the totals
    stand. The third differs by the rounding of its thirty loads."""
    sums = {name: sum(loads) for name, loads in FIGURES["columns"].items()}
    yield from against("column-load-sums", rounding=1.2e-5, **sums)
    mean, most = 11217.6 / 1584, 15526.11 / 1584
    net = {"qn_med": net_pressure(ground(), mean, 5.0), "qn_max": net_pressure(ground(), most, 5.0)}
    yield from against("compensation", sigma_v=ground().total_stress(5.0), q_med=mean, q_max=most, **net)


@validation_case(f"{WORK}, III.3.1 and Annex A")
def static_bearing() -> Evidence:
    """With the source's mean strength of 3.704 t/m2, and with the mean weighted by thickness."""
    found, zone = FOOTING.bearing(15526.11), strata(0, 5 + 0.7 * 36)
    yield from against(
        "bearing-static", Nc=found.Nc, r=found.resistance, q=found.pressure, failure_depth=zone.levels[-1]
    )
    weighted = FOOTING._replace(cu=zone.mean(zone.undrained_strength)).bearing(15526.11)
    yield Value(
        "r with the weighted mean", 25.1663, weighted.resistance, 1e-3, "recalculated to six figures", 22.31
    )


def _columns(results: list[box.Bearing]) -> dict[str, np.ndarray]:
    rows = [[*found.sides, *found[1:]] for found in results]
    return dict(zip(["B_eff", "L_eff", "Nc", "f_theta", "q", "r"], np.transpose(rows), strict=True))


@validation_case(f"{WORK}, III.3.2.2 and Annex A")
def seismic_bearing() -> Evidence:
    """The sheet takes the tangent of V / Q for V / Q, and lets the moment along x shorten the other side."""
    shears = list(
        zip([3992.68, 4049.03, 4018.63, 4113.44], [1183.43, 1200.06, 1188.88, 1216.88], strict=True)
    )
    loads = [box.resultant(SEISMIC_LOAD, pair, spectrum.overturning_arm(5.0, 18.0)) for pair in shears]
    along_x, along_y = np.transpose([eccentricity for eccentricity, _ in loads])
    yield from against(
        "bearing-seismic",
        CONDITIONS,
        e_B=along_x,
        e_L=along_y,
        V_resultant=[hypot(*pair) for pair in shears],
        tan_theta=[inclination for _, inclination in loads],
        **_columns([FOOTING.bearing(SEISMIC_LOAD, *load) for load in loads]),
    )


@validation_case(f"{WORK}, III.3.2.2 and Annex A")
def seismic_bearing_as_on_the_sheet() -> Evidence:
    """The formula for the capacity alone, fed with the sheet's own eccentricities and inclinations."""
    loads = [
        ((1.62212, 5.47272), 0.348982),
        ((1.6449, 5.54995), 0.354305),
        ((1.62958, 5.50829), 0.351375),
        ((1.66796, 5.63824), 0.360355),
    ]
    results = [FOOTING.bearing(SEISMIC_LOAD, *load) for load in loads]
    yield from against("bearing-seismic-given-eccentricity", CONDITIONS, **_columns(results))


@validation_case(f"{WORK}, III.3.2.3 and Annex A")
def sliding() -> Evidence:
    """With its printed factors the box fails against base shears of 4113 and 4056 t. The printed totals need
    a factor of 0.576 on the passive thrust, where 0.35 is stated."""
    base, beside = ground().effective_stress(6.8), ground().effective_stress([3.6, 5.8])
    passive, depths = rankine_passive(strata(0, 6.8), SURCHARGE), [0.0, 1.2, 1.2, 2.4, 2.4, 4.8, 4.8, 6.8]
    per_metre = (
        float(box.adhesion(base, 2.95)),
        box.adhesion(beside, [3.2, 2.95]) @ [3.3, 2.0],
        passive.thrust,
    )
    parts = [box.sliding(each, *per_metre) for each in BOXES]
    yield from against(
        "sliding-components",
        depths,
        alpha_slab=adhesion_factor(base, 2.95),
        slab=parts[0].slab,
        wall_sigma_eff=beside,
        wall=[part.wall for part in parts],
        Pp=ordinates(passive, depths),
        Ep=passive.thrust,
        passive=[part.passive for part in parts],
    )
    yield from against(
        "sliding-total", "xy", resistance=[part.factored(box.Sliding(0.65, 0.35, 0.35)) for part in parts]
    )
    yield pressure_chart("sliding-components", "Pp", depths, passive)


@validation_case(f"{WORK}, III.4.3.1 and Annex A, service sheet 6")
def permanent_tilt() -> Evidence:
    """The sheet names the seismic combination of loads, and uses the mean one."""
    moments = np.array([1.30545, 1.27919]) * 11217.6 * spectrum.overturning_arm(5.0, 18.0)
    tilts = np.array(
        [100 * box.permanent_tilt(b, m, 501.42, 345.45, 0.499) for b, m in zip(BOXES, moments, strict=True)]
    )
    allowed = 100 * box.allowable_tilt(23.0)
    yield from against(
        "permanent-tilt", "xy", rounding=1e-5, M=moments, tilt_pct=tilts, allowable_pct=allowed
    )
    for axis, tilt, correct, shown in zip("xy", tilts, [0.461822, 0.334907], [0.42, 0.30], strict=True):
        name = f"Tilt along {axis} with the seismic load, %"
        yield Value(name, correct, tilt * SEISMIC_LOAD / 11217.6, 1e-4, "recalculated to six figures", shown)

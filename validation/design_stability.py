"""Design of a strutted pit: the floor, the toe, the water and the neighbours"""

from dataclasses import replace

import numpy as np

from geofem._charts import Chart, Series
from geofem._validation import Evidence, Value, validation_case
from geofem.design import pit_stability as pit
from geofem.design import wells
from geofem.design.diagram import Diagram

from ._design import FIGURES, SURCHARGE, WORK, against, ground, strata

SHAPE = pit.PitShape(36.0, 44.0, 5.0, 1.8)
WALL_PRESSURE = pit.cantilever_pressure(26.08, 3.6)


@validation_case(f"{WORK}, IV.2.3.1 and Annex A, basal failure sheets")
def basal_failure() -> Evidence:
    """By Tamez, and by Deméneghi and Puebla, at the final depth of 5 m."""
    above, along = strata(0, 5), strata(0, 6.8).clay_strength
    load = above.total.lower[-1] + SURCHARGE
    yield from against(
        "basal-tamez", FS=sum(pit.basal_tamez(SHAPE, above.clay_strength, 2.95, WALL_PRESSURE)) / load
    )
    factor = float(pit.adhesion_factor(above.effective.lower[-1] / 2, along))
    yield from against(
        "basal-demeneghi",
        cu1=along,
        alpha=factor,
        FS=sum(pit.basal_demeneghi(SHAPE, along, 2.95, factor)) / load,
    )


@validation_case(f"{WORK}, IV.2.3.2 and Annex A, kick-out sheets")
def kick_out() -> Evidence:
    """Under the sheet's 4.83 t/m2. Zeevaert's formula gives neither the printed thrust nor the printed
    factor, with the water's moment or without it."""
    passive, load = pit.toe_resistance(strata(5, 6.8)).thrust, Diagram.through([3.2, 6.8], [4.83, 4.83])
    needed = pit.mobilised_passive(load.moment(3.2), 26.08, 3.6, 1.8)
    yield from against(
        "kickout-zeevaert", E_A=load.thrust, E_p=passive, E_p_mobilised=needed, FS=passive / needed
    )
    wet = pit.mobilised_passive((load + strata(3.2, 6.8).water).moment(3.2), 26.08, 3.6, 1.8)
    yield Value(
        "FS with the water's moment", 2.50367, passive / wet, 1e-4, "recalculated to six figures", 2.29
    )
    yield from against(
        "kickout-tamez", P_p=passive / 1.8, P_em=WALL_PRESSURE, FS=(passive / 1.8 + WALL_PRESSURE) / 4.83
    )


@validation_case(f"{WORK}, Tables IV.2 to IV.4")
def uplift() -> Evidence:
    """Two aquifers under three floors: bare, pumped, and ballasted. A verdict of 1 is a pass."""
    floors, tops, site = np.repeat([2.3, 3.7, 5.0], 2), np.tile([8.8, 11.6], 3), ground()
    weight, head = site.total_stress(tops) - site.total_stress(floors), site.pore_pressure(tops)
    mean = weight / (tops - floors)
    places = [f"floor {floor} m, aquifer {top} m" for floor, top in zip(floors, tops, strict=True)]
    passes = [pit.allowable_head(each, 1.0, 1.0) for each in weight] > head
    yield from against(
        "uplift-no-pumping",
        places,
        gamma_mean=mean,
        h_i=tops - floors,
        h_w=head,
        h_required=head / mean,
        passes=passes,
    )
    allowed = pit.allowable_head(weight[4], 1.0, 1.4)
    yield from against("uplift-allowable-head", h_w=allowed, h_required=allowed / mean[4])
    yield from against("uplift-ballast", places[4:], P_R=weight[4:] + 2.68, U=head[4:])
    ballast = 0.35 * 2.4 + 0.8 * 1.9
    yield from against("ballast-pressure", q_L=ballast, unloading=site.total_stress(5.0) - ballast)


@validation_case(f"{WORK}, IV.3.2 and Annex A, pumping sheets")
def well_group() -> Evidence:
    """Six wells in the sand lens: the sheet's four sweeps, corner wells first, then the heads at three
    points. It takes 0.1414 m for a well's own distance; its bore has a radius of 0.10 m."""
    positions = np.array([[4, 40], [32, 40], [4, 22], [32, 22], [4, 4], [32, 4]], dtype=float)
    start = wells.sichardt_radius(5.9 - 1.765, 5e-5)
    group = wells.WellGroup(wells.Aquifer(5.9, 1e-5, 5e-5), positions, 22e-6, 0.1 * 2**0.5, np.full(6, start))
    middle, sweeps = positions[:, 1] == 22, []
    for chosen in [~middle, middle] * 4:
        head = group.well_heads[chosen][0]
        sweeps.append([100 * head, wells.sichardt_radius(5.9 - head, 5e-5)])
        group = replace(group, reach=np.where(chosen, sweeps[-1][1], group.reach))
    corner, centre = np.transpose(sweeps[::2]), np.transpose(sweeps[1::2])
    yield from against(
        "wells-iteration",
        R_start=start,
        y_corner_cm=corner[0],
        R_corner=corner[1],
        y_middle_cm=centre[0],
        R_middle=centre[1],
    )
    x, y = [18, 18, 36], [22, 31, 31]
    yield from against("wells-head-abc", "ABC", sum_ln=group.logarithms(x, y), y_cm=100 * group.head(x, y))
    yield Value(
        "R of a corner well, converged", 88.06369, group.settled().reach[0], 1e-4, "recalculated", 87.92
    )
    true_bore = replace(group, radius=0.1).settled()
    yield Value(
        "Head at the centre with the true bore",
        2.55,
        true_bore.head(18, 22),
        0.01,
        "recalculated to the cm",
        2.67,
    )
    line = np.linspace(-40, 76, 117)
    printed = np.divide(FIGURES["wells-head-abc"]["y_cm"]["printed"][1:], 100)
    series = [Series("geofem", line, group.head(line, 31)), Series("Printed", x[1:], printed, "points")]
    yield Chart("well-group", "Head between two rows of wells", "x (m)", "Head (m)", series)


@validation_case(f"{WORK}, IV.4.1 and Annex A, after Romo, Rodríguez and Magaña (1994)")
def neighbours() -> Evidence:
    """Only the arithmetic can be checked: the charts are not to hand, and the two ordinates of the profile
    are inferred from the results."""
    largest, profile, distortion = pit.neighbour_settlement(5.0, [0.007, 0.45, 0.2, 1], [[1, 0.9], [2, 0.25]])
    yield from against(
        "neighbour-settlement",
        ["5 m", "10 m"],
        su_over_gamma_D=strata(0, 6.8).clay_strength / ground().total_stress(5.0),
        dvm_over_D=largest / 5,
        dvm_cm=100 * largest,
        settlement_cm=100 * profile,
        distortion=distortion,
    )


@validation_case(f"{WORK}, IV.5 and the last sheet of Annex A")
def platform_piles() -> Evidence:
    """Four piles of 0.40 m. The sheet rounds the adhesion factors to three places before it adds."""
    cu, stress = [2.95, 4.65], [5.45, 6.49]
    tip, shaft = (
        pit.pile_tip_resistance(0.4, 3.5, 16.92, 0.65),
        pit.pile_shaft_resistance(0.4, [3.8, 3.6], cu, stress, 0.65),
    )
    yield from against(
        "platform-piles",
        C_p=tip,
        alpha=pit.adhesion_factor(stress, cu),
        C_f_layers=shaft,
        C_f=shaft.sum(),
        R_pile=tip + shaft.sum(),
        R_group=4 * (tip + shaft.sum()),
    )

"""Design of a strutted pit: the concrete wall and the steel struts"""

import numpy as np

from geofem._charts import Chart, Series
from geofem._validation import Evidence, Value, validation_case
from geofem.case.check_keys import Concrete, Tube
from geofem.design import members

from ._design import FIGURES, TONNE, WORK, against

WALL = Concrete(
    thickness=0.5,
    cover=0.075,
    strength="250 kg/cm2",
    yield_strength="4200 kg/cm2",
    vertical={"area": "5.07 cm2", "spacing": 0.3},
    horizontal={"area": "1.99 cm2", "spacing": 0.25},
    stirrups={"area": "5.08 cm2", "spacing": 0.25},
    panel_length=6.3,
)
CM2 = 1e4


@validation_case(f"{WORK}, IV.2.2.1 and Annex A, wall structural sheet")
def wall_flexure() -> Evidence:
    """A metre of diaphragm wall 0.50 m thick, with No. 8 bars at 30 cm. Forces in t and m."""
    section, stiffness = members.flexure(WALL, 0.9), members.bending_stiffness(WALL)
    yield from against(
        "wall-flexure",
        As_cm2=CM2 * members.steel_area(WALL.vertical),
        As_min_cm2=CM2 * section.least_steel,
        As_max_cm2=CM2 * section.most_steel,
        rho=section.ratio,
        q=section.steel_index,
        M_R=section.strength / TONNE,
        M_u=1.1 * members.strut_force(5.6, 3.42),
        E_kg_cm2=stiffness * 12 / WALL.thickness**3 / members.KG_PER_CM2,
        EI=stiffness / TONNE,
    )


@validation_case(f"{WORK}, IV.2.2.2 and Annex A, wall structural sheet")
def wall_shear() -> Evidence:
    """The rule for a short span governs. That for a squat wall, which does not apply, is misprinted."""
    shear, depth = members.shear(WALL, 0.75, 5.6 / 6.21, 1.4, 6.8), members.effective_depth(WALL)
    yield from against(
        "wall-shear",
        V_u=1.1 * members.strut_force(6.21, 3.42),
        H_over_L=6.8 / (WALL.panel_length / 2),
        span_over_h=1.4 / WALL.thickness,
        M_over_Vd=5.6 / 6.21 / depth,
        V_CR=shear.strength / TONNE,
        V_CR_cap=members.shear(WALL, 0.75, 0.0, 1.4, 6.8).strength / TONNE,
        V_CR_slender_branch=members.shear(WALL, 0.75, 5.6 / 6.21, 3.0, 6.8).strength / TONNE,
    )
    yield from against(
        "wall-shear-squat-branch", V_CR=members.shear(WALL, 0.75, 1.0, 1.4, 4.0).strength * 3.15 / TONNE
    )


@validation_case(f"{WORK}, IV.2.2.2 and Annex A, wall structural sheet")
def wall_minimum_steel() -> Evidence:
    """Temperature steel in a metre of one face, and shear steel in a spacing of 25 cm."""
    steel, provided = members.temperature_steel(WALL), CM2 * members.steel_area(WALL.horizontal)
    yield from against(
        "wall-minimum-steel",
        As_temp_basic_cm2=CM2 * steel.basic,
        As_temp_factored_cm2=CM2 * steel.exposed,
        As_temp_min_cm2=CM2 * steel.least,
        As_temp_provided_cm2=provided,
        As_shear_min_cm2=CM2 * members.LEAST_SHEAR_STEEL * members.effective_depth(WALL) * 0.25,
        As_two_bar5_cm2=2 * provided * 0.25,
        As_two_stirrups_bar4_cm2=CM2 * members.steel_area(WALL.stirrups) * 0.25,
    )


@validation_case(f"{WORK}, IV.2.2.3, Table IV.1 and Annex A, strut sheet")
def struts() -> Evidence:
    """The six kinds of upper strut. The source adds the forces at the two ends, which balance each other,
    so its F_tu is about twice the axial force."""
    names = ["TR-1", "TR-2", "TR-3", "TR-4", "TR-5", "TR-11"]
    ends = [[3.42, 3.15, 3.38, 3.26, 3.21, 3.08], [3.42, 3.15, 3.38, 3.26, 2.3, 3.08]]
    angles, lengths = [45] * 5 + [90], [5.9, 9.7, 14.52, 9.635, 11.865, 17.5]
    forces = 1.1 * np.vectorize(members.strut_force)(4.34, ends, angles)
    tube, section = (
        Tube(diameter=0.273, yield_strength="2530 kg/cm2"),
        members.TubeSection(96.77e-4, 0.0127, 0.0925),
    )
    columns = members.Buckling(
        *np.transpose([members.buckling(tube, section, length, 0.9) for length in lengths])
    )
    yield from against(
        "struts-upper",
        names,
        F_tu=forces.sum(axis=0),
        slenderness=columns.slenderness,
        Fe_kg_cm2=columns.euler_stress / members.KG_PER_CM2,
        lambda_c=columns.relative_slenderness,
        chi=columns.reduction,
        R_c=columns.strength / TONNE,
    )
    printed = FIGURES["struts-upper"]
    statics = [23.08998, 21.26708, 22.81992, 22.00975, 21.67217, 14.70392]
    for name, force, correct, shown in zip(
        names, forces[0], statics, printed["F_tu"]["printed"], strict=True
    ):
        yield Value(f"Axial force ({name})", correct, force, 1e-4, "statics of one end, recalculated", shown)
    curve = np.linspace(3, 18.5, 40)
    series = [
        Series(
            "geofem",
            curve,
            [members.buckling(tube, section, length, 0.9).strength / TONNE for length in curve],
        ),
        Series("Printed", lengths, printed["R_c"]["printed"], "points"),
    ]
    yield Chart("struts", "Buckling strength of the upper struts", "Braced length (m)", "Rc (t)", series)


@validation_case(f"{WORK}, Annex A, strut sheet")
def tubes() -> Evidence:
    """The sheet divides centimetres by millimetres. The radii of gyration follow from EA and the diameter."""
    ratios = []
    for diameter, area, radius in ((0.273, 96.77, 9.25), (0.356, 127.74, 12.17)):
        tube = Tube(diameter=diameter, yield_strength="2530 kg/cm2")
        gyration = 100 * members.tube_section(tube, area / CM2 * tube.E).gyration
        yield Value(
            f"r of the {diameter} m tube, cm", radius, gyration, 0.01, "one unit of the last printed digit"
        )
        ratios.append(
            diameter / members.tube_section(tube.model_copy(update={"thickness": 0.0127}), 0.0).thickness
        )
    yield from against(
        "strut-wall-slenderness",
        ["upper", "lower"],
        D_over_t=ratios,
        limit=members.greatest_diameter_ratio(tube),
    )

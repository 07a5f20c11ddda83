"""Design of a strutted pit: earth pressures and wall forces"""

from geofem._charts import Chart, Series
from geofem._validation import Evidence, Value, validation_case
from geofem.design import earth_pressure as pressure
from geofem.design.wall_beam import strutted_beam
from geofem.ground.properties import earth_pressure_at_rest

from ._design import SURCHARGE, WORK, against, ground, ordinates, pressure_chart, strata

SHEETS = f"{WORK}, Annex A, horizontal pressure diagrams"
DEPTHS = [0.0, 1.2, 1.2, 2.4, 2.4, 2.9, 4.8, 4.8, 6.8]


@validation_case(f"{WORK}, Annex A, initial stress diagram")
def initial_stress() -> Evidence:
    """Vertical stresses at rest along the wall and at the two aquifers, in t/m2."""
    z, site = [1.2, 2.04, 2.4, 2.9, 4.8, 5.0, 6.8, 8.8, 11.6], ground()
    yield from against(
        "initial-stress",
        z,
        sigma_v=site.total_stress(z),
        u=site.pore_pressure(z),
        sigma_v_eff=site.effective_stress(z),
    )


@validation_case(f"{SHEETS}, parts 1 and 2.3")
def rankine() -> Evidence:
    """Passive pressure with water, and active pressure without, under a surcharge of 2.8 t/m2."""
    passive = pressure.rankine_passive(strata(0, 6.8), SURCHARGE)
    yield from against("rankine-passive", DEPTHS, P_p=ordinates(passive, DEPTHS))
    depths, active = sorted([*DEPTHS, 2.04]), pressure.rankine_effective(strata(0, 6.8), SURCHARGE)
    yield from against("rankine-active", depths, P_a_eff=ordinates(active, depths))
    yield pressure_chart("rankine-active", "P_a_eff", depths, active)


@validation_case(f"{SHEETS}, part 2.2, and IV.1.1.2")
def terzaghi_peck() -> Evidence:
    """The sheet prints m = 1, as its stability number asks, which gives a suction. Its design pressure of
    3.45 t/m2 needs m = 0.4."""
    soil = strata(0, 5)
    used, by_rule = (
        pressure.peck_clay(soil.total.lower[-1], SURCHARGE, soil.clay_strength, m, 0.3) for m in (0.4, None)
    )
    yield from against(
        "terzaghi-peck",
        cu=soil.clay_strength,
        No=used.stability_number,
        m=(1 - 3.44977 / 9.78) / (1 - by_rule.coefficient),  # That which gives the design pressure.
        KA_m_0_4=used.coefficient,
        KA_m_1=by_rule.coefficient,
        P_A=used.pressure,
        ramp_depth=pressure.trapezoid(used.pressure, 0.25 * 5, 5).levels[1],
    )


@validation_case(f"{SHEETS}, second part 2.2, and IV.1.1.3")
def zeevaert() -> Evidence:
    """Zeevaert's redistributed pressure. Only the fill has a thrust of its own to spread."""
    soil, depths = strata(0, 6.8), [*DEPTHS[:-1], 5.0]
    found = pressure.zeevaert(soil, SURCHARGE, 5.0)
    yield from against(
        "zeevaert-pressure",
        depths,
        P_rankine=ordinates(pressure.rankine_effective(soil, SURCHARGE), depths),
        P_rankine_no_surcharge=ordinates(pressure.rankine_effective(soil, 0.0), depths),
        E_at_eff=found.thrust,
        P_d=found.pressure,
        P_A_eff=ordinates(found.diagram - soil.water, depths),
        P_A=ordinates(found.diagram, depths),
    )
    yield pressure_chart("zeevaert-pressure", "P_A", depths, found.diagram)


@validation_case(f"{SHEETS}, part 2.3, and IV.1.1.4")
def tamez() -> Evidence:
    """The sheet leaves out the water and adds a tenth, against its own formula."""
    found = pressure.tamez(strata(0, 6.8), SURCHARGE)
    yield from against(
        "tamez-pressure",
        E_at=found.thrust,
        P_rm=found.pressure,
        E_a=found.diagram.thrust,
        ramp_depth=found.diagram.levels[1],
    )
    dry = pressure.rankine_effective(strata(0, 6.8), SURCHARGE).positive().thrust
    yield Value("E_at as the sheet works it", 10.11, 1.1 * dry, 0.02, "the sheet adds ten rounded ordinates")


@validation_case(f"{SHEETS}, part 3, and IV.1.2")
def at_rest_with_earthquake() -> Evidence:
    """Long-term pressure with a0 = 0.35 on the printed wedge of 30.32 t/m. Poisson's ratio is printed to
    three places, which leaves k0 uncertain by 0.2 %."""
    diagram = pressure.at_rest(strata(0, 6.8), SURCHARGE, 0.35 * 30.32)
    k0 = [earth_pressure_at_rest(layer, 1.0) for layer in ground().layers[:4]]
    yield from against(
        "at-rest-seismic", DEPTHS, rounding=0.002, k0=k0, P_0=ordinates(diagram, DEPTHS), E_0=diagram.thrust
    )
    yield pressure_chart("at-rest-seismic", "P_0", DEPTHS, diagram)


@validation_case(f"{WORK}, IV.2.1 and Annex A, structural sheets")
def wall_beam() -> Evidence:
    """The wall on struts at 1.8 and 3.2 m, under 3.45 t/m2. The printed moment of 5.60 t m/m is 5.589
    rounded to two figures."""
    beam = strutted_beam(pressure.trapezoid(3.45, 1.25, 5.0), [1.8, 3.2])
    upper, lower = beam.reactions
    yield from against(
        "wall-beam",
        rounding=0.0025,
        Fp1=upper,
        Fp2=lower,
        R=upper + lower,
        V_max=beam.largest_shear,
        M_max=beam.largest_moment,
    )
    series = [Series("geofem", beam.moment, beam.depth), Series("Printed", [5.6], [3.2], "points")]
    yield Chart("wall-beam", "Bending moment", "Moment (t m/m)", "Depth (m)", series, y_down=True)

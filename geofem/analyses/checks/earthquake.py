"""The seismic working: site periods, interaction, base shear and overturning."""

from math import pi

import numpy as np

from geofem._charts import Chart, Series
from geofem.analyses.checks.building import DIRECTIONS, YEAR, Building, Response
from geofem.analyses.checks.ledger import Entry, Ledger, Method
from geofem.design import interaction, site_response

GROUP = "Earthquake"
PERIOD = Method(
    GROUP,
    "Site period",
    "Ts = 4 sqrt(sum(h / G) sum(gamma h (x_i^2 + x_i x_i-1 + x_i-1^2)) / g) (NTC-SIS A.2); non-linear: vs "
    "falls by 0 to 15 % with the strain v0 / vs, and G = density vs^2; subsided: the deposit thins by 1.2 "
    "Ts^1.9 cm a year.",
)
INTERACTION = Method(
    GROUP,
    "Period with interaction",
    "K = K0 (k - 2 xi eta c); C = K0 (eta c + 2 xi k) / omega; Te~ = sqrt(Te^2 + Th^2 + Tr^2), with the "
    "springs taken at Te~; xi~ = xi_e (Te / Te~)^2 + sum of xi_m (T_m / Te~)^2 / (1 + 2 xi_m^2); We = 0.7 "
    "W0 and He = 0.7 H (NTC-SIS 2017).",
)
BASE_SHEAR = Method(
    GROUP,
    "Base shear",
    "a' = a / (R Q'); V0 = a' W0; V~ = V0 - (a' - a~') We; Vd = f V0, with f = V~ / V0 kept from 0.75 to "
    "1.25; the spectrum is the source's form of the 2004 appendix, not the official one from SASID.",
)
OVERTURNING = Method(
    GROUP,
    "Overturning",
    "Md = Vd (D + 2 H / 3), against W0 times half the side: the resultant stays in the base.",
)


def check_earthquake(ledger: Ledger, building: Building) -> None:
    _periods(ledger, building)
    responses: list[Response] = []
    with ledger.check(INTERACTION) as lack:
        responses = building.responses
        ledger.entries.remove(lack)
    if not responses:
        return ledger.skip([BASE_SHEAR, OVERTURNING], lack.needs, lack.note)
    for response in responses:
        where = response.condition.name, f"along {response.direction}"
        for method, work in (
            (INTERACTION, _interaction),
            (BASE_SHEAR, _base_shear),
            (OVERTURNING, _overturning),
        ):
            with ledger.check(method, *where) as entry:
                work(entry, building, response)
    _warn(ledger, building, responses)
    _spectra(ledger, building, max(responses, key=lambda response: response.shear.design))


def _periods(ledger: Ledger, building: Building) -> None:
    for name in ("linear", "non-linear"):
        with ledger.check(PERIOD, subject=name) as entry:
            site = building.linear if name == "linear" else building.degraded.site
            entry.show("H", building.deposit.levels[-1], "m", "Depth of the deposit")
            entry.show("sum h / G", site.flexibility, "m/kPa", "Flexibility")
            entry.show("sum gamma h x", site.weight, "kPa", "Weight that takes part")
            entry.show("vs", site.velocity, "m/s", "Equivalent velocity, 4 H / Ts")
            damping = building.checks.earthquake.soil_damping
            entry.show(
                "FT",
                site_response.amplification(site.period, site.period, damping),
                "",
                "Amplification at Ts",
            )
            if name != "linear":
                entry.show("type", building.degraded.ground_type, "", "Ground type")
                entry.show(
                    "strain", 100 * building.degraded.strain.max(), "%", "Greatest shear strain of a layer"
                )
            entry.report(site.period, "s")
        with ledger.check(PERIOD, subject=f"{name}, subsided") as entry:
            site = building.linear if name == "linear" else building.degraded.site
            entry.show("vH", site_response.subsidence_rate(site.period), "m/year", "Regional subsidence")
            entry.show("t", building.keys.life / YEAR, "year", "Life")
            entry.report(building.subsided(site), "s")


def _interaction(entry: Entry, building: Building, response: Response) -> None:
    soil, box, found = response.soil, building.box(response.direction), response.oscillator
    ratios = interaction.screening(soil, box, building.first_mode, response.condition.period)
    entry.show("Ts vs / D", ratios[0], "", "Kinematic interaction is negligible above 12")
    entry.show("D / Rh", ratios[1], "", "and with this below 0.5")
    entry.show(
        "Te Hs / (Ts He)", ratios[2], "", "Inertial interaction is slight above 2.5; it is always counted"
    )
    entry.show("G", soil.modulus, "kPa", "Of the equivalent layer")
    entry.show("nu", soil.nu, "", "Mean of the deposit")
    entry.show("Rh", box.radius, "m", "Radius for translation")
    entry.show("Rr", box.rocking_radius, "m", "Radius for rocking")
    modes = [
        ("h", "Horizontal", found.sway, "kN/m"),
        ("r", "Rocking", found.rock, "kNm"),
        ("v", "Vertical", interaction.vertical(soil, box, 2 * pi / found.period), "kN/m"),
    ]
    for letter, name, mode, unit in modes:
        entry.show(f"K{letter}0", mode.static, unit, f"{name} stiffness, static")
        entry.show(f"eta {letter}", mode.eta, "", "Dimensionless frequency")
        entry.show(f"k{letter}", mode.k, "", "Coefficient of stiffness")
        entry.show(f"c{letter}", mode.c, "", "Coefficient of damping")
        entry.show(f"K{letter}", mode.spring, unit, f"{name} spring")
        entry.show(
            f"C{letter}",
            mode.dashpot,
            unit.replace("kN/", "kN s/").replace("kNm", "kNm s"),
            f"{name} dashpot",
        )
    entry.show("Th", found.sway_period, "s", "Period in translation")
    entry.show("Tr", found.rocking_period, "s", "Period in rocking")
    entry.show("xi h", found.sway_damping, "", "Damping in translation")
    entry.show("xi r", found.rocking_damping, "", "Damping in rocking")
    entry.show("xi~", found.damping, "", "Effective damping")
    entry.report(found.period, "s")
    if ratios[0] <= 12 or ratios[1] >= 0.5:
        entry.note = "Kinematic interaction is not negligible here, and is not counted."


def _base_shear(entry: Entry, building: Building, response: Response) -> None:
    entry.show("Ts", response.condition.period, "s", "Site period")
    meanings = (
        "Ordinate at T = 0",
        "Plateau",
        "Start of the plateau",
        "End of the plateau",
        "Displacement ratio",
    )
    for (symbol, value), meaning in zip(response.fixed.site._asdict().items(), meanings, strict=True):
        entry.show(symbol, value, "s" if symbol.startswith("T") else "", meaning)
    entry.show("xi~", response.coupled.damping, "", "Effective damping, within its limits")
    entry.show("Q~", response.coupled.effective_behaviour_factor, "", "Effective behaviour factor")
    for mark, where, ordinate in (
        ("", "on a fixed base", response.fixed.at(building.first_mode.period)),
        ("~", "with interaction", response.coupled.at(response.oscillator.period)),
    ):
        entry.show(f"beta{mark}", ordinate.beta, "", f"Damping factor {where}")
        entry.show(f"a{mark}", ordinate.elastic, "", f"Elastic ordinate {where}")
        entry.show(f"R{mark}", ordinate.overstrength, "", f"Overstrength {where}")
        entry.show(f"Q{mark}'", ordinate.ductility, "", f"Reduction for ductility {where}")
        entry.show(f"a{mark}'", ordinate.reduced, "", f"Design ordinate {where}")
    entry.show("V0", response.shear.fixed, "kN", "Base shear on a fixed base")
    entry.show("f", response.shear.factor, "", "Effect of interaction")
    entry.report(response.shear.design, "kN")


def _overturning(entry: Entry, building: Building, response: Response) -> None:
    shear = entry.show("Vd", response.shear.design, "kN", "Base shear")
    arm = entry.show("D + 2 H / 3", building.arm, "m", "Its height above the base")
    weight = entry.show("W0", building.load("seismic"), "kN", "Weight in the earthquake")
    entry.judge(shear * arm, weight * building.sides[DIRECTIONS.index(response.direction)] / 2, "kNm")


def _warn(ledger: Ledger, building: Building, responses: list[Response]) -> None:
    periods = [response.condition.period for response in responses]
    if building.checks.earthquake.damping_exponents is None and not 2 < min(periods) <= max(periods) <= 2.5:
        ledger.recorder.warn(
            f"The site periods run from {min(periods):.2f} to {max(periods):.2f} s, and the default "
            "checks.earthquake.damping_exponents are the code's for 2 to 2.5 s."
        )


def _spectra(ledger: Ledger, building: Building, worst: Response) -> None:
    periods = np.union1d(np.linspace(0, 5, 101), [worst.fixed.site.Ta, worst.fixed.site.Tb])
    fixed, coupled = worst.fixed.at(periods), worst.coupled.at(periods)
    ledger.recorder.rows(
        "spectra",
        period_s=periods,
        elastic=fixed.elastic,
        design=fixed.reduced,
        elastic_with_interaction=coupled.elastic,
        design_with_interaction=coupled.reduced,
    )
    own = [building.first_mode.period, worst.oscillator.period]
    series = [
        Series("Elastic", periods, fixed.elastic, "dashed", colour=0),
        Series("Design", periods, fixed.reduced, colour=0),
        Series("Elastic, with interaction", periods, coupled.elastic, "dashed", colour=1),
        Series("Design, with interaction", periods, coupled.reduced, colour=1),
        Series(
            "The building", own, [worst.fixed.at(own[0]).reduced, worst.coupled.at(own[1]).reduced], "points"
        ),
    ]
    title = f"Spectra for the greatest base shear: {worst.condition.name}, along {worst.direction}"
    ledger.recorder.chart(Chart("earthquake-spectra", title, "Period (s)", "Acceleration / g", series))

"""Design of a box foundation: the site and the building in an earthquake"""

from math import pi

import numpy as np

from geofem._charts import Chart, Series
from geofem._validation import Evidence, validation_case
from geofem.design import interaction, spectrum
from geofem.design import site_response as site

from ._design import CONDITIONS, FIGURES, SITE, THICKNESS, WORK, against, strata

BOX = interaction.Box(36.0, 44.0, 5.0)
BUILDING = interaction.Oscillator(8681.774, 12.6, 0.6, 0.05)
# The source's mean nu, which is not weighted by thickness, and its linear and non-linear G and vs.
LINEAR = interaction.Deposit(40.0, 82.077, 939.853, 0.46877, 0.03)
DEGRADED = interaction.Deposit(40.0, 67.27, 631.34, 0.46877, 0.03)
UNITS = [f"UG{number}" for number in range(1, 20)]
ROUNDED = 0.0005


@validation_case(f"{WORK}, Table II.2, III.3.1 and Annex A")
def deposit() -> Evidence:
    """Each column of the table is its own average of readings, so its identities hold to 0.2 %. The source's
    means over depth ignore thickness, and divide by the number of values instead of intervals."""
    nu = site.poisson_ratio(SITE["vp"], SITE["vs"])
    printed_nu = np.array(FIGURES["dynamic-moduli"]["nu_dyn"]["printed"])
    yield from against(
        "dynamic-moduli", UNITS, rounding=0.002, nu_dyn=nu, Ed=2 * (1 + printed_nu) * SITE["G"]
    )
    bearing = strata(0, 30.2)
    yield from against(
        "equivalent-deposit",
        cu_bearing=bearing.mean(bearing.undrained_strength),
        gamma_bearing=bearing.mean([soil.unit_weight for soil in bearing.soils]),
        gamma_ssi=np.average(SITE["gamma"], weights=THICKNESS),
        nu_ssi=np.average(printed_nu, weights=THICKNESS),
    )


@validation_case(f"{WORK}, III.3.2.1.1 and Annex A")
def site_period() -> Evidence:
    """At small strain, in the earthquake, and after 50 years of regional subsidence."""
    linear = site.layered_period(THICKNESS, SITE["gamma"], SITE["G"])

    def sums(found: site.SitePeriod) -> dict[str, float]:
        return {
            "Ts": found.period,
            "vs_eq": found.velocity,
            "sum_h_over_G": found.flexibility,
            "sum_weighted": found.weight,
        }

    yield from against("site-period-linear", UNITS[::-1], rounding=ROUNDED, x=linear.shape, **sums(linear))
    zone = site.ZONES["D"]
    strain = zone.particle_velocity[site.ground_type(linear, zone, rock=False) - 1] / SITE["vs"]
    moduli = site.shear_modulus(SITE["gamma"], SITE["vs"] * site.velocity_reduction(strain))
    degraded = site.layered_period(THICKNESS, SITE["gamma"], moduli)
    yield from against(
        "site-period-nonlinear",
        UNITS,
        rounding=ROUNDED,
        type_lhs=zone.velocity * linear.period + linear.velocity * zone.period,
        type_rhs=zone.velocity * zone.period,
        strain_pct=100 * strain,
        factor=site.velocity_reduction(strain),
        G_nl=moduli,
        **sums(degraded),
    )
    periods = [linear.period, degraded.period]
    rates = np.array([site.subsidence_rate(period) for period in periods])
    later = [site.period_after_subsidence(period, 40, 50) for period in periods]
    yield from against(
        "site-period-50-years",
        CONDITIONS[::2],
        vH_cm_per_year=100 * rates,
        subsidence=50 * rates,
        H50=40 - 50 * rates,
        Ts50=later,
    )
    depths, printed = (SITE["bottom"] - THICKNESS)[::-1], FIGURES["site-period-linear"]["x"]["printed"]
    series = [Series("geofem", linear.shape, depths), Series("Printed", printed, depths, "points")]
    yield Chart(
        "site-period", "Shape of the first mode", "Relative displacement", "Depth (m)", series, y_down=True
    )


@validation_case(f"{WORK}, III.3.2.1.2 to III.3.2.1.4, Table III.4 and Annex A")
def soil_structure_interaction() -> Evidence:
    """Shaking along x. Rows of Table III.4 that have the same inputs differ by 0.3 %, as the source's
    iteration stopped short."""
    kinematic, embedment, inertial = interaction.screening(DEGRADED, BOX, BUILDING, 2.1934)
    yield from against(
        "ssi-screening", Ts_over_tau=kinematic, r=BOX.radius, D_over_r=embedment, inertial_ratio=inertial
    )
    found = interaction.replacement_oscillator(DEGRADED, BOX, BUILDING)
    sway, rock = found.sway, found.rock
    design = spectrum.DesignSpectrum(spectrum.site_spectrum(2.1934), 2.0, 1.75, found.period / 0.6)
    values = {
        "Rh": BOX.radius,
        "Rr": BOX.rocking_radius,
        "eta_p": rock.cutoff,
        "eta_s": sway.cutoff,
        "k_r": rock.k,
    }
    for letter, mode in (("r", rock), ("h", sway)):
        values |= {f"K{letter}0": mode.static, f"eta_{letter}": mode.eta, f"c_{letter}": mode.c}
        values |= {f"K{letter}": mode.spring, f"C{letter}": mode.dashpot}
    values |= {
        "eta_rp": rock.eta / rock.cutoff,
        "eta_hs": sway.eta / sway.cutoff,
        "omega": 2 * pi / found.period,
    }
    values |= {"Tr": found.rocking_period, "Th": found.sway_period, "Te_eff": found.period}
    values |= {"xi_r": found.rocking_damping, "xi_h": found.sway_damping, "xi_eff": found.damping}
    yield from against("ssi-x", rounding=ROUNDED, Q_eff=design.effective_behaviour_factor, **values)
    four = [
        interaction.replacement_oscillator(soil, BOX, BUILDING)
        for soil in (LINEAR, LINEAR, DEGRADED, DEGRADED)
    ]
    rows = [[o.rock.spring, o.sway.spring, o.rock.dashpot, o.sway.dashpot, o.period, o.damping] for o in four]
    columns = dict(zip(["Kr", "Kh", "Cr", "Ch", "Te_eff", "xi_eff"], np.transpose(rows), strict=True))
    yield from against("ssi-x-conditions", CONDITIONS, rounding=0.004, **columns)


def _spectra(site_period: float, period: float) -> tuple[spectrum.DesignSpectrum, spectrum.DesignSpectrum]:
    fixed = spectrum.DesignSpectrum(spectrum.site_spectrum(site_period), 2.0, 1.75)
    return fixed, fixed._replace(lengthening=period / 0.6, damping=0.08)


@validation_case(f"{WORK}, Annex A, spectrum table X")
def spectra() -> Evidence:
    """Elastic and design spectra, on a fixed base and with interaction."""
    periods = [*np.r_[0:10, 11:16] / 10, 2.5, 2.9, *np.arange(3, 5.1, 0.25)]
    designs = _spectra(2.1934, 0.994205)
    fixed, coupled = (design.at(periods) for design in designs)
    yield from against(
        "spectrum-x",
        [f"{period:g} s" for period in periods],
        **designs[0].site._asdict(),
        a=fixed.elastic,
        K2=fixed.overstrength - 1.75,
        R=fixed.overstrength,
        Qp=fixed.ductility,
        a_red=fixed.reduced,
        beta=coupled.beta,
        a_ssi=coupled.elastic,
        Qp_ssi=coupled.ductility,
        a_red_ssi=coupled.reduced,
    )
    fine, series = np.linspace(0, 5, 201), []
    for colour, (label, key) in enumerate([("Fixed base", "a"), ("With interaction", "a_ssi")]):
        series.append(Series(label, fine, designs[colour].at(fine).elastic, colour=colour))
        series.append(Series("", periods, FIGURES["spectrum-x"][key]["printed"], "points", colour=colour))
    yield Chart(
        "spectra", "Elastic spectra; the points are printed", "Period (s)", "Acceleration / g", series
    )


@validation_case(f"{WORK}, Table III.6 and Annex A, overturning sheets")
def base_shear() -> Evidence:
    """Along x, in t and m. Interaction raises the demand in all four conditions."""
    rows, arm = [], spectrum.overturning_arm(5.0, 18.0)
    for site_period, soil in zip(
        [1.94939, 1.84545, 2.37848, 2.1934], [LINEAR, LINEAR, DEGRADED, DEGRADED], strict=True
    ):
        period = interaction.replacement_oscillator(soil, BOX, BUILDING).period
        fixed, coupled = _spectra(site_period, period)
        ordinates = float(fixed.at(0.6).reduced), float(coupled.at(period).reduced)
        shear = spectrum.base_shear(12402.534, *ordinates)
        rows.append(
            [*ordinates, coupled.effective_behaviour_factor, *shear, arm * shear.fixed, arm * shear.design]
        )
    names = ["a_red", "a_red_ssi", "Q_eff", "V0", "f_ISE", "Vd", "M0", "Md"]
    yield from against(
        "base-shear-x", CONDITIONS, rounding=ROUNDED, **dict(zip(names, np.transpose(rows), strict=True))
    )

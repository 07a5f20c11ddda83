"""From the oedometer to the field: preconsolidation, interpolation in stress, and xi against tau."""

import numpy as np

from geofem._charts import Chart, Series
from geofem._validation import Value, validation_case, values
from geofem.lab.charts import compression_chart
from geofem.lab.compression_curve import CompressionTest, fit_compression
from geofem.lab.curves import Parameters, interpolated

from ._oedometer_sheets import SAMPLES, UNITS, WORK


@validation_case(f"{WORK}, Annex A, service sheet 4; an independent calculation for tau")
def xi_or_tau():
    """The building's settlement under 0.1 t/m2, over eleven clay units. The source carries xi. Carrying
    the tau of a specimen with a drainage path of 1 cm gives 2.4 times as much. Its year has 365 days."""
    years = np.geomspace(0.005, 50, 41)
    by_xi = by_tau = np.zeros_like(years)
    for thickness, path, influence, mv, mt, cv, xi in zip(*UNITS.values(), strict=True):
        found = Parameters("zeevaert", mv, mt, cv * 1e-4, xi)
        layer = years * 365 * 86400, 0.1 * influence, thickness, path / 100
        by_xi = by_xi + 100 * found.carrying_xi().settlement(*layer)
        by_tau = by_tau + 100 * found.carrying_tau(0.01, path / 100).settlement(*layer)
    yield Value("Carrying xi (cm)", 1.015, by_xi[-1], 0.001, "One unit of the last printed digit.")
    yield Value("Carrying tau (cm)", 2.41661, by_tau[-1], 1e-5, "One unit of the last digit.")
    series = [Series("Carrying xi", years, by_xi), Series("Carrying tau", years, by_tau, "dashed")]
    yield Chart("xi-or-tau", "xi or tau", "Time (years)", "Settlement (cm)", series, log_x=True, y_down=True)


@validation_case(f"{WORK}, Annex A, oedometer summaries; an independent interpolation")
def field_parameters():
    """Each sample's parameters at its field stress. The source reads them from graphs by eye and states no
    rule, so its readings are only plotted; they are up to 20 % lower."""
    reference = {
        "mv": [0.0552847, 0.029358, 0.0218201, 0.0155733, 0.00868759, 0.0189403, 0.00796602],
        "mt": [0.0336086, 0.0175936, 0.0140905, 0.00530666, 0.00744911, 0.0132502, 0.00266131],
        "cv": [0.00446011, 0.00325354, 0.0050025, 0.00804882, 0.00450062, 0.00567121, 0.00527],
        "xi": [0.196286, 0.119714, 0.25875, 0.355733, 0.14, 0.232714, 0.311178],
    }
    by_eye = {
        "mv": [0.053, 0.029, 0.021, 0.015, 0.0085, 0.019, 0.0078],
        "mt": [0.028, 0.015, 0.014, 0.0051, 0.0072, 0.012, 0.0025],
        "cv": [0.0044, 0.0033, 0.005, 0.008, 0.0045, 0.0058, 0.0052],
        "xi": [0.19, 0.11, 0.25, 0.35, 0.13, 0.23, 0.32],
    }
    found = []
    for sample in SAMPLES.values():
        fitted = [
            Parameters("zeevaert", *row) for row in zip(*(sample[name] for name in reference), strict=True)
        ]
        found.append(interpolated(sample["field_stress"], sample["mean_stress"], fitted))
    series = []
    for name, expected in reference.items():
        computed = np.array([getattr(one, name) for one in found])
        names = [f"{sample}: {name}" for sample in SAMPLES]
        yield from values(names, expected, computed, 1e-5 * np.array(expected), "Six significant figures.")
        series.append(Series(name, list(SAMPLES), by_eye[name] / computed, "bars"))
    yield Chart("field-parameters", "Read by eye, over interpolated", "Sample", "Ratio", series)


@validation_case(f"{WORK}, Annex A, oedometer summaries")
def mexico_city_preconsolidation():
    """The pressure that goes into the layer block (Pacheco Silva's) against the critical stress that the
    source gives for seven samples. The source states no construction. Casagrande's is only plotted: it gives
    from 3 % less to 32 % more."""
    printed, found = [], []
    for name, sample in SAMPLES.items():
        test = CompressionTest(np.array(sample["stress"]), np.array(sample["void_ratio"]))
        fit, critical, loads = fit_compression(test), sample["critical_stress"], test.loading[0]
        half_step = np.diff(loads)[np.searchsorted(loads, critical) - 1] / 2
        reason = "Half of the load step that holds it: the test resolves no more."
        yield Value(f"{name} (kg/cm2)", critical, fit.preconsolidation[fit.preferred], half_step, reason)
        printed.append(critical)
        found.append(fit.preconsolidation)
    series = [Series(method, printed, [one[method] for one in found], "points") for method in found[0]]
    series.append(Series("Equal", [0.8, 4.2], [0.8, 4.2], "dashed"))
    yield Chart("preconsolidation", "Preconsolidation", "Source (kg/cm2)", "Construction (kg/cm2)", series)


@validation_case("Casagrande's (1936) construction, worked on the derivatives of a smooth curve")
def casagrande_exactly():
    """Two straight lines, of slopes Cr and Cc, meet at 100 kPa in a rounded knee. The construction sees only
    readings a tenth of a cycle apart; the reference uses the curve's formula. One unit of e is one cycle."""
    Cr, Cc, rounding = 0.1, 1.0, 0.1

    def void_ratio(logs):
        return 3 - Cr * (logs - 2) - (Cc - Cr) * rounding * np.logaddexp(0, (logs - 2) / rounding)

    along = np.linspace(1.5, 2.5, 10001)
    share = 1 / (1 + np.exp((2 - along) / rounding))
    slope = Cr + (Cc - Cr) * share
    knee = np.argmax(share * (1 - share) / (1 + slope**2) ** 1.5)
    gap = 3 - Cc * (along - 2) - void_ratio(along)
    pressure = 10 ** (along + gap / (Cc - np.tan(np.arctan(slope) / 2)))
    tolerance = np.abs(pressure[np.abs(along - along[knee]) <= 0.05] - pressure[knee]).max()

    logs = np.linspace(1.0, 3.0, 21)
    test = CompressionTest(10**logs, void_ratio(logs))
    fit = fit_compression(test, e_per_cycle=1.0)
    reason = "The rounding has not quite died out at the ends of the test."
    yield from values(["Cc", "Cr"], [Cc, Cr], [fit.Cc, fit.Cr], 2e-4, reason)
    yield Value("Two lines (kPa)", 100.0, fit.preconsolidation["two lines"], 0.1, reason)
    reason = "The effect of misplacing the knee by half the gap between readings."
    yield Value("Casagrande (kPa)", pressure[knee], fit.preconsolidation["Casagrande"], tolerance, reason)
    yield compression_chart(test, fit)

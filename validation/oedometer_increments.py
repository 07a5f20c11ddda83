"""Oedometer increments: least squares and the hand constructions."""

import numpy as np

from geofem._charts import Chart, Series
from geofem._validation import Value, validation_case, values
from geofem.lab import constructions
from geofem.lab.charts import increment_charts
from geofem.lab.constructions import Picks, Point
from geofem.lab.curves import Parameters
from geofem.lab.least_squares import fit_increment, residuals, settlement
from geofem.lab.readings import Increment

from ._oedometer_sheets import KG_CM2, SHEETS, WORK, increments

_LAST_DIGIT = "One unit of the last printed digit."


def _from_the_picks(step):
    sheet = SHEETS[step.name]
    points = (Point(sheet[name][0], sheet[name][1] * 1e-6) for name in "BEF")
    return constructions.zeevaert(step, Picks(sheet["d0"] * 1e-6, *points), sheet["t50"], factor=0.2)


def _as_printed(step):
    sheet = SHEETS[step.name]
    mv, mt, cv = sheet["mv"] / KG_CM2, sheet["mt"] / KG_CM2, sheet["cv"] * 1e-4
    return Parameters("zeevaert", mv, mt, cv, sheet["xi"], sheet["d0"] * 1e-6)


@validation_case(f"{WORK}, Annex A, curve-fitting sheets 1, 3 and 4")
def zeevaert_by_hand():
    """Zeevaert's type II construction from the points picked on the sheets. They use Tv = 0.2 at t50, where
    the text has 0.197, and list the curve at times rounded down. They print the permeability 1000 times too
    large, from a unit weight of water of 1 kg/cm3."""
    series = []
    for colour, step in enumerate(increments()):
        sheet, found, label = SHEETS[step.name], _from_the_picks(step), f"Increment {step.name}"
        curve = settlement(step, found, np.array(sheet["times"])) * 1e6
        squares = np.sum((step.settlement * 1e6 - curve) ** 2)
        computed = {
            "mv": (found.mv * KG_CM2, 1e-5, " (cm2/kg)"),
            "mt": (found.mt * KG_CM2, 1e-6, " (cm2/kg)"),
            "cv": (found.cv * 1e4, 1e-5, " (cm2/s)"),
            "xi": (found.xi, 1e-5, ""),
            "beta": (found.beta, 1e-5, ""),
            "tau": (found.tau(step.drainage_path), 0.01, " (s)"),
            "R2": (1 - squares / (len(curve) * np.var(step.settlement * 1e6)), 1e-5, ""),
        }
        for name, (value, digit, unit) in computed.items():
            yield Value(f"{label}: {name}{unit}", sheet[name], value, digit, _LAST_DIGIT)
        scatter = np.sqrt(squares / (len(curve) - 2))
        yield Value(f"{label}: Sy/x (um)", sheet["Syx"], scatter, 1e-4, "The sheet's series is cut short.")
        names = [f"{label}: curve at {time:g} s (um)" for time in sheet["times"]]
        yield from values(names, sheet["curve"], curve, 0.01, _LAST_DIGIT)
        reason = "Water weighs 9.81 kN/m3 here, and 1 t/m3 = 9.80665 kN/m3 in the source: 0.035 %."
        k = sheet["k"] / 1000
        yield Value(f"{label}: k (cm/s)", k, found.permeability * 100, 4e-4 * k, reason, printed=sheet["k"])
        series.append(Series(f"{label}, printed", sheet["times"], sheet["curve"], "points", colour=colour))
        series.append(Series("", sheet["times"], curve, colour=colour))
    yield Chart(
        "by-hand", "Zeevaert's construction", "Time (s)", "Settlement (um)", series, log_x=True, y_down=True
    )


@validation_case(f"{WORK}, Annex A, curve-fitting sheets 1, 3 and 4; an independent least-squares fit")
def real_readings():
    """Each model fits each real increment at least as well as the printed parameters do. For increments 3 and
    4 a separate program gave the least-squares minimum of Zeevaert's formula; increment 1 has none, since
    its tau runs to zero."""
    # d0, primary settlement and creep per cycle in um, cv in cm2/s, tau in s, misfit in um.
    minima = {
        "3": [49.0198, 111.321, 60.0496, 0.00565779, 917.034, 2.41541],
        "4": [62.66, 187.849, 123.768, 0.00512655, 313.905, 3.40359],
    }
    for step in increments():
        printed = np.sqrt(np.mean(residuals(step, _as_printed(step)) ** 2)) * 1e6
        for model in ("coupled", "zeevaert"):
            fit = fit_increment(step, model)
            reason = "The tolerance is the misfit of the printed parameters."
            yield Value(f"Increment {step.name}, {model}: misfit (um)", 0.0, fit.rms * 1e6, printed, reason)
        found, size = fit.parameters, step.stress_increment * step.height * 1e6
        if step.name in minima:
            names = ["d0 (um)", "primary (um)", "Ct (um)", "cv (cm2/s)", "tau (s)", "least misfit (um)"]
            tau = found.tau(step.drainage_path)
            computed = [
                found.immediate * 1e6,
                found.mv * size,
                found.mt * size,
                found.cv * 1e4,
                tau,
                fit.rms * 1e6,
            ]
            reference = np.array(minima[step.name])
            names = [f"Increment {step.name}: {name}" for name in names]
            yield from values(
                names, reference, computed, 1e-3 * reference, "0.1 %: where two optimisers stop."
            )
        yield next(increment_charts(fit, None, None, _as_printed(step)))


def _specimen(true, time, noise=0.0):
    clean = true.settlement(time, 50.0, 0.02, 0.01)
    return Increment(
        "synthetic", time, clean + np.random.default_rng(7).normal(0, noise, len(time)), 0.02, 50.0
    )


@validation_case("Readings made from Zeevaert's (1986) formula and from the coupled Laplace solution")
def known_parameters():
    """Forty readings over two days, with noise of 1 um on a settlement of about 1.5 mm."""
    for model in ("zeevaert", "coupled"):
        true = Parameters(model, mv=6e-4, mt=3e-4, cv=1e-7, xi=0.5, immediate=4e-5)
        fit = fit_increment(_specimen(true, np.geomspace(5, 172800, 40), 1e-6), model)
        for name, share in (("mv", 0.02), ("mt", 0.01), ("cv", 0.03), ("xi", 0.1)):
            reason = f"{share:.0%}: over three standard errors at this noise."
            ratio = getattr(fit.parameters, name) / getattr(true, name)
            yield Value(f"{model}: fitted over true {name}", 1.0, ratio, share, reason)
    yield next(increment_charts(fit, None, None, None))


@validation_case("Terzaghi's (1925) solution; Casagrande and Fadum (1940); Taylor (1948)")
def casagrande_and_taylor():
    """On Terzaghi's curve both constructions must return its parameters. Taylor's factor 1.15 rounds 1.1546,
    so his line cuts the exact curve at Tv = 0.8354 and U = 0.8968."""
    true = Parameters("zeevaert", mv=6e-4, mt=0.0, cv=1e-7, xi=1.0, immediate=4e-5)
    step = _specimen(true, np.geomspace(5, 86400, 30))
    log_time, root_time = constructions.casagrande(step), constructions.taylor(step)
    reason = "0.5 %: the curve is interpolated between readings."
    expected = {
        "Casagrande": (log_time, 1.0, 0.197 / 0.19673),
        "Taylor": (root_time, 0.8968 / 0.9, 0.848 / 0.8354),
    }
    for name, (found, mv_ratio, cv_ratio) in expected.items():
        computed = [found.immediate / true.immediate, found.mv / true.mv, found.cv / true.cv]
        names = [f"{name}: found over true {parameter}" for parameter in ("d0", "mv", "cv")]
        tolerance = [0.005 * true.mv * 50 * 0.02 / true.immediate, 0.005, 0.005]
        yield from values(names, [1.0, mv_ratio, cv_ratio], computed, tolerance, reason)
    yield from increment_charts(fit_increment(step, "zeevaert"), log_time, root_time, None)

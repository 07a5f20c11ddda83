"""Consolidation: published tables and worked examples"""

import tomllib
from pathlib import Path

import numpy as np
from scipy.integrate import quad

from geofem._charts import Chart, Series
from geofem._validation import Evidence, Value, validation_case, values
from geofem.analytic import hansbo, terzaghi, zeevaert

from ._consolidation import COLUMN, clay, curve, loading, probed, run

DOMINGUEZ = "Domínguez Alfaro, Diseño geotécnico de una cimentación compensada (UNAM)"
HALF_A_DIGIT = "Half a unit of the last printed digit."
INDEPENDENT = "An independent sum of the series, kept to five figures or more."


@validation_case(
    "Iglesias (2004), Análisis de asentamientos producidos por áreas cargadas no poligonales, table IV.1"
)
def time_factors() -> Evidence:
    """Terzaghi's time factor for each degree of consolidation. Six entries of the table are misrounded."""
    degrees = np.array([10, 15, 20, 25, 30, 35, 40, 45, 50, 75, 85, 90])
    table = [0.008, 0.018, 0.031, 0.049, 0.071, 0.096, 0.126, 0.159, 0.197, 0.477, 0.684, 0.848]
    names = [f"Tv at U = {degree} %" for degree in degrees]
    yield from values(names, table, terzaghi.time_factor(degrees / 100), 5e-4, HALF_A_DIGIT)
    misprints = {
        55: (0.238, 0.23891),
        60: (0.287, 0.2864),
        65: (0.342, 0.34041),
        70: (0.405, 0.40285),
        80: (0.565, 0.56716),
        95: (1.127, 1.12901),
    }
    for degree, (printed, right) in misprints.items():
        computed = float(terzaghi.time_factor(degree / 100))
        yield Value(f"Tv at U = {degree} %", right, computed, 1e-5, INDEPENDENT, printed)
    Tv = np.geomspace(0.005, 2, 80)
    series = [Series("geofem", Tv, 100 * terzaghi.degree(Tv)), Series("Table IV.1", table, degrees, "points")]
    yield Chart("degree", "Degree of consolidation", "Tv", "U (%)", series, log_x=True, y_down=True)


@validation_case(f"{DOMINGUEZ}, section III.4.2.6 and the isochrone sheets of annex A")
def isochrones() -> Evidence:
    """Excess pore pressure and degree of consolidation in three clay units, by the series and by the column.

    The sheets sum 11 terms and integrate by 9 trapezoids, which overstates the degree, and spoils the
    pressures of their first time. All later pressures are compared. The sheets print their load to four
    decimals but work with more: unit 8's pressures need 0.08676 t/m2, printed as 0.0868. So the series is
    taken at the best of the loads that round to the printed one.
    """
    units = tomllib.loads(Path(__file__).with_name("_isochrones.toml").read_text(encoding="utf-8"))
    for name, unit in units.items():
        years, load, path = np.array(unit["years"]), unit["load"], unit["path"]
        Tv, depths = unit["cv"] * years / path**2, np.linspace(0, unit["thickness"], 10)
        results = run(
            [clay(unit["thickness"], mv=1e-3, cv=f"{unit['cv']} m2/year")],
            loading(years),
            load,
            boundary={"bottom": "drained" if path < unit["thickness"] else "impermeable"},
            probe=[{"name": f"{depth}", "depth": depth} for depth in depths],
        )
        by_column = 100 * results["consolidation"]["degree_by_pressure"][1:]
        rows = zip(years, unit["degree"], unit["degree_printed"], 100 * terzaghi.degree(Tv), strict=True)
        for year, right, printed, computed in rows:
            misprint = printed if abs(printed - right) > 0.005 else None
            yield Value(f"{name}: U (%) at {year:g} years", right, computed, 2e-4, INDEPENDENT, misprint)
        worst = np.abs(by_column - unit["degree"]).max()
        yield Value(f"{name}: largest error of U (%) in the column", 0, worst, 0.1, COLUMN[1])

        printed = np.array(unit["pressure"])[:, 1:]
        unrounded = load + np.linspace(-5e-5, 5e-5, 21)[:, None, None]
        series = unrounded * terzaghi.isochrone(depths[:, None] / path, Tv[1:])
        misfit = np.abs(series - printed).max(axis=(1, 2)).min()
        mesh = [probed(results, years[1:], f"{depth}", "excess_pore_pressure_kPa") for depth in depths]
        quantity = f"{name}: largest difference from 100 printed pressures (t/m2)"
        yield Value(f"{quantity}, series", 0, misfit, 5e-4, HALF_A_DIGIT)
        reason = f"{HALF_A_DIGIT[:-1]}, plus 0.2 % of the load for the mesh."
        yield Value(f"{quantity}, column", 0, np.abs(mesh - printed).max(), 5e-4 + 2e-3 * load, reason)
        fine = np.linspace(0, unit["thickness"], 60)
        lines = [
            Series(f"{years[at]:g} years", load * terzaghi.isochrone(fine / path, Tv[at]), fine)
            for at in (1, 4, 7)
        ]
        points = Series("Printed", printed[:, [0, 3, 6]].ravel(), depths.repeat(3), "points")
        labels = "Excess pore pressure (t/m2)", "Distance from the drained face (m)"
        yield Chart(name.replace(" ", "-"), f"Isochrones of {name}", *labels, [*lines, points], y_down=True)


# Unit, thickness (m), drainage path (m), influence factor, mv and mt (m2/t), cv (cm2/s), xi, printed cm.
UNITS = [
    (4, 3.8, 3.8, 0.990, 0.0053, 0.0028, 0.0044, 0.19, 0.305),
    (6, 2.6, 1.3, 0.943, 0.0029, 0.0015, 0.0033, 0.11, 0.128),
    (8, 3.6, 3.6, 0.868, 0.003666, 0.001727, 0.010307, 0.42, 0.208),
    (9, 3.6, 1.8, 0.739, 0.0021, 0.0014, 0.005, 0.25, 0.123),
    (10, 3.6, 3.6, 0.637, 0.0015, 0.00051, 0.008, 0.35, 0.052),
    (11, 1.8, 1.8, 0.566, 0.00085, 0.00072, 0.0045, 0.13, 0.019),
    (12, 3.0, 1.5, 0.509, 0.0019, 0.0012, 0.0058, 0.23, 0.065),
    (13, 1.2, 0.6, 0.463, 0.00219, 0.001032, 0.006155, 0.25, 0.028),
    (14, 1.8, 0.9, 0.434, 0.002228, 0.00105, 0.006264, 0.25, 0.038),
    (15, 1.8, 1.8, 0.401, 0.00078, 0.00025, 0.0052, 0.32, 0.009),
    (17, 1.8, 0.9, 0.352, 0.002727, 0.001285, 0.007667, 0.31, 0.039),
]


@validation_case(f"{DOMINGUEZ}, section III.4.2.4 and service sheet 4 of annex A")
def deferred_settlement() -> Evidence:
    """Primary and viscous settlement of eleven clay units under 0.1 t/m2, after 50 years of 365 days.

    Each unit goes through Zeevaert's formula, and through a column with creep = "zeevaert".
    """
    years = np.array([0.01, 0.1, 1, 10, 50]) * 365 / 365.25
    formula, column = [], []
    for unit, thickness, path, influence, mv, mt, cv, xi, printed in UNITS:
        Tv = cv * 1e-4 * years * 365.25 * 86400 / path**2
        formula.append(100 * mv * 0.1 * influence * thickness * zeevaert.sudden(Tv, mt / mv, xi))
        yield Value(f"unit {unit} (cm)", printed, formula[-1][-1], 5e-4, HALF_A_DIGIT)
        results = run(
            [clay(thickness, mv=f"{mv} m2/t", cv=f"{cv} cm2/s", z={"mt": f"{mt} m2/t", "xi": xi})],
            loading(years),
            0.1 * influence * 9.80665,
            creep="zeevaert",
            boundary={"bottom": "drained" if path < thickness else "impermeable"},
        )
        column.append(100 * probed(results, years))
    yield Value("total (cm)", 1.015, np.sum(formula, axis=0)[-1], 5e-4, HALF_A_DIGIT)
    history = [0.126049, 0.349552, 0.630708, 0.830168, 1.01499]  # An independent calculation.
    yield from curve(
        "Settlement of the columns (cm)", "years", years, history, np.sum(column, axis=0), COLUMN
    )


@validation_case("Hansbo (1981), Consolidation of fine-grained soils by prefabricated drains")
def drain_resistance() -> Evidence:
    """Hansbo's mu against its definition: the mean pressure of a cell that drains at a uniform rate."""
    ratios, references, computed = [5, 10, 20, 40, 80], [], []
    for n in ratios:
        # In radii of the drain, the gradient at r carries the water of all the soil outside r.
        def weighted_gradient(r: float, n: int = n) -> float:
            return (3.0 if r < 2.5 else 1.0) * (n**2 - r**2) ** 2 / r

        references.append(quad(weighted_gradient, 1, n, points=[2.5])[0] / (n**2 * (n**2 - 1)))
        computed.append(float(hansbo.resistance(n, 2.5, 3.0)))
    standard = 1e-8, "Both are exact but for the quadrature."
    yield from curve("mu with s = 2.5 and kh / ks = 3", "n", ratios, references, computed, standard)

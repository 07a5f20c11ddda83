"""Plastic zones and strength reduction in the 2-D solver"""

import math
from dataclasses import replace

import numpy as np

import geofem
from geofem._charts import Chart, Series
from geofem._validation import Value, validation_case


@validation_case("Bishop and Morgenstern (1960), Stability coefficients for earth slopes: 1.38")
def slope():
    """A dry 2:1 slope 10 m high is cut in soil with c / (gamma H) = 0.05, phi = 20 degrees.

    Limit equilibrium corresponds to psi = phi. Soil with psi = 0 slips along planes on which its strength is
    less by the factor cos(phi) (Davis's rule), here with the reduced phi at failure.
    """
    curves, davis = [], math.sqrt(1.38**2 - math.tan(math.radians(20)) ** 2)
    for dilation, reference in ((20, 1.38), (0, davis)):
        results = geofem.run(_slope(dilation))
        factor, reason = results.summary["factor_of_safety"], "limit equilibrium is itself approximate"
        yield Value(
            f"factor of safety, psi = {dilation} degrees", reference, factor, 0.03 * reference, reason
        )
        chart = next(chart for chart in results.charts if chart.name == "safety-1")
        curves.append(replace(chart.series[0], label=f"psi = {dilation} degrees"))
    reach = max(np.max(curve.x) for curve in curves)
    published = Series("Bishop and Morgenstern", [0, reach], [1.38, 1.38], "dashed")
    yield replace(chart, name="slope", series=[*curves, published])


def _slope(dilation):
    soil = {
        "name": "soil",
        "thickness": 12,
        "unit_weight": 20,
        "E": 1e5,
        "cohesion": 10,
        "friction_angle": 20,
    }
    return geofem.Case(
        format=1,
        analysis="plane-strain",
        domain={"x": [0, 40]},
        layer=[soil | {"dilation_angle": dilation}],
        stage=[
            {"name": "cut", "excavate": {"x": [0, 6], "depth": 10, "batter": 2}, "response": "drained"},
            {"name": "safety", "response": "safety"},
        ],
    )


@validation_case("Salençon (1969): a cylindrical cavity unloaded in an infinite Mohr-Coulomb medium")
def cavity():
    """A cavity of radius 1 m is unloaded from 300 to 0 kPa, with c = 30 kPa and phi = 30 degrees."""
    pressure, cohesion, passive = 300.0, 30.0, 3.0
    attraction = cohesion / math.tan(math.radians(30))
    radius = (2 / (passive + 1) * (pressure + attraction) / attraction) ** (1 / (passive - 1))
    radii = np.geomspace(1.0, 4.0, 25)
    soil = {"name": "soil", "thickness": 0.02, "unit_weight": 0, "E": 1e6, "nu": 0.45}
    sides = [{"name": side, "side": side, "pressure": pressure} for side in ("left", "right")]
    case = geofem.Case(
        format=1,
        analysis="axisymmetric",
        domain={"x": [1, 25]},
        mesh={"size": 0.02, "graded": False},
        supports={"left": "free", "right": "free", "bottom": "roller"},
        layer=[soil | {"cohesion": cohesion, "friction_angle": 30}],
        load=[*sides, {"name": "top", "pressure": pressure}],
        displacement=[{"name": "plane strain", "settlement": 0}],
        stage=[
            {"name": "stress", "activate": ["left", "right", "top"], "response": "drained"},
            {"name": "unload", "activate": "plane strain", "deactivate": "left", "response": "drained"},
        ],
        probe=[{"name": f"{r:.3f}", "x": r, "depth": 0.01} for r in radii],
    )
    results = geofem.run(case)
    frame = results.fields[-1]
    yielded = frame.cells[0][1][frame.cell_data["plastic_shear_strain"] > 0]
    yield Value(
        "plastic radius (m)", radius, frame.points[yielded, 0].max(), 0.03 * radius, "cells are 1 % of it"
    )

    inner = attraction * (np.minimum(radii, radius) ** (passive - 1) - 1)
    exact = np.where(radii < radius, inner, pressure - (pressure - inner) * (radius / radii) ** 2)
    computed = results["probes"].where(stage="unload")["horizontal_stress_increase_kPa"]
    error = np.abs(computed - exact).max()
    yield Value("largest error of radial stress (kPa)", 0, error, 0.01 * pressure, "1 % of the far stress")
    series = [Series("Salençon", radii, exact), Series("geofem", radii, computed, "points")]
    yield Chart("cavity", "Radial stress round a cavity", "Radius (m)", "Radial stress (kPa)", series)

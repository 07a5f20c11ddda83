"""The column against closed forms: soft clay"""

import numpy as np
from scipy.optimize import brentq
from scipy.special import erf, erfcx

from geofem._validation import Evidence, validation_case
from geofem.analytic import terzaghi

from ._consolidation import COLUMN, YEAR, clay, curve, loading, probed, run


def _under_a_crust(stress: float, **keys: object) -> list[dict]:
    """A clay as heavy as water under a rigid, dry crust, so that its effective stress at rest is uniform."""
    return [clay(1, name="crust", unit_weight=stress, mv=1e-14), clay(1, unit_weight=9.81, **keys)]


@validation_case("Davis and Raymond (1965), A non-linear theory of consolidation")
def normally_consolidated() -> Evidence:
    """The stress rises from 50 to 400 kPa with Ck = Cc, so that cv stays constant.

    Settlement then follows Terzaghi's curve, while the pore pressure falls more slowly than his.
    """
    Tv = np.array([1e-4, 1e-3, 0.01, 0.03, 0.1, 0.2, 0.5, 1, 2])
    layers = _under_a_crust(50, Cc=0.8, Cr=0.1, Ck=0.8, void_ratio=3, cv="1 m2/year")
    probes = [{"name": "top", "depth": 0}, {"name": "base", "depth": 2}]
    results = run(layers, loading(Tv), 350, water={"table": 1}, probe=probes)
    final = 0.8 / 4 * np.log10(8)
    yield from curve(
        "Settlement (m)", "Tv", Tv, final * terzaghi.degree(Tv), probed(results, Tv), COLUMN, final
    )
    exact = 400 * (1 - 8.0 ** -terzaghi.isochrone(1, Tv))
    computed = probed(results, Tv, "base", "excess_pore_pressure_kPa")
    yield from curve("Excess pore pressure at the base (kPa)", "Tv", Tv, exact, computed, COLUMN)


@validation_case("Neumann's similarity solution for a moving front, applied to the preconsolidation pressure")
def overconsolidated() -> Evidence:
    """A load that passes the preconsolidation pressure, before the drainage is felt at the base.

    The load is a ten-thousandth of the stress at rest, so each branch of the curve has a constant mv.
    """
    rest, load, margin, permeability = 1e6, 100.0, 40.0, 1e-13
    soil = {"Cc": 1.0, "Cr": 0.125, "void_ratio": 2, "preconsolidation": rest + margin}
    soft, stiff = (soil[index] / (np.log(10) * 3 * rest) for index in ("Cc", "Cr"))
    cv, root = permeability / (9.81 * soft), np.sqrt(stiff / soft)

    def flow_mismatch(front: float) -> float:
        """At the depth 2 front sqrt(cv t), where the effective stress is the preconsolidation pressure."""
        return (load - margin) * np.exp(-(front**2)) / erf(front) - margin * root / erfcx(front * root)

    Tv = np.array([1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.02])
    exact = 2 * (1 - margin / load) / erf(brentq(flow_mismatch, 1e-3, 5)) * np.sqrt(Tv / np.pi)
    years = Tv / cv / YEAR
    layers = _under_a_crust(rest, **soil, permeability=f"{permeability} m/s")
    computed = probed(run(layers, loading(years), load, water={"table": 1}), years) / (soft * load)
    final = 1 - margin / load * (1 - stiff / soft)
    yield from curve("Settlement / (virgin mv q H)", "virgin Tv", Tv, exact, computed, COLUMN, final)


@validation_case("The integral over depth of Terzaghi's compression formula")
def final_compression() -> Evidence:
    """10 m of clay with OCR = 1.5 under a 1 m crust: by Cc and Cr, and by that line as a measured curve."""
    loads = np.array([5, 10, 20, 50, 100, 200.0])
    top, gradient = 18.0, 15 - 9.81

    def integral_of_log(start: np.ndarray | float, lower: np.ndarray | float = 10.0) -> np.ndarray:
        """Of log10(start + gradient z), from z = 0 to `lower`."""
        end = start + gradient * lower
        return (end * np.log(end) - start * np.log(start) - (end - start)) / (gradient * np.log(10))

    def settlements(**keys: object) -> list[float]:
        layers = [clay(1, name="crust", unit_weight=top, mv=1e-14), clay(10, cv="1 m2/year", **keys)]
        stage = [{"name": "Load", "activate": "load", "response": "drained"}]
        return [run(layers, stage, load, water={"table": 1}).summary["max_settlement_m"] for load in loads]

    yielding = np.clip((loads / 0.5 - top) / gradient, 0, 10)
    rise = integral_of_log(top + loads) - integral_of_log(top)
    beyond = (
        integral_of_log(top + loads, yielding) - integral_of_log(top, yielding) - yielding * np.log10(1.5)
    )
    computed = settlements(Cc=0.9, Cr=0.1, void_ratio=2, OCR=1.5)
    exact = (0.1 * rise + 0.8 * beyond) / 3
    yield from curve("Settlement by indices (m)", "load (kPa)", loads, exact, computed, COLUMN)
    # On a measured curve the void ratio at rest falls with depth, so the integral is taken numerically.
    stress = top + gradient * (np.arange(20_000) + 0.5) / 2000
    points = np.array([[10, 3.0], [40, 2.95], [80, 2.7], [400, 1.9]])

    def void_ratio(pressure: np.ndarray) -> np.ndarray:
        return np.interp(np.log(pressure), np.log(points[:, 0]), points[:, 1])

    exact = 10 * ((void_ratio(stress) - void_ratio(stress + loads[:, None])) / (1 + void_ratio(stress))).mean(
        1
    )
    computed = settlements(compression_curve=points.tolist())
    yield from curve("Settlement by a curve (m)", "load (kPa)", loads, exact, computed, COLUMN)

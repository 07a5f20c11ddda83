"""The column against closed forms: linear soil"""

import numpy as np

from geofem._validation import Evidence, Value, validation_case
from geofem.analytic import hansbo, kelvin, terzaghi, zeevaert
from geofem.analytic.layered_column import Change, LayeredColumn, Stratum

from ._consolidation import COLUMN, YEAR, clay, curve, loading, probed, run

ZEEVAERT = (
    "Zeevaert's consolidation with intergranular viscosity, as set out in a UNAM thesis on friction piles"
)
# With this soil, 1 m thick under 1 kPa, years are time factors and the settlement in mm is strain over mv q.
UNIT = {"mv": 1e-3, "cv": "1 m2/year"}
TV = np.array([1e-8, 1e-6, 1e-4, 1e-3, 0.01, 0.03, 0.1, 0.2, 0.5, 1, 2, 10])
LONG = np.array([1e-4, 0.01, 0.05, 0.2, 0.5, 1, 2, 5, 10, 100, 1000])
STRAIN = "Strain / (mv q)"


@validation_case("Terzaghi's series for one layer")
def one_layer() -> Evidence:
    """A sudden load on a layer that drains at its top, from Tv = 1e-8 on."""
    probes = [{"name": "top", "depth": 0}, {"name": "middle", "depth": 0.5}]
    results = run([clay(**UNIT)], loading(TV), probe=probes)
    yield from curve(
        "Degree of consolidation", "Tv", TV, terzaghi.degree(TV), 1e3 * probed(results, TV), COLUMN
    )
    middle = probed(results, TV, "middle", "excess_pore_pressure_kPa")
    yield from curve("Pressure / load at mid-depth", "Tv", TV, terzaghi.isochrone(0.5, TV), middle, COLUMN)


@validation_case(f"{ZEEVAERT}, equations 49, 59 and 79")
def creep_units() -> Evidence:
    """Free-draining soil: one Kelvin unit, the chain of them that mimics Terzaghi's curve, and the Z unit."""

    def strain(times: np.ndarray, **units: object) -> np.ndarray:
        return 1e3 * probed(run([clay(mv=1e-3, free_draining=True, **units)], loading(times)), times) - 1

    one = strain(LONG, kelvin=[{"mv": 5e-4, "tau": "2 year"}])
    yield from curve("Kelvin unit", "years", LONG, kelvin.unit(LONG, 0.5, 2), one, COLUMN)
    shares, times = kelvin.terzaghi_chain(200)
    chain = [{"mv": 1e-3 * share, "tau": f"{tau} year"} for share, tau in zip(shares, times, strict=True)]
    # The units beyond the 200th are so quick that they count as a spring.
    chained = strain(TV[2:], kelvin=chain) + 1 - shares.sum()
    yield from curve("Kelvin chain", "Tv", TV[2:], terzaghi.degree(TV[2:]), chained, COLUMN)
    z = strain(LONG, z={"beta": 0.8, "tau": "0.1 year"})
    yield from curve("Z unit", "years", LONG, kelvin.z_unit(LONG, 0.8, 0.1), z, COLUMN)


@validation_case(f"{ZEEVAERT}, equations 81 and 90, and their superposition")
def zeevaert_model() -> Evidence:
    """creep = "zeevaert" with beta = 0.8, for both soil types, under a sudden load and a ramp to Tv = 0.5."""
    for soil, cavities in (("Type I", False), ("Type II", True)):
        for load, ramp in (("sudden load", 0.0), ("ramp", 0.5)):
            layer = clay(**UNIT, z={"beta": 0.8}, free_draining=cavities)
            strain = 1e3 * probed(run([layer], loading(LONG, ramp), creep="zeevaert"), LONG)
            exact = zeevaert.exact_ramp(LONG, ramp, 0.8, cavities=cavities)
            yield from curve(f"{soil}, {load}: strain / (mv q)", "Tv", LONG, exact, strain, COLUMN)


@validation_case(
    "The Laplace solution of Terzaghi's equation with a Z unit, inverted by an independent program"
)
def coupled_creep() -> Evidence:
    """beta = 0.8 and xi = 5.75, with the Z unit driven by effective stress: closed form and column."""
    Tv = [0.01, 0.2, 1, 2, 5, 10, 100, 1000]
    reference = [0.1136, 0.5507, 1.2586, 1.6272, 2.0654, 2.3535, 3.2008, 4.0069]
    worst = np.abs(zeevaert.coupled(Tv, 0.8) - reference).max()
    yield Value("Largest error of the closed form", 0, worst, 5e-5, "The reference has four decimals.")
    strain = 1e3 * probed(run([clay(**UNIT, z={"beta": 0.8})], loading(Tv)), Tv)
    yield from curve(STRAIN, "Tv", Tv, reference, strain, COLUMN)


@validation_case("The Laplace solution for a layered column")
def layers_and_pumping() -> Evidence:
    """Three creeping clays over an aquifer, with compressible water. A load rises, then the head falls."""
    z, unit = {"mt": 9e-4, "tau": "0.3 year"}, {"mv": 5e-4, "tau": "3 year"}
    layers = [
        clay(3, name="upper", mv=4e-4, permeability="2e-8 m/s", porosity=0.5),
        clay(8, name="lake", mv=2e-3, permeability="3e-9 m/s", porosity=0.8, z=z),
        clay(4, name="lower", mv=8e-4, permeability="5e-10 m/s", porosity=0.6, kelvin=[unit]),
        clay(2, name="aquifer", mv=2e-5, free_draining=True),
    ]
    strata = [
        Stratum(3, 4e-4, 2e-8, storage=0.5 / 2e4),
        Stratum(8, 2e-3, 3e-9, z=(9e-4, 0.3 * YEAR), storage=0.8 / 2e4),
        Stratum(4, 8e-4, 5e-10, [(5e-4, 3 * YEAR)], storage=0.6 / 2e4),
        Stratum(2, 2e-5),
    ]
    years = np.array([0.02, 0.1, 0.5, 1, 2, 5, 10, 20, 50])
    stages = loading(years, ramp=0.5)
    stages[1]["activate"] = "wells"
    results = run(
        layers,
        stages,
        60,
        water={"table": 0, "bulk_modulus": 2e4},
        pumping=[{"name": "wells", "layer": "aquifer", "drawdown": 10}],
        probe=[{"name": "top", "depth": 0}, {"name": "lake", "depth": 9}],
    )
    changes = [Change(0, 0.5 * YEAR, 60), Change(0.5 * YEAR, 50 * YEAR, pressures={3: -98.1})]
    exact = LayeredColumn(strata).response(changes, years * YEAR, [0, 9])
    yield from curve("Settlement (m)", "years", years, exact.settlement[:, 0], probed(results, years), COLUMN)
    pressures = exact.excess_pore_pressure[:, 1], probed(results, years, "lake", "excess_pore_pressure_kPa")
    yield from curve("Excess pore pressure at 9 m (kPa)", "years", years, *pressures, COLUMN)


@validation_case(
    "Hansbo (1981), Consolidation of fine-grained soils by prefabricated drains; Carrillo (1942)"
)
def vertical_drains() -> Evidence:
    """Drains with smear in 10 m of clay: with vertical flow, and with well resistance in place of it."""
    years = np.array([0.003, 0.01, 0.03, 0.1, 0.3, 1, 3])
    drains = {"spacing": 1.5, "pattern": "square", "diameter": 0.06, "smear_diameter": 0.18, "smear_ratio": 3}
    diameter, kh = 1.5 * np.sqrt(4 / np.pi), 2e-9
    ch = kh * YEAR / (1e-3 * 9.81)
    Th, n = ch * years / diameter**2, diameter / 0.06
    mu = hansbo.resistance(n, 3, 3)

    def degree(permeability: float, **more: str) -> np.ndarray:
        layer = clay(10, mv=1e-3, permeability=f"{permeability} m/s", horizontal_permeability=f"{kh} m/s")
        return 100 * probed(run([layer], loading(years), drains=drains | more), years)

    both = hansbo.degree(Th, mu, ch / 2 * years / 10**2)
    yield from curve("U with vertical flow", "years", years, both, degree(kh / 2), COLUMN, 1)
    z = (np.arange(2000) + 0.5) / 200
    choked = hansbo.degree(Th[:, None], mu + np.pi * z * (20 - z) * kh * YEAR / 5 * (1 - n**-2)).mean(axis=1)
    computed = degree(1e-18, discharge_capacity="5 m3/year")
    yield from curve("U with well resistance", "years", years, choked, computed, COLUMN, 1)

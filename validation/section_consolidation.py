"""The 2-D solver: consolidation and creep"""

from typing import Any

import numpy as np

from geofem._results import Results
from geofem._validation import Evidence, validation_case
from geofem.analytic import kelvin
from geofem.analytic.layered_column import Change, LayeredColumn, Stratum

from . import _poroelastic
from ._consolidation import SECTION, YEAR, clay, curve, loading, probed, run

TV = np.array([1e-3, 3e-3, 0.01, 0.03, 0.06, 0.1, 0.2, 0.5, 1, 3])
NU = 0.2
PRESSURE = "excess_pore_pressure_kPa"


def specimen(analysis: str, stages: list[dict], **keys: Any) -> Results:
    """A unit square with cv = 1 m2/year and mv = 0.001 / kPa that drains at its free right side only."""
    return run(
        [clay(mv=1e-3, nu=NU, cv="1 m2/year")],
        stages,
        analysis=analysis,
        domain={"x": [0, 1]},
        boundary={"top": "impermeable", "right": "drained"},
        supports={"bottom": "roller", "right": "free"},
        probe=[
            {"name": "top", "x": 0, "depth": 0},
            {"name": "centre", "x": 0, "depth": 0.5},
            {"name": "rim", "x": 1, "depth": 0.5},
        ],
        **keys,
    )


@validation_case("Mandel (1953), Consolidation des sols (étude mathématique)")
def mandel() -> Evidence:
    """A slab between smooth rigid plates drains sideways. Its central pressure rises before it falls."""
    results = specimen("plane-strain", loading(TV), load=[{"name": "load", "pressure": 1, "rigid": True}])
    pressure, strain = _poroelastic.mandel(TV, NU)
    shear_modulus = 1e3 * (1 - 2 * NU) / (2 * (1 - NU))
    computed = probed(results, TV, "centre", PRESSURE)
    yield from curve("Pressure at the centre / q", "Tv", TV, pressure, computed, SECTION)
    yield from curve("Strain G / q", "Tv", TV, strain, shear_modulus * probed(results, TV), SECTION)


@validation_case(
    "De Leeuw (1965), The theory of three-dimensional consolidation applied to cylindrical bodies"
)
def de_leeuw() -> Evidence:
    """A cylinder, held between smooth plates, is squeezed and drained at its rim."""
    results = specimen(
        "axisymmetric",
        loading(TV, activate=["load", "plate"]),
        load=[{"name": "load", "pressure": 1, "side": "right"}],
        displacement=[{"name": "plate", "settlement": 0}],
    )
    pressure, strain = _poroelastic.de_leeuw(TV, NU)
    computed = probed(results, TV, "centre", PRESSURE)
    yield from curve("Pressure on the axis / q", "Tv", TV, pressure, computed, SECTION)
    yield from curve(
        "Hoop strain / (mv q)", "Tv", TV, strain, -1e3 * probed(results, TV, "rim", "ux_m"), SECTION
    )


@validation_case("The Laplace solution for a layered column, and the column solver")
def wide_load_with_creep() -> Evidence:
    """Two creeping clays under a wide load, with compressible water, in both kinds of section."""
    z, unit = {"mt": 9e-4, "tau": "0.3 year"}, {"mv": 5e-4, "tau": "3 year"}
    layers = [
        clay(6, name="lake", mv=2e-3, permeability="3e-9 m/s", porosity=0.8, z=z),
        clay(4, name="lower", mv=8e-4, permeability="1e-9 m/s", porosity=0.6, kelvin=[unit]),
    ]
    strata = [
        Stratum(6, 2e-3, 3e-9, z=(9e-4, 0.3 * YEAR), storage=0.8 / 2e4),
        Stratum(4, 8e-4, 1e-9, [(5e-4, 3 * YEAR)], storage=0.6 / 2e4),
    ]
    years = np.array([0.02, 0.1, 0.5, 1, 2, 5, 10, 20, 50])
    exact = LayeredColumn(strata).response([Change(0, 0.5 * YEAR, 50)], years * YEAR, [0, 5])
    keys: dict[str, Any] = {
        "water": {"table": 0, "bulk_modulus": 2e4},
        "probe": [{"name": "top", "x": 1, "depth": 0}, {"name": "deep", "x": 1, "depth": 5}],
    }
    column = probed(run(layers, loading(years, 0.5), 50, **keys), years)
    for kind in ("plane-strain", "axisymmetric"):
        results = run(layers, loading(years, 0.5), 50, analysis=kind, domain={"x": [0, 2]}, **keys)
        settlement, pressure = probed(results, years), probed(results, years, "deep", PRESSURE)
        yield from curve(
            f"Settlement (m), {kind}", "years", years, exact.settlement[:, 0], settlement, SECTION
        )
        reference = exact.excess_pore_pressure[:, 1]
        yield from curve(f"Pressure at 5 m (kPa), {kind}", "years", years, reference, pressure, SECTION)
    yield from curve("Settlement (m) against the column", "years", years, column, settlement, SECTION)


@validation_case(
    "The correspondence principle of linear viscoelasticity, on an elastic solution by OpenSees 3.8"
)
def creeping_strip() -> Evidence:
    """A strip of 100 kPa, 10 m wide, on 20 m of free-draining soil with a Kelvin and a Z unit.

    Poisson's ratio is constant, so the settlement is the elastic one, 0.216935 m, times J(t) / mv.
    """
    mv, years = 1.3 * 0.4 / 0.7 / 5000, np.array([1e-3, 0.01, 0.1, 1, 3, 10, 50])
    units = {"kelvin": [{"mv": 0.5 * mv, "tau": "2 year"}], "z": {"beta": 0.4, "tau": "0.05 year"}}
    results = run(
        [clay(20, E=5000, nu=0.3, free_draining=True, **units)],
        loading(years),
        analysis="plane-strain",
        domain={"x": [0, 40]},
        load=[{"name": "load", "pressure": 100, "x": [0, 5]}],
    )
    exact = 0.216935276 * (1 + kelvin.unit(years, 0.5, 2) + kelvin.z_unit(years, 0.4, 0.05))
    yield from curve("Settlement (m)", "years", years, exact, probed(results, years), SECTION)


@validation_case("Biot's equations for a strip on a finite layer, solved by Fourier and Laplace transforms")
def consolidating_strip() -> Evidence:
    """A strip of 100 kPa, 10 m wide, on 20 m of clay that drains at its top, in a model 80 m wide."""
    Tv = np.array([1e-3, 2e-3, 0.005, 0.02, 0.05, 0.2, 0.5, 2])
    results = run(
        [clay(20, mv=1e-3, nu=0.3, cv="400 m2/year")],
        loading(Tv),
        analysis="plane-strain",
        domain={"x": [0, 40]},
        load=[{"name": "load", "pressure": 100, "x": [0, 5]}],
        probe=[{"name": "top", "x": 0, "depth": 0}, {"name": "deep", "x": 0, "depth": 5}],
    )
    settlement, pressure = _poroelastic.strip(Tv, 0.3, 5 / 20, 40 / 20, 5 / 20)
    yield from curve("Settlement (m)", "Tv", Tv, 0.1 * 20 * settlement, probed(results, Tv), SECTION)
    computed = probed(results, Tv, "deep", PRESSURE)
    yield from curve("Pressure at 5 m (kPa)", "Tv", Tv, 100 * pressure, computed, SECTION)
